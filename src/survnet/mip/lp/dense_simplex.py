"""A dual simplex method on a dense tableau, for the small LPs of a search with many nodes.

The LP is  min c·x  with  s = A x  and bounds on both x and s. Of its variables, number j < m is the
column x_j, and number m + i is the activity s_i of the row in slot i. Always m of them are
nonbasic, each at one of its bounds. With T the tableau and d the reduced costs,

    variable basic[r] = Σ_j T[r, j] · variable nonbasic[j]      (line r)
    objective         = Σ_j d[j] · variable nonbasic[j].

No proof rests on T's accuracy: the bound goes back to A, and holds for any multipliers.
"""

from typing import NamedTuple

import numpy as np

from survnet.graph.arrays import Bools, Floats, Ints
from survnet.mip.lp.safe_bound import safe_bound
from survnet.runtime.jit import inner_kernel, kernel, vector_kernel
from survnet.tolerances import (
    FEASIBILITY,
    MIN_PIVOT,
    NEGLIGIBLE_ENTRY,
    SUPPORT,
    TABLEAU_OPTIMALITY,
)

# A cut with more slack than this is dropped. A nearly tight one would soon be separated again.
DROPPED_SLACK = 0.05


class Tableau(NamedTuple):
    """The LP and its basis. Kernels change the arrays in place.

    Attributes:
        cost: c.
        rows: A, one row in each slot that is `in_use`.
        lower, upper, value: Of each variable.
        entries: T, of which the first `line_count[0]` lines count.
        squared_norm: Of each line of T.
        reduced_cost: d. For a nonbasic row, this is the row's multiplier.
    """

    cost: Floats
    rows: Floats
    in_use: Bools
    lower: Floats
    upper: Floats
    value: Floats
    entries: Floats
    squared_norm: Floats
    basic: Ints
    nonbasic: Ints
    reduced_cost: Floats
    line_count: Ints


@kernel
def load(
    buffers: Floats, cost: Floats, rows: Floats, lower: Floats, upper: Floats, is_basic: Bools
) -> Tableau:
    """The tableau of the basis `is_basic`, or of as much of it as has safe pivots.

    The two `buffers`, each of shape (slots, at least m), become A and T, so no node allocates them.
    """
    row_count = len(rows)
    m = len(cost)
    slots = buffers.shape[1]
    # At first all rows are basic, so T = A and d = c.
    lp = Tableau(
        cost=cost,
        rows=buffers[0].ravel()[: slots * m].reshape((slots, m)),
        in_use=np.arange(slots) < row_count,
        lower=np.zeros(m + slots),
        upper=np.zeros(m + slots),
        value=np.zeros(m + slots),
        entries=buffers[1].ravel()[: slots * m].reshape((slots, m)),
        squared_norm=np.empty(slots),
        basic=np.arange(m, m + slots),
        nonbasic=np.arange(m),
        reduced_cost=cost.copy(),
        line_count=np.full(1, row_count),
    )
    for variable in range(m + row_count):
        lp.lower[variable] = lower[variable]
        lp.upper[variable] = upper[variable]
    for r in range(row_count):
        for j in range(m):
            lp.rows[r, j] = lp.entries[r, j] = rows[r, j]
        lp.squared_norm[r] = dot(rows[r], rows[r])

    # Gauss-Jordan: swap each row that is to be nonbasic for a column that is to be basic.
    for r in range(row_count):
        if is_basic[m + r]:
            continue
        entering = -1
        largest_pivot = MIN_PIVOT
        for j in range(m):
            if lp.nonbasic[j] == j and is_basic[j] and abs(lp.entries[r, j]) > largest_pivot:
                entering = j
                largest_pivot = abs(lp.entries[r, j])
        if entering >= 0:
            _pivot(lp, r, entering)

    # For dual feasibility, each nonbasic variable goes to its cheaper bound.
    nonbasic_values = np.empty(m)
    for j in range(m):
        variable = lp.nonbasic[j]
        at_lower = lp.reduced_cost[j] >= -TABLEAU_OPTIMALITY or lp.upper[variable] == np.inf
        lp.value[variable] = lp.lower[variable] if at_lower else lp.upper[variable]
        nonbasic_values[j] = lp.value[variable]
    for r in range(row_count):
        lp.value[lp.basic[r]] = dot(lp.entries[r], nonbasic_values)
    return lp


@kernel
def optimise(
    lp: Tableau, offset: float, cutoff: float, max_pivots: int
) -> tuple[float, Floats, int]:
    """Pivot until the point is feasible or costs more than `cutoff`.

    The basis stays dual feasible, so the objective only rises. The line that leaves has the
    largest infeasibility² / (1 + ‖T[r]‖²), which is the dual steepest-edge rule.

    Returns:
        The Lagrangian bound of the last basis, the columns' reduced costs in that bound, and the
        number of pivots.
    """
    _, _, _, lower, upper, value, entries, norm, basic, nonbasic, reduced_cost, line_count = lp
    m = len(reduced_cost)
    objective = offset + dot(lp.cost, value[:m])
    direction = np.empty(m)  # in which each nonbasic variable is free to move
    for j in range(m):
        variable = nonbasic[j]
        if lower[variable] == upper[variable]:
            direction[j] = 0.0
        elif value[variable] == lower[variable]:
            direction[j] = 1.0
        else:
            direction[j] = -1.0

    pivots = 0
    while pivots < max_pivots:
        line = -1
        steepest = 0.0
        shortfall = 0.0  # how far the leaving variable has to rise
        for r in range(line_count[0]):
            variable = basic[r]
            miss = min(max(value[variable], lower[variable]), upper[variable]) - value[variable]
            if abs(miss) > SUPPORT and miss * miss > steepest * (1 + norm[r]):
                line = r
                steepest = miss * miss / (1 + norm[r])
                shortfall = miss
        if line < 0 or objective > cutoff + FEASIBILITY:
            break

        leaving = basic[line]
        sign = 1.0 if shortfall > 0 else -1.0
        j = _ratio_test(entries[line], reduced_cost, direction, sign)
        if j < 0:
            # The line is a Farkas ray. Go along it until the bound is well past the cutoff.
            length = sign * (2 * abs(cutoff - objective) + 1) / abs(shortfall)
            along_ray = reduced_cost - length * entries[line]
            bound, column_reduced_cost = _bound(lp, offset, along_ray, leaving, length)
            return bound, column_reduced_cost, pivots
        if reduced_cost[j] * direction[j] < 0:
            reduced_cost[j] = 0.0  # the wrong sign that Harris's test allows

        move = shortfall / entries[line, j]
        objective += move * reduced_cost[j]
        value[nonbasic[j]] += move
        for r in range(line_count[0]):
            value[basic[r]] += move * entries[r, j]
        value[leaving] = lower[leaving] if shortfall > 0 else upper[leaving]
        direction[j] = sign if lower[leaving] < upper[leaving] else 0.0
        _pivot(lp, line, j)
        pivots += 1
    bound, column_reduced_cost = _bound(lp, offset, reduced_cost, 0, 0.0)
    return bound, column_reduced_cost, pivots


@kernel
def _bound(
    lp: Tableau, offset: float, multipliers: Floats, extra_variable: int, extra_multiplier: float
) -> tuple[float, Floats]:
    """The safe bound of the multipliers y, from the rows A and not from the tableau.

    y is `multipliers[j]` on a row that is nonbasic[j], `extra_multiplier` on `extra_variable` if
    that is a row, and else zero.
    """
    m = len(multipliers)
    y = np.zeros(len(lp.rows))
    price = np.zeros(m)
    magnitude = np.zeros(m)
    for j in range(m + 1):
        variable = lp.nonbasic[j] if j < m else extra_variable
        multiplier = multipliers[j] if j < m else extra_multiplier
        if variable >= m and (multiplier > 0 or (multiplier < 0 and lp.upper[variable] < np.inf)):
            y[variable - m] = multiplier
            row = lp.rows[variable - m]
            for k in range(m):
                term = multiplier * row[k]
                price[k] += term
                magnitude[k] += abs(term) + abs(price[k]) * (term != 0)
    column_bounds = lp.lower[:m], lp.upper[:m]
    row_sides = lp.lower[m:], lp.upper[m:]
    return safe_bound(lp.cost, offset, column_bounds, row_sides, y, (price, magnitude))


@kernel
def exchange_cuts(lp: Tableau, kept: int, cuts: Floats, sides: Floats, max_cuts: int) -> int:
    """Drop the slack rows after the first `kept`, add the deepest cuts a·x ≥ b, and say how many.

    Depth is (b − a·x) / (1 + ‖a‖²)^¼, between the violation and the distance to the hyperplane.
    Both kinds of row are basic, so the basis stays dual feasible.
    """
    m = len(lp.reduced_cost)
    entries = lp.entries
    basic = lp.basic
    for r in range(lp.line_count[0] - 1, -1, -1):
        variable = basic[r]
        if variable >= m + kept and lp.value[variable] > lp.lower[variable] + DROPPED_SLACK:
            last = lp.line_count[0] - 1  # this line takes the place of line r
            lp.in_use[variable - m] = False
            basic[r] = basic[last]
            lp.squared_norm[r] = lp.squared_norm[last]
            for j in range(m):
                entries[r, j] = entries[last, j]
            lp.line_count[0] = last

    depth = np.empty(len(cuts))
    for k in range(len(cuts)):
        depth[k] = (sides[k] - dot(cuts[k], lp.value[:m])) / (1 + dot(cuts[k], cuts[k])) ** 0.25
    added = 0
    slot = 0
    last_depth = np.inf
    while added < max_cuts and len(cuts) and lp.line_count[0] < len(basic):
        k = int(depth.argmax())
        if depth[k] <= SUPPORT:
            break
        is_repeat = depth[k] == last_depth  # cuts of equal depth are taken for copies
        last_depth = depth[k]
        depth[k] = 0.0
        if is_repeat:
            continue
        while lp.in_use[slot]:
            slot += 1

        # The new line is the cut, with each basic column replaced by that column's line.
        line = lp.line_count[0]
        for j in range(m):
            lp.rows[slot, j] = cuts[k, j]
            entries[line, j] = cuts[k, lp.nonbasic[j]] if lp.nonbasic[j] < m else 0.0
        for r in range(line):
            if basic[r] < m and cuts[k, basic[r]] != 0:
                subtract(entries[line], -cuts[k, basic[r]], entries[r])
        variable = m + slot
        lp.lower[variable] = sides[k]
        lp.upper[variable] = np.inf
        lp.value[variable] = dot(cuts[k], lp.value[:m])
        lp.in_use[slot] = True
        basic[line] = variable
        lp.squared_norm[line] = dot(entries[line], entries[line])
        lp.line_count[0] = line + 1
        added += 1
    return added


@inner_kernel
def _ratio_test(line: Floats, reduced_cost: Floats, direction: Floats, sign: float) -> int:
    """The entering position by Harris's two passes, or -1 if the line is a Farkas ray.

    With α_j the rate at which nonbasic[j] moves the leaving variable towards its bound, the first
    pass finds θ = min (|d_j| + ε) / α_j over α_j > 0. The second takes the largest α_j among
    those with |d_j| / α_j ≤ θ, since large pivots keep the tableau accurate.
    """
    theta = np.inf
    for j in range(len(line)):
        alpha = sign * direction[j] * line[j]
        if alpha > MIN_PIVOT:
            relaxed_cost = max(reduced_cost[j] * direction[j], 0.0) + TABLEAU_OPTIMALITY
            if relaxed_cost < theta * alpha:
                theta = relaxed_cost / alpha
    entering = -1
    largest_pivot = MIN_PIVOT
    for j in range(len(line)):
        alpha = sign * direction[j] * line[j]
        if alpha > largest_pivot and reduced_cost[j] * direction[j] <= theta * alpha:
            entering = j
            largest_pivot = alpha
    return entering


@inner_kernel
def _pivot(lp: Tableau, line: int, j: int) -> None:
    """Swap basic[line] and nonbasic[j]: solve the line for the latter, and substitute it.

    With p = T[line, j], the line becomes −T[line] / p, but 1 / p in position j. Any other line r
    has its position j cleared and gains T[r, j] times the new line. So does d.
    """
    entries = lp.entries
    norm = lp.squared_norm
    pivot_line = entries[line]
    inverse = 1 / pivot_line[j]
    pivot_line[j] = -1.0
    for k in range(len(pivot_line)):
        pivot_line[k] *= -inverse
    norm[line] = dot(pivot_line, pivot_line)
    for r in range(lp.line_count[0]):
        if r != line:
            factor = entries[r, j]
            entries[r, j] = 0.0
            if abs(factor) > NEGLIGIBLE_ENTRY:
                norm[r] = subtract(entries[r], -factor, pivot_line)
    factor = lp.reduced_cost[j]
    lp.reduced_cost[j] = 0.0
    subtract(lp.reduced_cost, -factor, pivot_line)
    lp.basic[line], lp.nonbasic[j] = lp.nonbasic[j], lp.basic[line]


@vector_kernel
def dot(one: Floats, other: Floats) -> float:
    total = 0.0
    for k in range(len(one)):
        total += one[k] * other[k]
    return total


@vector_kernel
def subtract(target: Floats, factor: float, other: Floats) -> float:
    """target −= factor · other. Returns ‖target‖², which the same pass gives for free."""
    total = 0.0
    for k in range(len(target)):
        target[k] -= factor * other[k]
        total += target[k] * target[k]
    return total
