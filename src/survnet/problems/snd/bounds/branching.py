"""Branch-and-bound on the path bound, which closes the gap or removes arcs for the LP.

Branching on an arc changes little, since the reverse orientation or a short detour is always at
hand. So we branch on a node of the graph: on whether it is in the network, on whether it is in the
two-connected core, or, where the two paths of a customer meet, on which of them avoids it.
"""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import count

import numpy as np

from survnet.core.options import Options
from survnet.graph.arrays import Floats, Ints
from survnet.mip.lp.tailing_off import has_tailed_off
from survnet.mip.search import FIRST_ORDER_ITERATIONS, Search
from survnet.mip.tree.branch_and_bound import BranchAndBound
from survnet.mip.tree.relaxation import Branching, Candidates
from survnet.problems.snd.bounds.distances import distances_from
from survnet.problems.snd.bounds.path_bound import PathBound
from survnet.problems.snd.bounds.splitting import iterate_by_splitting, suits_splitting
from survnet.tolerances import UNDERFLOW

# Iterations in one round. Each round ends with a bound, which costs shortest paths.
PDHG_ITERATIONS = 300
MIN_PDHG_ITERATIONS = 20
MAX_ROUND_WORK = 200_000_000  # iterations times paths times arcs, so that bounds keep coming
SPLITTING_ITERATIONS = 50
# A node is solved when so many rounds close less than TAILING_OFF of the gap that is left. A child
# needs fewer rounds than the root, since it starts from its parent's multipliers.
TAILING_OFF = 1 / 9
ROOT_ROUNDS = 8
CHILD_ROUNDS = 3
# The tree gives way to the LP.
MIN_ARCS = 600  # below this the simplex method is faster; a run under way goes on to half of it
MAX_LP_ARCS = 3000  # above this the LP is too slow to be worth any of the time
TREE_TIME_SHARE = 0.8
MAX_NODES = 1000
TRIAL_BRANCHINGS = 6  # under Douglas-Rachford splitting, so many in a row must halve the gap
MIN_FRACTIONALITY = 0.1  # an inexact value that is nearer than this to 0 or 1 counts as integral
CLEAR_OVERLAP = 0.3  # two paths that share this much of a node are branched on first

# The kinds of branching on a node v. The variable's number is kind · |V| + v.
IN_NETWORK, IN_CORE, FIRST_PAIR = 0, 1, 2

Rounding = Callable[[PathBound, int], None]
"""Gets the path bound after each round, and the round's number."""


@dataclass(frozen=True)
class PathNode:
    bound: float
    paths: PathBound

    @property
    def bytes(self) -> int:
        return self.paths.bytes


def surviving_arcs(paths: PathBound, search: Search, rounding: Rounding, options: Options) -> Ints:
    """The arcs that a network better than the incumbent may use, if suitably oriented.

    `options` are those of `best`.
    """
    by_splitting = options["electrical_flows"] and suits_splitting(paths)
    relaxation = PathRelaxation(paths, search, rounding, by_splitting)
    first_node = search.statistics.nodes
    tree = BranchAndBound(relaxation, PathNode(search.bound, paths), search)
    suits_lp = len(paths.arcs) <= MAX_LP_ARCS
    gaps: list[float] = []  # before each branching

    def lp_should_take_over() -> bool:
        gaps.append(search.objective - search.bound)
        is_slow = len(gaps) > TRIAL_BRANCHINGS and gaps[-1] > gaps[-1 - TRIAL_BRANCHINGS] / 2
        is_large = search.statistics.nodes - first_node > MAX_NODES
        return is_large or (by_splitting and suits_lp and is_slow)

    if options["path_branching"]:
        with search.limited_to((TREE_TIME_SHARE if suits_lp else 1) * search.remaining):
            tree.run_until(lp_should_take_over)
    arcs = [node.paths.arcs for node in tree.open_nodes()]
    return np.unique(np.concatenate([np.empty(0, np.int64), *arcs]))


class PathRelaxation:
    """A `NodeRelaxation` that proposes one candidate at each node, and does no strong branching.

    Args:
        by_splitting: Improve the multipliers by Douglas-Rachford splitting, and not by PDHG.
    """

    is_eager = True

    def __init__(
        self, root: PathBound, search: Search, rounding: Rounding, by_splitting: bool
    ) -> None:
        self.search = search
        self.rounding = rounding
        self.by_splitting = by_splitting
        self._n = root.instance.n
        self.variable_count = (FIRST_PAIR + len(root.disjoint_pairs)) * self._n
        self._round_numbers = count(1)

    def solve(self, node: PathNode, depth: int, other_nodes_bound: float) -> PathNode:
        search, paths, bound = self.search, node.paths, node.bound
        bounds = [-np.inf]
        while not (search.done or search.prunes(bound) or _is_small(paths)):
            self._iterate(paths)
            self.rounding(paths, next(self._round_numbers))
            bounds.append(max(bounds[-1], paths.tighten(search)))
            bound = max(bound, bounds[-1])
            search.raise_bound(min(bound, other_nodes_bound))
            min_progress = TAILING_OFF * (search.objective - bound)
            if has_tailed_off(bounds, self._tailing_off_rounds(paths, depth), min_progress):
                break
        return PathNode(bound, paths)

    def candidates(self, node: PathNode) -> Candidates:
        choice = None if _is_small(node.paths) else _choose_branching(node.paths)
        variables = [] if choice is None else [choice[0] * self._n + choice[1]]
        return Candidates(np.array(variables, np.int64), np.full(len(variables), 0.5))

    def branch(self, node: PathNode, variable: int, value: float) -> Branching[PathNode]:
        paths = node.paths
        kind, v = divmod(variable, self._n)
        if kind == IN_NETWORK:
            down = paths.avoiding(v, np.arange(len(paths.paths)))
            up = paths.visiting(v, returning=False)
        elif kind == IN_CORE:
            down = paths.avoiding(v, np.flatnonzero(paths.in_core))
            up = paths.visiting(v, returning=True)
        else:
            pair = paths.disjoint_pairs[kind - FIRST_PAIR]
            down, up = (paths.avoiding(v, [path]) for path in pair)
        return Branching(PathNode(node.bound, down), PathNode(node.bound, up), 0.0, 0.0)

    def _iterate(self, paths: PathBound) -> None:
        if self.by_splitting:
            iterations = SPLITTING_ITERATIONS
            iterate_by_splitting(paths, iterations)
        else:
            affordable = MAX_ROUND_WORK // paths.flow.size
            iterations = max(MIN_PDHG_ITERATIONS, min(PDHG_ITERATIONS, affordable))
            paths.iterate(iterations)
        self.search.statistics.add(FIRST_ORDER_ITERATIONS, iterations)

    def _tailing_off_rounds(self, paths: PathBound, depth: int) -> int:
        if depth > 0:
            return CHILD_ROUNDS
        # PDHG's bound wavers early on, while the multipliers are still far from their size.
        return ROOT_ROUNDS if self.by_splitting or paths.weight < 1 else 3 * ROOT_ROUNDS


def _is_small(paths: PathBound) -> bool:
    return len(paths.arcs) < MIN_ARCS / 2


def _choose_branching(paths: PathBound) -> tuple[int, int] | None:
    """The kind of branching and its node, or None if the flows are integral and disjoint."""
    inflow = paths.inflow()
    network_score = _branching_score(paths, inflow.max(axis=0))
    core_score = _branching_score(paths, inflow[paths.in_core].max(axis=0, initial=0))
    # Nothing is left to decide about a customer that has these paths already.
    customer = paths.paths[:, 0]
    is_required = ~paths.optional[customer]
    network_score[customer[is_required]] = 0
    core_score[customer[is_required & paths.in_core]] = 0
    has_fractional_node = max(network_score.max(), core_score.max()) > 0

    # The violation of (3), by which at least one of the two paths avoids the node.
    overlap = inflow[paths.disjoint_pairs].sum(axis=1) - 1
    # Both must meet their own customer, which an inexact flow may enter more than once.
    overlap[np.arange(len(overlap)), customer[paths.disjoint_pairs[:, 0]]] = 0
    min_overlap = CLEAR_OVERLAP if has_fractional_node else MIN_FRACTIONALITY / 2
    if overlap.max(initial=0) > min_overlap:
        pair, meeting_node = np.unravel_index(overlap.argmax(), overlap.shape)
        return FIRST_PAIR + int(pair), int(meeting_node)

    if not has_fractional_node:
        return None
    if core_score.max() > network_score.max():
        return IN_CORE, int(core_score.argmax())
    return IN_NETWORK, int(network_score.argmax())


def _branching_score(paths: PathBound, value: Floats) -> Floats:
    """High where a node's value is near 1/2, and it is far from the root and the nodes at 1."""
    value = value.copy()
    value[paths.instance.root] = 1
    fractionality = np.minimum(value, 1 - value)
    at_one = np.flatnonzero(value > 1 - MIN_FRACTIONALITY)
    distance = distances_from(paths.out, paths.cost, at_one) + UNDERFLOW  # free links count too
    score = fractionality * np.nan_to_num(distance, posinf=0)
    return np.where(fractionality > MIN_FRACTIONALITY, score, 0)
