"""Branch-and-cut without an engine, for a few hundred 0/1 columns and a large tree.

A node owns its rows and only the columns that it has not fixed at zero. So LPs shrink with depth,
and every cut may be local. Both children are solved, cuts and all, before they are queued.
"""

import heapq
import math
from dataclasses import dataclass
from itertools import count
from typing import Protocol

import numpy as np

from survnet.graph.arrays import Bools, Floats, Ints
from survnet.mip.model import Model
from survnet.mip.pseudocosts import Pseudocosts
from survnet.mip.rows import PackedRows, Rows
from survnet.mip.search import Search
from survnet.mip.tableau import Tableau, exchange_cuts, load, optimise
from survnet.tolerances import INTEGRALITY

NAME = "survnet"
SPARE_ROWS = 300
CUTS_A_ROUND = 40
MOST_PIVOTS = 3000
MOST_ROUNDS = 60
STALL = 0.1  # cutting stops at a round that closes less of the node's gap
TRIALS = 6  # branchings tried at one node, while their pseudocosts are unreliable
SHALLOW = 6  # down to this depth, none counts as reliable
QUEUE_BYTES = 800 * 2**20  # beyond this the search goes depth-first


class Oracle(Protocol):
    """The problem's side of the search. Arrays span the columns last given to `enter`."""

    def enter(self, columns: Ints, allowed: Bools) -> Bools:
        """Move to a node, and say which of its allowed columns can still be of use."""

    def cuts(self, point: Floats) -> tuple[Floats, Floats]:
        """Dense rows and their lower sides, valid at this node."""

    def offer(self, point: Floats) -> None:
        """Round the point for the search. A feasible 0/1 point must not get dearer."""


@dataclass(frozen=True, slots=True)
class Node:
    """`lower`, `upper`, `value` and `is_basic` span the columns and then the rows."""

    bound: float
    depth: int
    columns: Ints
    rows: PackedRows
    lower: Floats
    upper: Floats
    value: Floats
    is_basic: Bools

    @property
    def bytes(self) -> int:
        return 1500 + self.rows.bytes + 33 * len(self.lower)


def dense_branch_and_cut(model: Model, search: Search, oracle: Oracle) -> None:
    """Solve a 0/1 model for a search that has a solution.

    The model's rows must have whole coefficients and finite lower sides, for they are branched on
    as well. Its known cuts have lower sides only. The oracle takes the place of its callbacks.
    """
    search.engine = NAME
    tree, order = _Tree(model, search, oracle), count()
    queue, dive, held = list[tuple[float, int, Node]](), list[Node](), 0
    children = [tree.root()]
    while True:
        for child in filter(None, children):
            if held > QUEUE_BYTES:
                dive.append(child)
            else:
                heapq.heappush(queue, (child.bound, -next(order), child))
                held += child.bytes
        bounds = [node.bound for node in dive] + [entry[0] for entry in queue[:1]]
        search.raise_bound(min(bounds, default=math.inf))
        if search.done:
            return
        if not dive:
            dive.append(heapq.heappop(queue)[2])
            held -= dive[0].bytes
        children = tree.branch(dive.pop())


class _Tree:
    def __init__(self, model: Model, search: Search, oracle: Oracle) -> None:
        self.model, self.search, self.oracle = model, search, oracle
        live = model.live_columns()
        self.own = sum(map(len, model.rows))
        self.own_numbers = model.width + np.arange(self.own)
        slots = self.own + len(model.known_cuts or ()) + SPARE_ROWS
        self.room = np.empty((2, slots, len(live)))
        sizes = np.abs(model.cost[live])
        self.unit = float(np.median(sizes[sizes > 0])) if sizes.any() else 1.0
        self.history = Pseudocosts(model.width + self.own)

    def root(self) -> Node | None:
        model, live = self.model, self.model.live_columns()
        batches = [*model.rows, *filter(None, [model.known_cuts])]
        rows = Rows.stack("rows", batches, model.width).on_columns(live)
        lower, upper = np.r_[model.lower[live], rows.lower], np.r_[model.upper[live], rows.upper]
        is_basic, matrix = np.arange(len(lower)) >= len(live), rows.matrix.toarray()
        start = Node(
            self.search.bound, -1, live, PackedRows.of(matrix), lower, upper, lower, is_basic
        )
        return self._solve(start, matrix, lower, upper)

    def branch(self, node: Node) -> list[Node | None]:
        """Reliability branching, on columns and on the model's rows."""
        if node.bound > self.search.cutoff:
            return []
        m, rows = len(node.columns), node.rows.unpack()
        value = node.value[: m + self.own].clip(
            node.lower[: m + self.own], node.upper[: m + self.own]
        )
        share = value - np.floor(value)
        places = np.flatnonzero((share > INTEGRALITY) & (share < 1 - INTEGRALITY))
        if len(places) == 0:
            # A whole point that is neither cut off nor proven best: any split makes progress.
            place = int((node.lower < node.upper)[:m].argmax())
            return self._children(node, rows, place, 0.5)
        numbers = np.concatenate((node.columns, self.own_numbers))[places]
        scores = self.history.scores(numbers, share[places])
        best, best_score = list[Node | None](), -1.0
        gap = max(self.search.objective, self.search.cutoff) - node.bound
        for k in np.argsort(-scores)[:TRIALS].tolist():
            reliable = node.depth > SHALLOW and self.history.is_reliable(numbers[k])
            if best and (self.search.done or (reliable and scores[k] <= best_score)):
                break
            children = self._children(node, rows, places[k], value[places[k]])
            gains = [gap if child is None else child.bound - node.bound for child in children]
            score = self.history.learn(numbers[k], share[places[k]], *gains)
            if not all(children) or score > best_score:
                best, best_score = children, score
            if reliable or not all(children):
                break
        return best

    def _children(self, node: Node, rows: Floats, place: int, value: float) -> list[Node | None]:
        lower, upper = node.lower.copy(), node.upper.copy()
        upper[place], lower[place] = math.floor(value), math.ceil(value)
        return [
            self._solve(node, rows, node.lower, upper),
            self._solve(node, rows, lower, node.upper.copy()),
        ]

    def _solve(self, parent: Node, rows: Floats, lower: Floats, upper: Floats) -> Node | None:
        """The child with these bounds, or None if it holds nothing better. `upper` is used up."""
        search, oracle, columns, m = self.search, self.oracle, parent.columns, len(parent.columns)
        search.statistics.nodes += 1
        with search.in_callback():
            upper[:m] *= oracle.enter(columns, upper[:m] > 0)
            if (lower > upper).any():
                return None
            if (lower[:m] == upper[:m]).all():
                oracle.offer(lower[:m])
                return None
        cost, offset = self.model.cost[columns] / self.unit, self.model.offset
        lp = load(self.room, cost, rows, lower, upper, parent.is_basic)
        point, cutoff, last = lp.value[:m], self.search.cutoff, -math.inf
        for rounds in count():
            bound, reduced = optimise(lp, (cutoff - offset) / self.unit, MOST_PIVOTS)
            bound = bound * self.unit + offset
            if bound > cutoff:
                return None
            stalled = bound - last < STALL * (cutoff - bound)
            if rounds == MOST_ROUNDS or (
                stalled and np.abs(point - point.round()).max() > INTEGRALITY
            ):
                break
            with search.in_callback():
                cuts, last = oracle.cuts(point), bound
            if not exchange_cuts(lp, self.own, *cuts, CUTS_A_ROUND):
                break
        with search.in_callback():
            oracle.offer(point)
        if bound > self.search.cutoff:
            return None
        stuck = np.abs(reduced) * self.unit > self.search.cutoff - bound
        at = np.where(reduced > 0, lp.lower[:m], lp.upper[:m])[stuck]
        lp.lower[:m][stuck] = lp.upper[:m][stuck] = at
        return self._kept(lp, parent, max(parent.bound, bound))

    def _kept(self, lp: Tableau, parent: Node, bound: float) -> Node:
        """What a child needs: the basis, the binding rows, and the columns still in play."""
        m, is_basic = len(parent.columns), np.zeros(len(lp.value), bool)
        is_basic[lp.basic[: lp.lines[0]]] = True
        columns, rows = (lp.upper[:m] > 0) | is_basic[:m], lp.in_use & ~is_basic[m:]
        rows[: self.own] = True
        both, packed = np.concatenate((columns, rows)), PackedRows.of(lp.rows[rows][:, columns])
        state = lp.lower[both], lp.upper[both], lp.value[both], is_basic[both]
        return Node(bound, parent.depth + 1, parent.columns[columns], packed, *state)
