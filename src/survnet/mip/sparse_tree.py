"""Branch-and-cut on HiGHS's simplex method, for 0/1 models whose gap is one of parity.

All nodes share one LP, so every cut holds for the whole model. Nodes are pruned by Lagrangian
bounds, which rest on no tolerance.
"""

import heapq
import math
from collections.abc import Callable
from functools import partial
from itertools import count
from typing import NamedTuple

import numpy as np

from survnet.graph.arrays import Floats, Ints
from survnet.mip.branch_and_cut import branch_and_cut
from survnet.mip.dense_tree import NAME
from survnet.mip.lp.highs import SimplexLP
from survnet.mip.lp.priced_lp import Relaxation
from survnet.mip.model import Model
from survnet.mip.parallel.subtree_split import SharedTree, explore_whole_tree
from survnet.mip.parity_cuts import parity_cuts
from survnet.mip.root.price_and_cut import fix_by_reduced_cost, satisfies
from survnet.mip.rows import Rows
from survnet.mip.search import Search
from survnet.mip.tree.pseudocosts import Pseudocosts
from survnet.tolerances import DEEP_VIOLATION, INTEGRALITY

# These change the speed only. They were chosen by trial.
ROOT_STALL = (6, 0.05)  # cutting stops when so many rounds close less than this share of the gap
NODE_STALL = (2, 0.15)
HEURISTIC_EVERY = 10  # rounds at the root
IDLE_LIMIT = 3  # solves in a row that need not rest on a cut before it leaves the LP
DEAD_SHARE = 0.05  # of the LP's columns that are fixed at zero, before they leave it
POOL_SIZE = 3000  # the latest parity cuts, which are tried again
MAX_POOL_CUTS = 100  # in one round
PROBES = 8  # columns whose children are tried at one node
PROBE_PIVOTS = 30
NOISE = 0.2  # on their estimates, so that equal ones take turns

Fixing = Callable[[Model, Relaxation, Search], Model]
"""Tightens the bounds of a model's columns, given one of its relaxations."""


class _Node(NamedTuple):
    """The least bound comes first. `zeros` and `ones` are the columns that the node fixes."""

    bound: float
    number: int
    zeros: Ints
    ones: Ints


def sparse_branch_and_cut(
    model: Model, search: Search, fix: Fixing = fix_by_reduced_cost, zero_half: bool = True
) -> None:
    """Solve a model for a search that has a solution, and report to the search.

    All columns must be binary. With `zero_half`, it separates {0, ½}-cuts besides the model's own.
    """
    search.engine = NAME
    explore_whole_tree(search, partial(_explore, model, search, fix, zero_half))


def _explore(
    model: Model, search: Search, fix: Fixing, zero_half: bool, shared: SharedTree
) -> None:
    tree = _Tree(model, search, fix, zero_half)
    nothing = np.empty(0, np.int64)
    queue = [_Node(search.bound, 0, nothing, nothing)]
    while queue and not (search.done or search.numerical_issue):
        if shared.is_due:
            queue = shared.split(sorted(queue))
        node = heapq.heappop(queue)
        for child in tree.children(node, others=queue[0].bound if queue else math.inf):
            heapq.heappush(queue, child)
        search.raise_bound(queue[0].bound if queue else math.inf)


class _Tree:
    """The LP, and what the nodes learn for each other."""

    def __init__(self, model: Model, search: Search, fix: Fixing, zero_half: bool) -> None:
        self.model = model
        self.search = search
        self.fix = fix
        self.zero_half = zero_half
        self.lp = SimplexLP(model, search)
        self.model_rows = self.lp.add_rows(model.rows)
        self.lp.add_rows([model.known_cuts] if model.known_cuts else [])
        self.lp.add_columns(model.live_columns())
        self.idle_solves = np.zeros(len(self.lp.pool), np.int64)
        self.pool = Rows.stack("parity", [], model.width)
        self.pseudocosts = Pseudocosts(model.width)
        self.random = np.random.default_rng(search.settings.seed)
        self.root_proof = Relaxation(None, math.inf, -math.inf, model.cost)
        self.numbers = count(1)

    def children(self, node: _Node, others: float) -> list[_Node]:
        """What is left of a node. `others` is a bound on the other nodes."""
        search = self.search
        self._fix_for_all_nodes()
        branch = self.model.fixing(node.zeros, 0).fixing(node.ones, 1)
        if search.excludes(node.bound) or _is_empty(branch):
            return []
        search.statistics.nodes += 1
        last = self._cut(branch, node.number == 0, others)
        if node.number == 0:
            branch = self.model  # reduced costs hold only within the bounds that the LP had
        bound = max(node.bound, last.bound)
        self._round(last)
        branch = self.fix(branch, last, search)
        if search.excludes(bound) or _is_empty(branch):
            return []

        zeros = np.flatnonzero(branch.upper < self.model.upper)
        ones = np.flatnonzero(branch.lower > self.model.lower)
        rest = _Node(bound, next(self.numbers), zeros, ones)
        if search.done:
            return [rest]
        if last.point is None or len(fractional := _fractional(last.point)) == 0:
            # The LP failed, or its rounding errors hide the proof. An engine has ways round both.
            bound = max(bound, branch_and_cut(branch, search, other_branches_bound=others))
            return [rest._replace(bound=bound)]
        free = fractional[branch.lower[fractional] < branch.upper[fractional]]
        if len(free) == 0:
            return [rest]  # they have just been fixed, so the next LP will differ
        column = self._column(free, last)
        down = rest._replace(zeros=np.r_[zeros, column])
        return [down, _Node(bound, next(self.numbers), zeros, np.r_[ones, column])]

    def _fix_for_all_nodes(self) -> None:
        """A better solution lets the root's reduced costs fix more."""
        self.model = self.fix(self.model, self.root_proof, self.search)
        is_dead = self.model.upper == 0
        if is_dead[self.lp.active].sum() > DEAD_SHARE * len(self.lp.active):
            self.lp.drop_columns(is_dead)

    def _cut(self, branch: Model, is_root: bool, others: float) -> Relaxation:
        """The cutting-plane loop of one node. Returns its last LP."""
        lp, search = self.lp, self.search
        window, share = ROOT_STALL if is_root else NODE_STALL
        lp.set_bounds(branch.lower, branch.upper)
        bounds: list[float] = []
        while True:
            last = lp.solve()
            search.statistics.add("lps", 1)
            search.raise_bound(min(last.bound, others))
            if is_root:
                search.statistics.root_bound = search.bound
            if last.point is None or search.excludes(last.bound) or search.done:
                return last
            has_risen = last.bound > max(bounds, default=-math.inf)
            bounds.append(last.bound)
            self.idle_solves = np.where(lp.basic_rows(), self.idle_solves + 1, 0)
            if is_root and has_risen:
                self.root_proof = last
            is_whole = len(_fractional(last.point)) == 0
            gap = search.objective - last.bound
            has_stalled = len(bounds) > window and bounds[-1] - bounds[-1 - window] < share * gap
            if has_stalled and not is_whole:
                return last
            with search.in_callback():
                cuts = self._separate(last.point.round() if is_whole else last.point, is_whole)
            if is_root and len(bounds) % HEURISTIC_EVERY == 0:
                self._round(last)
            if is_root and any(cuts):
                self._fix_for_all_nodes()
                if _is_empty(self.model):
                    return Relaxation(None, math.inf, math.inf, last.reduced_cost)
                lp.set_bounds(self.model.lower, self.model.upper)
            # Rows leave only at a new high, or the same ones could come and go for ever.
            if self._exchange(cuts, may_drop=has_risen) == 0:
                return last

    def _exchange(self, cuts: list[Rows], may_drop: bool) -> int:
        """Drop the idle cuts, and add `cuts`. Returns how many of those are new."""
        is_dropped = (self.idle_solves > IDLE_LIMIT) & may_drop
        is_dropped[: self.model_rows] = False
        self.lp.drop_rows(is_dropped)
        self.search.statistics.count_cuts(cuts)
        added = self.lp.add_rows(cuts)
        self.idle_solves = np.r_[self.idle_solves[~is_dropped], np.zeros(added, np.int64)]
        return added

    def _separate(self, point: Floats, is_whole: bool) -> list[Rows]:
        """Violated rows. A whole point without any goes to the search."""
        model = self.model
        live = model.live_columns()
        separator = model.lazy if is_whole else model.cuts
        cuts = [rows for rows in separator(point, live) if rows] if separator else []
        if is_whole and not cuts and satisfies(point, model.rows):
            self.search.offer(*model.decode(point))
        if is_whole or not self.zero_half:
            return cuts
        violation = self.pool.violation(point)
        known = np.argsort(-violation, kind="stable")[:MAX_POOL_CUTS]
        cuts.append(self.pool.take(known[violation[known] > DEEP_VIOLATION]))
        rows = self.lp.pool.rows("rows", np.ones(len(self.lp.pool), bool), live)
        new = parity_cuts(rows, point, model.lower, model.upper, self.random)
        self.pool = Rows.stack("parity", [new, self.pool], model.width)
        if len(self.pool) > 1.5 * POOL_SIZE:
            self.pool = self.pool.take(np.arange(POOL_SIZE))
        return [*cuts, new]

    def _round(self, last: Relaxation) -> None:
        search, heuristic = self.search, self.model.heuristic
        if (
            heuristic
            and last.point is not None
            and not (search.done or search.excludes(last.bound))
        ):
            with search.in_callback():
                heuristic(last.point)

    def _column(self, columns: Ints, last: Relaxation) -> int:
        """The column to branch on: the best by a few pivots, of the best by their pseudocosts."""
        point = last.point
        assert point is not None
        estimates = self.pseudocosts.scores(columns, point[columns])
        estimates *= 1 + NOISE * self.random.random(len(columns))
        columns = columns[np.argsort(-estimates, kind="stable")[:PROBES]]
        gap = max(self.search.objective - last.value, 0)
        gains = (self.lp.probe(columns, PROBE_PIVOTS) - last.value).clip(0, gap)
        scores = [self.pseudocosts.learn(j, point[j], *gains[k]) for k, j in enumerate(columns)]
        return int(columns[np.argmax(scores)])


def _fractional(point: Floats) -> Ints:
    return np.flatnonzero(np.abs(point - point.round()) > INTEGRALITY)


def _is_empty(model: Model) -> bool:
    return bool((model.lower > model.upper).any())
