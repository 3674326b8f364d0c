"""What a search proves about a checked design, in the user's own amounts."""

import math
from dataclasses import dataclass
from fractions import Fraction

from survnet.errors import InvalidDesignError
from survnet.mip.search import SEARCH_GAP, Search, Statistics
from survnet.tolerances import CONSISTENCY, OPTIMALITY, ROUNDING


@dataclass(frozen=True)
class Verdict:
    """`reason` is given where a design is unproven for another cause than the user's limits."""

    optimal: bool
    bound: float | None
    reason: str | None = None


def judge_cost(search: Search, cost: Fraction, claimed: float) -> Verdict:
    """Judge a design whose exact cost is `cost`, and which the search has at `claimed`."""
    way_back = search.rescaling
    size = abs(float(cost)) + way_back.prizes
    _require_consistent(search, float(cost), claimed, size)
    lowest = lowest_cost(search)
    if way_back.step:
        optimal = search.closed or lowest >= cost
        bound = cost if optimal else lowest
    else:
        allowed = cost - Fraction(OPTIMALITY * size)
        optimal = lowest >= allowed
        bound = min(lowest, allowed)
    if optimal:
        return Verdict(True, rounded_down(bound))
    reason = search.numerical_issue
    if search.closed:
        reason = "the amounts span too many orders of magnitude to tell the best designs apart"
    return Verdict(False, rounded_down(bound), reason)


def lowest_cost(search: Search) -> Fraction | float:
    """The search's bound less all that rounding and tolerances could hide; -inf without one."""
    if not math.isfinite(search.bound):
        return -math.inf
    # One tolerance for the branches that were dropped, and one for the engine that dropped them.
    lowest = search.rescaling.exactly(search.bound - 2 * search.tolerance(search.bound))
    if search.rescaling.step:
        return lowest
    # And one for the last digits of the amounts, which cost rescaling drops.
    size = abs(float(lowest)) + search.rescaling.prizes
    return lowest - Fraction(SEARCH_GAP * size)


def rounded_down(bound: Fraction | float) -> float | None:
    """A number that, as written, is not above `bound`. None for no bound."""
    if not math.isfinite(bound):
        return None
    nearest = float(bound)
    if bound == int(bound):
        return nearest if nearest == bound else int(bound)
    return nearest if Fraction(repr(nearest)) <= bound else math.nextafter(nearest, -math.inf)


def stated_statistics(search: Search) -> Statistics:
    """The search's statistics with every cost and bound in the user's amounts."""
    statistics = search.statistics.copy()
    stated = search.rescaling.stated
    if statistics.root_bound is not None:
        statistics.root_bound = stated(statistics.root_bound)
    statistics.timeline = [(t, stated(low), stated(high)) for t, low, high in statistics.timeline]
    for name, value in statistics.counts.items():
        if name.endswith(("_bound", "_objective", "_cost")):
            statistics.counts[name] = stated(value)
    return statistics


def _require_consistent(search: Search, cost: float, claimed: float, size: float) -> None:
    """Raise unless the checker's cost of the design is the search's, but for rounding."""
    stated = search.rescaling.stated
    error = ROUNDING * search.size(claimed)
    margin = CONSISTENCY * size
    if not stated(claimed - error) - margin <= cost <= stated(claimed + error) + margin:
        raise InvalidDesignError(f"the design costs {cost}, but the solver says {stated(claimed)}")
