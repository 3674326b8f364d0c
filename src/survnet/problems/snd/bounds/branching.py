"""Branch-and-bound with the path bound: it is improved until it stalls, and then split into cases.

Deciding an arc changes little, since the reverse orientation or a short detour is always at hand.
So the cases are about nodes: in the network or not, in its two-connected core or not, and, where
the two paths of a customer meet, which of them keeps away.
"""

import heapq
from collections.abc import Callable
from itertools import count
from typing import NamedTuple

import numpy as np

from survnet.core.options import Options
from survnet.graph.arrays import Floats, Ints
from survnet.mip.search import FIRST_ORDER_ITERATIONS, Search
from survnet.problems.snd.bounds.distances import distances_from
from survnet.problems.snd.bounds.path_bound import PathBound
from survnet.problems.snd.bounds.splitting import iterate_by_splitting, suits_splitting
from survnet.tolerances import UNDERFLOW

# These change the speed only. They were chosen by trial on the paper's grids.
STEPS = 300  # of the primal-dual method in one round
MIN_STEPS = 20
MAX_ROUND_WORK = 200_000_000  # steps times paths times arcs, so that bounds keep coming
WINDOW = 8  # the bound is improved while so many rounds close a tenth of the gap
CASE_WINDOW = 3  # the same for a case, which starts from its parent's multipliers
SPLITTING_STEPS = 50  # in one round
SPLITTING_WINDOW = 4
MIN_ARCS = 600  # below this the simplex method is faster; a run under way goes on to half of it
CASES_SHARE = 0.8  # of the time that is left, unless the arcs are too many for an LP
MAX_LP_ARCS = 3000
MAX_CASES = 1000
TRIAL_CASES = 12  # by splitting, each so many must halve the gap, or an LP takes over if it can
MAX_BYTES = 2**30  # in all open cases
UNDECIDED = 0.1  # a rough value that is nearer than this to 0 or 1 counts as whole
CLEAR_OVERLAP = 0.3  # two paths that share this much of a node are parted before anything else

Rounding = Callable[[PathBound, int], None]
"""Gets the path bound after each round, and the round's number."""


class _Case(NamedTuple):
    """Cases are ordered by their bound, and then by their age."""

    bound: float
    number: int
    paths: PathBound


def surviving_arcs(paths: PathBound, search: Search, rounding: Rounding, options: Options) -> Ints:
    """The arcs that a network better than the search's best may use. `options` are those of `best`.

    Invariant: every such network, suitably oriented, is in a case of `queue` or `unsplit`.
    """
    round_numbers = count(1)
    case_numbers = count()
    by_splitting = options["electrical_flows"] and suits_splitting(paths)

    def bounded(paths: PathBound, bound: float, is_root: bool) -> _Case:
        """Improve a case's bound until it stalls."""
        history = [-np.inf]
        while not (search.done or search.excludes(bound) or _is_small(paths)):
            if by_splitting:
                steps = SPLITTING_STEPS
                iterate_by_splitting(paths, steps)
            else:
                steps = max(MIN_STEPS, min(STEPS, MAX_ROUND_WORK // paths.flow.size))
                paths.iterate(steps)
            search.statistics.add(FIRST_ORDER_ITERATIONS, steps)
            rounding(paths, next(round_numbers))
            history.append(max(history[-1], paths.tighten(search)))
            bound = max(bound, history[-1])
            if is_root:
                search.raise_bound(bound)
            window = _window(paths, is_root, by_splitting)
            if _has_stalled(history, window, gap=search.objective - bound):
                break
        return _Case(bound, next(case_numbers), paths)

    queue = [bounded(paths, search.bound, is_root=True)]
    unsplit: list[_Case] = []  # left to the LP
    suits_lp = len(paths.arcs) <= MAX_LP_ARCS
    time_share = CASES_SHARE if suits_lp else 1
    gaps = [search.objective - search.bound]  # after each split, which makes two cases
    with search.limited_to(time_share * search.remaining):
        while queue and not search.done and len(queue + unsplit) * paths.bytes < MAX_BYTES:
            case = heapq.heappop(queue)
            if not search.excludes(case.bound):
                may_split = case.number < MAX_CASES and not _is_small(case.paths)
                children = _children(case.paths) if options["path_branching"] and may_split else []
                if not children:
                    unsplit.append(case)
                for child in children:
                    heapq.heappush(queue, bounded(child, case.bound, is_root=False))
                    search.statistics.add("path_cases", 1)
            search.raise_bound(min((case.bound for case in queue + unsplit), default=np.inf))
            gaps.append(search.objective - search.bound)
            if by_splitting and suits_lp and _is_slow(gaps):
                break
    arcs = [case.paths.arcs for case in queue + unsplit if not search.excludes(case.bound)]
    return np.unique(np.concatenate([np.empty(0, np.int64), *arcs]))


def _is_slow(gaps: list[float]) -> bool:
    splits = TRIAL_CASES // 2
    return len(gaps) > splits and gaps[-1] > gaps[-1 - splits] / 2


def _is_small(paths: PathBound) -> bool:
    return len(paths.arcs) < MIN_ARCS / 2


def _window(paths: PathBound, is_root: bool, by_splitting: bool) -> int:
    """Over how many rounds the progress is judged."""
    if by_splitting:
        return SPLITTING_WINDOW if is_root else SPLITTING_WINDOW // 2
    if not is_root:
        return CASE_WINDOW
    # Early on the bound wavers, while the multipliers are still far from their size.
    return WINDOW if paths.weight < 1 else 3 * WINDOW


def _has_stalled(history: list[float], window: int, gap: float) -> bool:
    """Whether the last rounds closed less than a tenth of the gap: a ninth of what is left."""
    return len(history) > window and history[-1] - history[-window] < gap / 9


def _children(case: PathBound) -> list[PathBound]:
    """Two cases that together hold all networks of this one, or none if nothing is undecided."""
    inflow = case.inflow()
    network_score = _branching_score(case, inflow.max(axis=0))
    core_score = _branching_score(case, inflow[case.in_core].max(axis=0, initial=0))
    # Nothing is left to decide about a customer that has these paths already.
    customer = case.paths[:, 0]
    is_required = ~case.optional[customer]
    network_score[customer[is_required]] = 0
    core_score[customer[is_required & case.in_core]] = 0
    has_undecided_node = max(network_score.max(), core_score.max()) > 0

    # The violation of (3): at least one of the two paths keeps away from the node.
    overlap = inflow[case.disjoint_pairs].sum(axis=1) - 1
    # Both must meet their own customer, which a rough flow may enter more than once.
    overlap[np.arange(len(overlap)), customer[case.disjoint_pairs[:, 0]]] = 0
    least_overlap = CLEAR_OVERLAP if has_undecided_node else UNDECIDED / 2
    if overlap.max(initial=0) > least_overlap:
        pair, meeting = np.unravel_index(overlap.argmax(), overlap.shape)
        return [case.avoiding(int(meeting), [path]) for path in case.disjoint_pairs[pair]]

    if not has_undecided_node:
        return []
    if core_score.max() > network_score.max():
        node = int(core_score.argmax())
        core_paths = np.flatnonzero(case.in_core)
        return [case.avoiding(node, core_paths), case.visiting(node, returning=True)]
    node = int(network_score.argmax())
    all_paths = np.arange(len(case.paths))
    return [case.avoiding(node, all_paths), case.visiting(node, returning=False)]


def _branching_score(case: PathBound, value: Floats) -> Floats:
    """High where a node's value is near 1/2, and it is far from the root and the nodes at 1."""
    value = value.copy()
    value[case.instance.root] = 1
    fractionality = np.minimum(value, 1 - value)
    wholly_in = np.flatnonzero(value > 1 - UNDECIDED)
    distance = distances_from(case.out, case.cost, wholly_in) + UNDERFLOW  # free links count too
    score = fractionality * np.nan_to_num(distance, posinf=0)
    return np.where(fractionality > UNDECIDED, score, 0)
