"""A dual simplex method on a dense tableau, for the small LPs of a search with many nodes.

Variable j < m is column j, and variable m + i is the activity of the row in slot i. Line r of the
tableau gives variable basic[r] in terms of the nonbasic ones. Nothing relies on its accuracy:
`proven_bound` goes back to the rows themselves, and holds for any multipliers.
"""

from typing import NamedTuple

import numpy as np

from survnet.graph.arrays import Bools, Floats, Ints
from survnet.runtime.jit import inner_kernel, kernel, vector_kernel
from survnet.tolerances import (
    FEASIBILITY,
    LEAST_PIVOT,
    NEGLIGIBLE_ENTRY,
    PAIRWISE_ROUNDING,
    SUPPORT,
    TABLEAU_OPTIMALITY,
)


class Tableau(NamedTuple):
    """`lines[0]` counts the lines in use. `price` is each nonbasic variable's reduced cost."""

    cost: Floats
    rows: Floats
    in_use: Bools
    lower: Floats
    upper: Floats
    value: Floats
    entries: Floats
    norm: Floats
    basic: Ints
    nonbasic: Ints
    price: Floats
    lines: Ints


@kernel
def load(
    room: Floats, cost: Floats, rows: Floats, lower: Floats, upper: Floats, is_basic: Bools
) -> Tableau:
    """Start from a basis. `room` has two buffers, each for a number of rows of full width."""
    count, m, slots = len(rows), len(cost), room.shape[1]
    shape, size = (slots, m), slots * m
    lp = Tableau(
        cost,
        room[0].ravel()[:size].reshape(shape),
        np.arange(slots) < count,
        np.zeros(m + slots),
        np.zeros(m + slots),
        np.zeros(m + slots),
        room[1].ravel()[:size].reshape(shape),
        np.empty(slots),
        np.arange(m, m + slots),
        np.arange(m),
        cost.copy(),
        np.full(1, count),
    )
    for v in range(m + count):
        lp.lower[v], lp.upper[v] = lower[v], upper[v]
    for r in range(count):
        for j in range(m):
            lp.rows[r, j] = lp.entries[r, j] = rows[r, j]
        lp.norm[r] = _dot(rows[r], rows[r])
    for r in range(count):
        best, size_of_best = -1, LEAST_PIVOT
        for j in range(m * (not is_basic[m + r])):
            if lp.nonbasic[j] == j and is_basic[j] and abs(lp.entries[r, j]) > size_of_best:
                best, size_of_best = j, abs(lp.entries[r, j])
        if best >= 0:
            _pivot(lp, r, best)
    start = np.empty(m)
    for j in range(m):
        v = lp.nonbasic[j]
        rises = lp.price[j] >= -TABLEAU_OPTIMALITY or lp.upper[v] == np.inf
        start[j] = lp.value[v] = lp.lower[v] if rises else lp.upper[v]
    for r in range(count):
        lp.value[lp.basic[r]] = _dot(lp.entries[r], start)
    return lp


@kernel
def optimise(lp: Tableau, cutoff: float, most_pivots: int) -> tuple[float, Floats]:
    """Pivot until the point is feasible or too dear. Returns a bound and its reduced costs."""
    _, _, _, lower, upper, value, entries, norm, basic, nonbasic, price, lines = lp
    m = len(price)
    objective, way = _dot(lp.cost, value[:m]), np.empty(m)
    for j in range(m):
        v = nonbasic[j]
        way[j] = 0.0 if lower[v] == upper[v] else 1.0 if value[v] == lower[v] else -1.0
    for _ in range(most_pivots):
        line, steepest, short = -1, 0.0, 0.0
        for r in range(lines[0]):
            v = basic[r]
            miss = min(max(value[v], lower[v]), upper[v]) - value[v]
            if abs(miss) > SUPPORT and miss * miss > steepest * (1 + norm[r]):
                line, steepest, short = r, miss * miss / (1 + norm[r]), miss
        if line < 0 or objective > cutoff + FEASIBILITY:
            break
        sign, leaving = 1.0 if short > 0 else -1.0, basic[line]
        j = _entering(entries[line], price, way, sign)
        if j < 0:
            # No point exists. Following the ray for long enough proves any bound.
            step = sign * (2 * abs(cutoff - objective) + 1) / abs(short)
            return proven_bound(lp, price - step * entries[line], leaving, step)
        if price[j] * way[j] < 0:
            price[j] = 0.0
        move = short / entries[line, j]
        objective += move * price[j]
        value[nonbasic[j]] += move
        for r in range(lines[0]):
            value[basic[r]] += move * entries[r, j]
        value[leaving] = lower[leaving] if short > 0 else upper[leaving]
        way[j] = sign * (lower[leaving] < upper[leaving])
        _pivot(lp, line, j)
    return proven_bound(lp, price, 0, 0.0)


@kernel
def proven_bound(
    lp: Tableau, price: Floats, extra: int, extra_price: float
) -> tuple[float, Floats]:
    """The Lagrangian bound with these prices on the nonbasic rows, and on variable `extra`."""
    m, reduced, bound, size = len(price), lp.cost.copy(), 0.0, 0.0
    for j in range(m + 1):
        v, dual = (lp.nonbasic[j], price[j]) if j < m else (extra, extra_price)
        if v >= m and (dual > 0 or (dual < 0 and lp.upper[v] < np.inf)):
            _subtract(reduced, dual, lp.rows[v - m])
            bound += dual * (lp.lower[v] if dual > 0 else lp.upper[v])
            size += abs(dual) * (1 + abs(lp.lower[v]))
    for j in range(m):
        bound += reduced[j] * (lp.lower[j] if reduced[j] > 0 else lp.upper[j])
    return bound - PAIRWISE_ROUNDING * (size + abs(bound)), reduced


@kernel
def exchange_cuts(lp: Tableau, kept: int, cuts: Floats, sides: Floats, most: int) -> int:
    """Drop the slack rows after the first `kept`, add the deepest cuts, and say how many."""
    m, entries, basic = len(lp.price), lp.entries, lp.basic
    for r in range(lp.lines[0] - 1, -1, -1):
        v, last = basic[r], lp.lines[0] - 1
        if v >= m + kept and lp.value[v] > lp.lower[v] + 0.05:
            lp.in_use[v - m], basic[r], lp.norm[r], lp.lines[0] = (
                False,
                basic[last],
                lp.norm[last],
                last,
            )
            for j in range(m):
                entries[r, j] = entries[last, j]
    depth = np.empty(len(cuts))
    for k in range(len(cuts)):
        depth[k] = (sides[k] - _dot(cuts[k], lp.value[:m])) / (1 + _dot(cuts[k], cuts[k])) ** 0.25
    added, slot, last_depth = 0, 0, np.inf
    while added < most and len(cuts) and lp.lines[0] < len(basic):
        k = int(depth.argmax())
        if depth[k] <= SUPPORT:
            break
        repeated, last_depth, depth[k] = depth[k] == last_depth, depth[k], 0.0
        if repeated:
            continue
        while lp.in_use[slot]:
            slot += 1
        line, v = lp.lines[0], m + slot
        for j in range(m):
            lp.rows[slot, j] = cuts[k, j]
            entries[line, j] = cuts[k, lp.nonbasic[j]] if lp.nonbasic[j] < m else 0.0
        for r in range(line):
            if basic[r] < m and cuts[k, basic[r]] != 0:
                _subtract(entries[line], -cuts[k, basic[r]], entries[r])
        lp.lower[v], lp.upper[v], lp.value[v] = sides[k], np.inf, _dot(cuts[k], lp.value[:m])
        lp.in_use[slot], basic[line], lp.norm[line] = True, v, _dot(entries[line], entries[line])
        lp.lines[0], added = line + 1, added + 1
    return added


@inner_kernel
def _entering(line: Floats, price: Floats, way: Floats, sign: float) -> int:
    """Harris's ratio test: the largest pivot among those that are nearly first."""
    reach = np.inf
    for j in range(len(line)):
        slope = sign * way[j] * line[j]
        if slope > LEAST_PIVOT and max(price[j] * way[j], 0.0) + TABLEAU_OPTIMALITY < reach * slope:
            reach = (max(price[j] * way[j], 0.0) + TABLEAU_OPTIMALITY) / slope
    best, steepest = -1, LEAST_PIVOT
    for j in range(len(line)):
        slope = sign * way[j] * line[j]
        if slope > steepest and price[j] * way[j] <= reach * slope:
            best, steepest = j, slope
    return best


@inner_kernel
def _pivot(lp: Tableau, line: int, j: int) -> None:
    entries, price, norm = lp.entries, lp.price, lp.norm
    own, inverse = entries[line], 1 / entries[line, j]
    own[j] = -1.0
    for k in range(len(own)):
        own[k] *= -inverse
    norm[line] = _dot(own, own)
    for r in range(lp.lines[0]):
        if r != line:
            factor, entries[r, j] = entries[r, j], 0.0
            if abs(factor) > NEGLIGIBLE_ENTRY:
                norm[r] = _subtract(entries[r], -factor, own)
    factor, price[j] = price[j], 0.0
    _subtract(price, -factor, own)
    lp.basic[line], lp.nonbasic[j] = lp.nonbasic[j], lp.basic[line]


@vector_kernel
def _dot(one: Floats, other: Floats) -> float:
    total = 0.0
    for k in range(len(one)):
        total += one[k] * other[k]
    return total


@vector_kernel
def _subtract(target: Floats, factor: float, other: Floats) -> float:
    """Returns the squared length of the result."""
    total = 0.0
    for k in range(len(target)):
        target[k] -= factor * other[k]
        total += target[k] * target[k]
    return total
