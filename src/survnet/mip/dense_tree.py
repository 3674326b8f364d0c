"""Branch-and-cut without an engine, for a few hundred 0/1 columns and a large tree.

A node owns its rows and only the columns that it has not fixed at zero. So LPs shrink with depth,
and every cut may be local. Both children are solved, cuts and all, before they are queued.
"""

import math
from dataclasses import dataclass
from itertools import count
from typing import Protocol

import numpy as np

from survnet.graph.arrays import Bools, Floats, Ints
from survnet.mip.best_first import BestFirst
from survnet.mip.lp.dense_simplex import Tableau, exchange_cuts, load, optimise
from survnet.mip.model import Model
from survnet.mip.rows import PackedRows, Rows
from survnet.mip.search import Search
from survnet.mip.tree.pseudocosts import Pseudocosts
from survnet.tolerances import INTEGRALITY

NAME = "survnet"
# These values were chosen by trial. They change the speed, never the answer.
SPARE_ROWS = 300  # room for cuts in the tableau; a pivot's time grows with the rows in use
CUTS_A_ROUND = 40
MAX_PIVOTS = 3000  # for one LP, against cycling; the bound of an unfinished LP is still valid
MAX_ROUNDS = 60  # of cuts at one node
STALL_SHARE = 0.1  # cutting stops at a round that closes less of the node's gap
STRONG_BRANCHING_CANDIDATES = 6  # tried at one node, while their pseudocosts are unreliable
STRONG_BRANCHING_DEPTH = 6  # down to here none counts as reliable: early choices matter most
# Estimates of a node's memory: Python's objects, and a variable's four numbers and one flag.
NODE_BYTES = 1500
VARIABLE_BYTES = 33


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
        return NODE_BYTES + self.rows.bytes + VARIABLE_BYTES * len(self.lower)


def dense_tree(model: Model, search: Search, oracle: Oracle) -> BestFirst[Node]:
    """The tree of a 0/1 model, with its root solved, for a search that has a solution.

    The model's rows must have whole coefficients and finite lower sides, for they are branched on
    as well. Its known cuts have lower sides only. The oracle takes the place of its callbacks.
    """
    search.engine = NAME
    tree = _Tree(model, search, oracle)
    return BestFirst(tree.root(), tree.branch, search)


class _Tree:
    """Solves nodes and branches on them. A node that is pruned is None.

    A variable is a column or a row's activity, as in the tableau. Its `place` is its index in a
    node's arrays, and its `number` is its index among the model's columns and then rows.
    """

    def __init__(self, model: Model, search: Search, oracle: Oracle) -> None:
        self.model = model
        self.search = search
        self.oracle = oracle
        live = model.live_columns()
        self.model_rows = sum(map(len, model.rows))
        self.row_numbers = model.width + np.arange(self.model_rows)
        slots = self.model_rows + len(model.known_cuts or ()) + SPARE_ROWS
        self.buffers = np.empty((2, slots, len(live)))
        sizes = np.abs(model.cost[live])
        # The tableau's tolerances are made for costs of about 1.
        self.cost_unit = float(np.median(sizes[sizes > 0])) if sizes.any() else 1.0
        self.pseudocosts = Pseudocosts(model.width + self.model_rows)

    def root(self) -> Node | None:
        """Solve the root as the child of an unsolved node in which all rows are basic."""
        model = self.model
        live = model.live_columns()
        batches = [*model.rows, *filter(None, [model.known_cuts])]
        rows = Rows.stack("rows", batches, model.width).on_columns(live)
        matrix = rows.matrix.toarray()
        lower = np.r_[model.lower[live], rows.lower]
        upper = np.r_[model.upper[live], rows.upper]
        unsolved = Node(
            bound=self.search.bound,
            depth=-1,
            columns=live,
            rows=PackedRows.of(matrix),
            lower=lower,
            upper=upper,
            value=lower,
            is_basic=np.arange(len(lower)) >= len(live),
        )
        return self._solve(unsolved, matrix, lower, upper)

    def branch(self, node: Node) -> list[Node | None]:
        """The solved children, by reliability branching on columns and on the model's rows.

        Candidates are taken in the order of their pseudocosts. Their children are solved until
        one candidate is reliable or prunes a child.
        """
        if node.bound > self.search.cutoff:
            return []
        m = len(node.columns)
        rows = node.rows.unpack()
        integral = slice(m + self.model_rows)  # the variables that must be whole
        value = node.value[integral].clip(node.lower[integral], node.upper[integral])
        fraction = value - np.floor(value)
        places = np.flatnonzero((fraction > INTEGRALITY) & (fraction < 1 - INTEGRALITY))
        if len(places) == 0:
            # A whole point that is neither cut off nor proven best: any split makes progress.
            first_free = int((node.lower < node.upper)[:m].argmax())
            return self._children(node, rows, first_free, 0.5)

        numbers = np.concatenate((node.columns, self.row_numbers))[places]
        estimates = self.pseudocosts.scores(numbers, fraction[places])
        gap = max(self.search.objective, self.search.cutoff) - node.bound
        is_deep = node.depth > STRONG_BRANCHING_DEPTH
        best: list[Node | None] = []
        best_score = -1.0
        for k in np.argsort(-estimates)[:STRONG_BRANCHING_CANDIDATES].tolist():
            reliable = is_deep and self.pseudocosts.is_reliable(numbers[k])
            if best and (self.search.done or (reliable and estimates[k] <= best_score)):
                break
            children = self._children(node, rows, places[k], value[places[k]])
            gains = [gap if child is None else child.bound - node.bound for child in children]
            score = self.pseudocosts.learn(numbers[k], fraction[places[k]], *gains)
            prunes_a_child = not all(children)
            if prunes_a_child or score > best_score:
                best = children
                best_score = score
            if reliable or prunes_a_child:
                break
        return best

    def _children(self, node: Node, rows: Floats, place: int, value: float) -> list[Node | None]:
        """The branches  variable ≤ ⌊value⌋  and  variable ≥ ⌈value⌉."""
        upper = node.upper.copy()
        upper[place] = math.floor(value)
        lower = node.lower.copy()
        lower[place] = math.ceil(value)
        return [
            self._solve(node, rows, node.lower, upper),
            self._solve(node, rows, lower, node.upper.copy()),
        ]

    def _solve(self, parent: Node, rows: Floats, lower: Floats, upper: Floats) -> Node | None:
        """The child with these bounds, or None if it holds nothing better. Overwrites `upper`."""
        search = self.search
        m = len(parent.columns)
        search.statistics.nodes += 1
        with search.in_callback():
            is_useful = self.oracle.enter(parent.columns, upper[:m] > 0)
            upper[:m] = np.where(is_useful, upper[:m], 0.0)
            if (lower > upper).any():
                return None
            if (lower[:m] == upper[:m]).all():
                self.oracle.offer(lower[:m])
                return None

        cost = self.model.cost[parent.columns] / self.cost_unit
        lp = load(self.buffers, cost, rows, lower, upper, parent.is_basic)
        bound, reduced_cost = self._cut(lp)
        if bound > search.cutoff:
            return None
        with search.in_callback():
            self.oracle.offer(lp.value[:m])
        if bound > search.cutoff:
            return None

        if self.model.reduced_cost_fixing:
            # x_j stays at its cheaper bound if bound + |d_j| > cutoff.
            fixed = np.abs(reduced_cost) * self.cost_unit > search.cutoff - bound
            cheaper_bound = np.where(reduced_cost > 0, lp.lower[:m], lp.upper[:m])
            lp.lower[:m][fixed] = lp.upper[:m][fixed] = cheaper_bound[fixed]
        return self._stored(lp, parent, max(parent.bound, bound))

    def _cut(self, lp: Tableau) -> tuple[float, Floats]:
        """The cutting-plane loop of one node. Returns its last bound and reduced costs."""
        point = lp.value[: len(lp.cost)]  # a view, which follows the pivots
        cutoff = self.search.cutoff
        offset = self.model.offset
        last_bound = -math.inf
        for rounds in count():
            lp_cutoff = (cutoff - offset) / self.cost_unit
            bound, reduced_cost, pivots = optimise(lp, lp_cutoff, MAX_PIVOTS)
            self.search.statistics.lp_iterations += pivots
            bound = bound * self.cost_unit + offset
            if bound > cutoff or rounds == MAX_ROUNDS:
                break
            # A whole point gives nothing to branch on, so it is cut even after a stall.
            has_stalled = bound - last_bound < STALL_SHARE * (cutoff - bound)
            if has_stalled and np.abs(point - point.round()).max() > INTEGRALITY:
                break
            last_bound = bound
            with self.search.in_callback():
                cuts, sides = self.oracle.cuts(point)
            if not exchange_cuts(lp, self.model_rows, cuts, sides, CUTS_A_ROUND):
                break
        return bound, reduced_cost

    def _stored(self, lp: Tableau, parent: Node, bound: float) -> Node:
        """What a child needs: the basis, the binding rows, and the columns still in play."""
        m = len(parent.columns)
        is_basic = np.zeros(len(lp.value), bool)
        is_basic[lp.basic[: lp.line_count[0]]] = True
        kept_columns = (lp.upper[:m] > 0) | is_basic[:m]
        kept_rows = lp.in_use & ~is_basic[m:]
        kept_rows[: self.model_rows] = True
        kept = np.concatenate((kept_columns, kept_rows))
        return Node(
            bound=bound,
            depth=parent.depth + 1,
            columns=parent.columns[kept_columns],
            rows=PackedRows.of(lp.rows[kept_rows][:, kept_columns]),
            lower=lp.lower[kept],
            upper=lp.upper[kept],
            value=lp.value[kept],
            is_basic=is_basic[kept],
        )
