"""Drives the path bound: until it stalls, and then through cases that it can tell apart.

Deciding an arc changes little, since the reverse orientation or a short detour is always at hand.
So the cases are about nodes: in the network or not, in its two-connected core or not, and, where
the two paths of a customer meet, which of them keeps away.
"""

import heapq
from collections.abc import Callable
from itertools import count

import numpy as np

from survnet.graph.arrays import Floats, Ints
from survnet.mip.search import Search
from survnet.problems.snd.distances import distances_from
from survnet.problems.snd.path_bound import PathBound
from survnet.tolerances import UNDERFLOW

STEPS = 300
WINDOW = 8  # splitting goes on while so many rounds close a tenth of the gap
CASE_WINDOW = 3
LEAST_ARCS = 600  # below this, the simplex method is faster
CASES_SHARE = 0.8  # of the time that is left, unless the arcs are too many for an LP
MOST_LP_ARCS = 3000
MOST_CASES = 1000
MOST_BYTES = 2**30
UNDECIDED = 0.1
CLEAR_OVERLAP = 0.3  # two paths that share this much of a node are parted before anything else

Rounding = Callable[[PathBound, int], None]
"""Gets the path bound after each round, and the round's number."""


def surviving_arcs(paths: PathBound, search: Search, rounding: Rounding) -> Ints:
    """The arcs that a network better than the search's best may use."""
    rounds, order = count(1), count()

    def settle(case: PathBound, bound: float, window: int, is_whole: bool) -> float:
        bounds = [-np.inf]
        while not (search.done or search.excludes(bound)) and len(case.arcs) >= LEAST_ARCS / 2:
            case.iterate(max(20, min(STEPS, 200_000_000 // case.flow.size)))
            rounding(case, next(rounds))
            bounds.append(max(bounds[-1], case.tighten(search)))
            bound = max(bound, bounds[-1])
            if is_whole:
                search.raise_bound(bound)
            # Early on the bound wavers, while the duals are still far from their size.
            back = window if case.weight < 1 or not is_whole else 3 * window
            if len(bounds) > back and bounds[-1] - bounds[-back] < (search.objective - bound) / 9:
                break
        return bound

    queue = [(settle(paths, search.bound, WINDOW, is_whole=True), next(order), paths)]
    left: list[tuple[float, int, PathBound]] = []
    share = CASES_SHARE if len(paths.arcs) <= MOST_LP_ARCS else 1
    with search.limited_to(share * search.remaining):
        while queue and not search.done and len(queue + left) * paths.bytes < MOST_BYTES:
            bound, number, case = entry = heapq.heappop(queue)
            if not search.excludes(bound):
                halves = (
                    _halves(case)
                    if number < MOST_CASES and len(case.arcs) >= LEAST_ARCS / 2
                    else []
                )
                left += [entry] * (not halves)
                for half in halves:
                    lifted = settle(half, bound, CASE_WINDOW, is_whole=False)
                    heapq.heappush(queue, (lifted, next(order), half))
                    search.statistics.add("path_cases", 1)
            search.raise_bound(min((entry[0] for entry in queue + left), default=np.inf))
    alive = [case.arcs for bound, _, case in queue + left if not search.excludes(bound)]
    return np.unique(np.concatenate([paths.arcs[:0], *alive]))


def _halves(case: PathBound) -> list[PathBound]:
    instance, inflow = case.instance, case.inflow()
    inside, in_core = inflow.max(axis=0), inflow[case.in_core].max(axis=0, initial=0)
    inside[instance.root] = in_core[instance.root] = 1
    scores = [_indecision(case, inside), _indecision(case, in_core)]
    owner = case.paths[:, 0]
    scores[0][owner[~case.optional[owner]]] = scores[1][
        owner[~case.optional[owner] & case.in_core]
    ] = 0
    pairs = case.disjoint_pairs
    overlap = inflow[pairs].sum(axis=1) - 1
    if overlap.max(initial=0) > (CLEAR_OVERLAP if max(map(np.max, scores)) > 0 else UNDECIDED / 2):
        pair, node = np.unravel_index(overlap.argmax(), overlap.shape)
        return [case.avoiding(int(node), [path]) for path in pairs[pair]]
    core, node = divmod(int(np.argmax(scores)), instance.n)
    if scores[core][node] == 0:
        return []
    barred = case.in_core if core else np.ones(len(case.paths), bool)
    return [case.avoiding(node, np.flatnonzero(barred)), case.visiting(node, bool(core))]


def _indecision(case: PathBound, value: Floats) -> Floats:
    """High where a node is half in, and far from those that are wholly in."""
    doubt, wholly_in = np.minimum(value, 1 - value), np.flatnonzero(value > 1 - UNDECIDED)
    distance = distances_from(case.out, case.cost, wholly_in) + UNDERFLOW  # free links count too
    return np.where(doubt > UNDECIDED, doubt * np.nan_to_num(distance, posinf=0), 0)
