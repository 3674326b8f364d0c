"""What a search proves about a checked design, in the user's own amounts."""

import math
from dataclasses import dataclass
from fractions import Fraction

from survnet.errors import InvalidDesignError
from survnet.mip.search import SEARCH_GAP, Search, Statistics
from survnet.tolerances import CONSISTENCY, OPTIMALITY, ROUNDING


@dataclass(frozen=True)
class Verdict:
    """`reason` is given where a design is unproven, but not because of a limit set by the user."""

    optimal: bool
    bound: float | None
    reason: str | None = None


def assess_optimality(search: Search, cost: Fraction, claimed: float) -> Verdict:
    """Whether a design is optimal. Its exact cost is `cost`, and its search value `claimed`."""
    rescaling = search.rescaling
    size = abs(float(cost)) + rescaling.prizes
    _require_consistent(search, float(cost), claimed, size)
    proven = proven_bound(search)
    if rescaling.step:
        optimal = search.closed or proven >= cost
        bound = cost if optimal else proven
    else:
        allowed = cost - Fraction(OPTIMALITY * size)
        optimal = proven >= allowed
        bound = min(proven, allowed)
    if optimal:
        return Verdict(True, rounded_down(bound))
    reason = search.numerical_issue
    if search.closed:
        reason = "the amounts span too many orders of magnitude to tell the best designs apart"
    return Verdict(False, rounded_down(bound), reason)


def proven_bound(search: Search) -> Fraction | float:
    """The search's bound less all that rounding and tolerances could hide; -inf without one."""
    if not math.isfinite(search.bound):
        return -math.inf
    # One tolerance for the nodes that were pruned, and one for the engine that pruned them.
    proven = search.rescaling.exact_original(search.bound - 2 * search.tolerance(search.bound))
    if search.rescaling.step:
        return proven
    # And one for the last digits of the amounts, which cost rescaling drops.
    size = abs(float(proven)) + search.rescaling.prizes
    return proven - Fraction(SEARCH_GAP * size)


def rounded_down(bound: Fraction | float) -> float | None:
    """A number that, as written, is not above `bound`. None for no bound."""
    if not math.isfinite(bound):
        return None
    nearest = float(bound)
    if bound == int(bound):
        return nearest if nearest == bound else int(bound)
    return nearest if Fraction(repr(nearest)) <= bound else math.nextafter(nearest, -math.inf)


def original_statistics(search: Search) -> Statistics:
    """The search's statistics with every cost and bound in the user's amounts."""
    statistics = search.statistics.copy()
    original = search.rescaling.original
    if statistics.root_bound is not None:
        statistics.root_bound = original(statistics.root_bound)
    statistics.timeline = [
        (t, original(low), original(high)) for t, low, high in statistics.timeline
    ]
    for name, value in statistics.counts.items():
        if name.endswith(("_bound", "_objective", "_cost")):
            statistics.counts[name] = original(value)
    return statistics


def _require_consistent(search: Search, cost: float, claimed: float, size: float) -> None:
    """Raise unless the checker's cost of the design is the search's, up to rounding."""
    original = search.rescaling.original
    error = ROUNDING * search.size(claimed)
    margin = CONSISTENCY * size
    if not original(claimed - error) - margin <= cost <= original(claimed + error) + margin:
        raise InvalidDesignError(
            f"the design costs {cost}, but the solver says {original(claimed)}"
        )
