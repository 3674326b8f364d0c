"""Branch-and-cut with first-order LPs, for 0/1 models on which the simplex method is slow.

A branch is dropped only on a Lagrangian bound, which is valid however rough its multipliers are.
A node that rough LPs cannot decide goes to the engine.
"""

import heapq
import math
from collections.abc import Callable
from itertools import count

import numpy as np

from survnet.graph.arrays import Floats, Ints
from survnet.mip.branch_and_cut import branch_and_cut
from survnet.mip.lp.pdhg import PrimalDual
from survnet.mip.model import Model
from survnet.mip.parallel.subtree_split import SharedTree, explore_whole_tree
from survnet.mip.rough_node import RoughNode
from survnet.mip.rows import Rows
from survnet.mip.search import FIRST_ORDER_ITERATIONS, Search
from survnet.mip.separators.zero_half import zero_half_cuts
from survnet.mip.tree.pseudocosts import Pseudocosts

# These values were chosen by trial. They change the speed, never the answer.
WEIGHT = 0.25  # higher than at the root, since a node's multipliers matter more than its point
STEPS = 200  # in one round of cuts
WINDOW, ROOT_WINDOW = 3, 6  # rounds over which progress is judged
STALL = 0.1  # cutting stops once a window closes less than this share of the node's gap
MAX_WINDOWS = 8
FRACTIONAL = 0.1  # a rough value that is nearer to 0 or 1 counts as whole
TRIALS = 6  # candidates for branching whose children are tried
TRIAL_STEPS = 100
MIN_GAIN = 1e-3  # of the node's gap: a trial's smaller gain is noise
RESOLUTION = 1e-5  # a rough LP is slow to close a smaller relative gap
QUEUE_BYTES = 500 * 2**20  # beyond this the search goes depth-first, which needs little memory


class RoughTree:
    """Searches one part of a model for points that beat the search's best solution.

    The search must have a solution, as a rough LP cannot prove that there is none. The model's rows
    and cuts must have whole coefficients and sides, and its objective no offset.

    Args:
        rounding: Is shown the point of each node, and may offer solutions.
        other_branches_bound: A bound on the rest of the problem, as for `branch_and_cut`.
        zero_half: Whether to separate {0, ½}-cuts.
    """

    def __init__(
        self,
        model: Model,
        search: Search,
        root: RoughNode,
        rounding: Callable[[Floats], None],
        other_branches_bound: float = math.inf,
        zero_half: bool = True,
    ) -> None:
        self.model = model
        self.search = search
        self.rounding = rounding
        self._zero_half = zero_half
        self._model_rows = sum(map(len, model.rows))
        self._root = root.with_parities(self._model_rows, model.width)
        self._method = PrimalDual(WEIGHT, abs(search.objective) / self._model_rows)
        self._pseudocosts = Pseudocosts(len(self._root.columns))
        self._waiting = _Queue()
        self._other_branches_bound = other_branches_bound
        self._bound_behind = math.inf  # of the nodes that had no children

    def solve(self) -> None:
        """Search until the tree is empty or the search is done."""
        explore_whole_tree(self.search, self._explore)

    def _explore(self, shared: SharedTree) -> None:
        search = self.search
        self._waiting, self._bound_behind = _Queue(), math.inf
        self._waiting.push(self._root)
        while self._waiting and not search.done:
            if shared.is_due:
                self._waiting.share(shared)
            for child in self._children(self._waiting.pop()):
                self._waiting.push(child)
            search.raise_bound(self._bound_elsewhere())

    def _bound_elsewhere(self) -> float:
        """A bound on all but the node at hand."""
        return min(self._other_branches_bound, self._bound_behind, self._waiting.bound())

    def _children(self, node: RoughNode) -> list[RoughNode]:
        """Cut, round and branch. A node without children leaves its bound behind."""
        search = self.search
        if not self._is_closed(node):
            node = self._cut(node, ROOT_WINDOW if node is self._root else WINDOW)
            if search.statistics.nodes == 0:
                search.statistics.root_bound = search.bound
            search.statistics.nodes += 1
        if not self._is_closed(node):
            point = node.widened(node.point, self.model.width)
            self._offer_nearest(point)
            self.rounding(point)
        bound = node.bound
        if not self._is_closed(node):
            candidates = self._candidates(node)
            if len(candidates) > 0 and search.objective - bound > RESOLUTION * search.size(bound):
                return self._branch(node, candidates)
            search.statistics.add("engine_leaves", 1)
            leaf = self._tightened(node).as_model(self.model, self._model_rows)
            bound = max(bound, branch_and_cut(leaf, search, None, self._bound_elsewhere()))
        self._bound_behind = min(self._bound_behind, bound)
        return []

    def _is_closed(self, node: RoughNode) -> bool:
        return self.search.done or self.search.settles(node.bound)

    def _advanced(self, node: RoughNode, iterations: int) -> RoughNode:
        self.search.statistics.add(FIRST_ORDER_ITERATIONS, iterations)
        return node.advanced(self._method, iterations)

    def _tightened(self, node: RoughNode) -> RoughNode:
        return node.tightened(self.search.cutoff if self.model.reduced_cost_fixing else math.inf)

    def _cut(self, node: RoughNode, window: int) -> RoughNode:
        """Step and cut by turns, until the bound and the values of `window` rounds are close."""
        search = self.search
        values = []
        while True:
            node = self._tightened(self._advanced(node, STEPS))
            search.statistics.add("lps", 1)
            search.raise_bound(min(node.bound, self._bound_elsewhere()))
            values.append(float(node.cost @ node.point))
            if self._is_closed(node) or len(values) >= MAX_WINDOWS * window:
                return node
            enough = STALL * (search.objective - node.bound)
            has_stalled = (
                len(values) >= window and np.ptp([*values[-window:], node.bound]) <= enough
            )
            if has_stalled and len(self._candidates(node)) > 0:
                return node
            cuts = self._separate(node)
            if not any(cuts) and abs(values[-1] - node.bound) <= enough:
                return node
            node = node.exchanging(cuts, self._model_rows)

    def _offer_nearest(self, point: Floats) -> None:
        """Offer the nearest 0/1 point, if it is feasible."""
        model, whole = self.model, np.rint(point)
        if any((rows.violation(whole) > 0).any() for rows in model.rows):
            return
        if model.lazy is None or not any(model.lazy(whole, np.flatnonzero(whole))):
            self.search.offer(*model.decode(whole))

    def _separate(self, node: RoughNode) -> list[Rows]:
        """The model's cuts and {0, ½}-cuts, on the node's columns."""
        cuts = []
        with self.search.in_callback():
            width = self.model.width
            own = node.columns[node.columns < width]
            if self.model.cuts is not None:
                found = self.model.cuts(node.widened(node.point, width), own)
                cuts = [rows.on_columns(own) for rows in found if rows]
            for rows in cuts:
                rows.matrix.resize(len(rows), len(node.columns))
            if self._zero_half:
                cuts.append(zero_half_cuts(node.rows, self._model_rows, node.point))
        self.search.statistics.count_cuts(cuts)
        return cuts

    def _candidates(self, node: RoughNode) -> Ints:
        """The places of the model's fractional columns that have the highest priority."""
        is_fractional = np.minimum(node.point, 1 - node.point) > FRACTIONAL
        fractional = np.flatnonzero(is_fractional & (node.columns < self.model.width))
        if self.model.priority is None or len(fractional) == 0:
            return fractional
        priority = self.model.priority[node.columns[fractional]]
        return fractional[priority == priority.max()]

    def _branch(self, node: RoughNode, candidates: Ints) -> list[RoughNode]:
        """The children of the candidate whose trial raises both bounds most."""
        variables = np.searchsorted(self._root.columns, node.columns[candidates])
        estimates = self._pseudocosts.scores(variables, node.point[candidates])
        parent_bound = node.lagrangian()[0]
        gap = self.search.objective - node.bound
        best: list[RoughNode] = []
        best_score = -math.inf
        for k in np.argsort(-estimates, kind="stable")[:TRIALS]:
            place = candidates[k]
            children = [self._advanced(node.fixing(place, v), TRIAL_STEPS) for v in (0, 1)]
            gains = [child.lagrangian()[0] - parent_bound for child in children]
            down, up = np.clip(gains, MIN_GAIN * gap, gap)
            score = self._pseudocosts.learn(variables[k], node.point[place], down, up)
            if not best or score > best_score:
                best, best_score = children, score
            if self.search.done or self._pseudocosts.is_reliable(variables[k]):
                break
        return [self._tightened(child) for child in best]


class _Queue:
    """The open nodes: the least bound first or, while they take much memory, the latest."""

    def __init__(self) -> None:
        self._heap: list[tuple[float, int, RoughNode]] = []
        self._stack: list[RoughNode] = []
        self._heap_bytes = 0
        self._order = count()

    def __len__(self) -> int:
        return len(self._heap) + len(self._stack)

    def push(self, node: RoughNode) -> None:
        if self._heap_bytes > QUEUE_BYTES:
            self._stack.append(node)
        else:
            heapq.heappush(self._heap, (node.bound, next(self._order), node))
            self._heap_bytes += node.bytes

    def pop(self) -> RoughNode:
        if self._stack:
            return self._stack.pop()
        node = heapq.heappop(self._heap)[2]
        self._heap_bytes -= node.bytes
        return node

    def share(self, shared: SharedTree) -> None:
        """Leave half of the nodes to another core, unless the search is going depth-first."""
        if not self._stack:
            self._heap = shared.split(sorted(self._heap))
            self._heap_bytes = sum(node.bytes for _, _, node in self._heap)

    def bound(self) -> float:
        least = self._heap[0][0] if self._heap else math.inf
        return min([least, *(node.bound for node in self._stack)])
