"""Every tolerance of the solver, and the reason for its value.

docs/solving/optimality.md has the policy.

A tolerance on amounts (costs, prizes, lengths) is relative to the size of the terms that were
added up, never to their sum, which may cancel to nothing. A tolerance on a point is absolute,
since a point's values are about 1. Kernels import these by name, so that their cache sees a change.
"""

from survnet.runtime.jit import inner_kernel

# Amounts.

OPTIMALITY = 1e-12
"""The relative gap at which a design is `optimal`, if the costs are not multiples of one step."""

ROUNDING = 1e-12
"""The largest relative rounding error of a running sum: 1e-16 for each of 10,000 terms."""

PAIRWISE_ROUNDING = 1e-14
"""The same for numpy's pairwise summation, and for a sum of up to a hundred terms."""

SINGLE_ROUNDING = 1e-15
"""The relative rounding error of a few operations on one number, as in 0.1 + 0.2."""

UNDERFLOW = 1e-300
"""The absolute part of these errors: near the smallest double, rounding is no longer relative. It
is no larger because amounts may be in any unit, however small."""

CONSISTENCY = 1e-9
"""Two computations of one cost with this relative difference indicate a bug, not rounding."""

# Points of an LP, and cuts.

SUPPORT = 1e-7
"""A value up to this counts as zero. It is the feasibility tolerance of the simplex solvers."""

INTEGRALITY = 1e-6
"""A value this close to an integer counts as integral, as it does in SCIP."""

FEASIBILITY = 1e-6
"""A row that is violated by at most this counts as satisfied, as it does in SCIP and Gurobi."""

VIOLATION = 1e-4
"""A cut must be violated by more. Well above FEASIBILITY, so that no cut is found twice."""

DEEP_VIOLATION = 5e-3
"""The same where cuts are dense or slow to find, and shallow ones cost more than they close."""

INEXACT_VIOLATION = 1e-2
"""The same at a point of the first-order method, which violates its own rows almost as much."""

CREEP = 1e-6
"""The creep flow: added to each capacity, so that the minimum cut has as few arcs as possible."""

SATURATED = 1e-10
"""An arc with no more residual capacity is saturated. Far below CREEP, which must still count."""

CONTRACTION = 1e-9
"""Partition separation contracts an edge this close to 1. Far below SUPPORT, since each
contraction may hide that much of a violation."""

# What LP solvers and engines can tell apart.

PRICING = 1e-6
"""A scaled reduced cost must be below minus this to count: ten times HiGHS's dual tolerance."""

NEGLIGIBLE_COST = 1e-4
"""An engine may take a scaled cost below this for zero. Its dual tolerance is up to 1e-6."""

ENGINE_NOISE = 1e-9
"""An engine's objective values may have this error, relative to their terms: SCIP's epsilon."""

MAX_RESOLVED_STEPS = 1e10
"""An engine resolves one objective step as long as the terms add up to at most this many steps."""

ENGINE_RESOLUTION = 1e-6
"""The smallest scaled objective difference an engine resolves: ten times SCIP's dual tolerance."""

GUROBI_PRUNING_GAP = 2e-10
"""Gurobi prunes within half this relative gap, even with MIPGap at zero."""

STEP_SLACK = 1e-4
"""A bound may be too high by this fraction of the objective step, as in SCIP."""

# The dense tableau, whose costs are about 1. No bound rests on these.

TABLEAU_OPTIMALITY = 1e-10
"""A reduced cost may have the wrong sign by this much, which lets Harris's test choose a pivot."""

MIN_PIVOT = 1e-6
"""A smaller pivot would leave the tableau fewer than ten good digits."""

NEGLIGIBLE_ENTRY = 1e-12
"""An entry this small is a zero with rounding error."""


@inner_kernel
def is_gain(gain: float, size: float) -> bool:
    """Whether `gain` is positive by more than rounding, where its terms add up to `size` unsigned.

    Any upper bound will do for `size`. In a loop that must end, such as a local search or a
    shortest path with negative lengths, take one that covers every term that the loop has added.

    >>> is_gain(0.1 + 0.2 - 0.3, size=0.6), is_gain(1e-20, size=3e-20)
    (False, True)
    """
    return gain > ROUNDING * size + UNDERFLOW


@inner_kernel
def is_within(length: float, limit: float) -> bool:
    """Whether a sum of lengths, none of them negative, is at most `limit` up to rounding.

    >>> is_within(0.1 + 0.2, 0.3), is_within(0.3000001, 0.3)
    (True, False)
    """
    return length <= limit + ROUNDING * limit + UNDERFLOW


def rounding_error(size: float) -> float:
    """The margin of `is_gain`, for arrays and outside kernels. Subtract it from a lower bound."""
    return ROUNDING * size + UNDERFLOW


def longest_within(limit: float, step: float = 0.0) -> float:
    """The threshold of `is_within`, to compare arrays with or to hand to a kernel.

    If all lengths and the limit are multiples of `step`, a length one step too long never passes.

    >>> longest_within(1e15, step=1) - 1e15
    0.5
    """
    margin = rounding_error(limit)
    return limit + (min(margin, step / 2) if step else margin)
