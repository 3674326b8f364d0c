"""What a user would write instead of `best`: networkx in a Gurobi callback, or flows on HiGHS."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace

import networkx as nx
import numpy as np
from numpy.typing import ArrayLike

from survnet.core.definition import Instance, Method
from survnet.errors import InputError
from survnet.graph.arrays import Floats, Ints
from survnet.mip.branch_and_cut import branch_and_cut
from survnet.mip.model import Model
from survnet.mip.rows import Rows, Terms
from survnet.mip.search import Search
from survnet.runtime.deadline import checkpoint

MOST_COLUMNS = 3_000_000


def textbook_methods(
    cuts: Callable[[Instance], Model],
    flows: Callable[[Instance], Model],
    preprocessing: str = "default",
) -> dict[str, Method[Instance]]:
    def on(engine: str, formulate: Callable[[Instance], Model]) -> Method[Instance]:
        def run(instance: Instance, search: Search) -> None:
            branch_and_cut(formulate(instance), search)

        return Method(run, preprocessing, engine=engine)

    return {"textbook-cuts": on("gurobi", cuts), "textbook-flows": on("highs", flows)}


def chosen_graph(nodes: Iterable[int], ends: Ints, x: Floats) -> nx.Graph:
    graph: nx.Graph = nx.Graph(ends[x > 0.5].tolist())
    graph.add_nodes_from(nodes)
    return graph


def weak_sides(graph: nx.Graph) -> list[tuple[set[int], int | None]]:
    """The components, else those without each cut vertex, each with the vertex taken away."""
    if not nx.is_connected(graph):
        return [(part, None) for part in nx.connected_components(graph)]
    sides: list[tuple[set[int], int | None]] = []
    for node in nx.articulation_points(graph):
        checkpoint()
        rest = nx.restricted_view(graph, [node], [])
        sides += [(part, node) for part in nx.connected_components(rest)]
    return sides


def crossing(ends: Ints, side: Iterable[int], without: int | None = None) -> Ints:
    checkpoint()
    inside = np.isin(ends, list(side))
    return np.flatnonzero((inside[:, 0] != inside[:, 1]) & (ends != without).all(axis=1))


def two_connectivity_cuts(n: int, ends: Ints, x: Floats, width: int) -> Rows:
    sides = weak_sides(chosen_graph(range(n), ends, x))
    lower = [2 if node is None else 1 for _, node in sides]
    return Rows.of_sums("cut", [crossing(ends, *side) for side in sides], width, lower)


@dataclass
class FlowModel:
    """A model that grows by one commodity at a time. Link e is open if its column is 1."""

    base: Model
    n: int
    ends: Ints
    link_columns: Ints
    _blocks: list[tuple[int, Terms, ArrayLike, ArrayLike]] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.width, self._integer = self.base.width, [self.base.integer]
        self.tails, self.heads = self.ends.ravel(), self.ends[:, ::-1].ravel()
        self.links = np.arange(self.tails.size) // 2

    def expect(self, commodities: int) -> None:
        """Refuse a model that is too large before any of its commodities is built."""
        # With fewer arcs than nodes, the rows are what takes the room.
        self._admit(commodities * max(len(self.tails), self.n))

    def _admit(self, columns: int) -> None:
        if self.width + columns > MOST_COLUMNS:
            raise InputError(f"the flow model would have more than {MOST_COLUMNS:,} columns")

    def reserve(self, count: int, integer: bool = False) -> Ints:
        """New columns from 0 to 1."""
        checkpoint()
        self._admit(count)
        self.width += count
        self._integer.append(np.full(count, integer))
        return np.arange(self.width - count, self.width)

    def commodity(
        self,
        supply: Floats | float = 0.0,
        more: Terms | None = None,
        load: float = 1,
        integer: bool = False,
    ) -> Ints:
        """New arc columns, for which outflow - inflow + `more` is `supply` at each node.

        A value of 1 on an arc stands for a flow of `load`.
        """
        arcs = self.reserve(len(self.tails), integer)
        self.add(
            self.n,
            [(self.tails, arcs, load), (self.heads, arcs, -load), *(more or [])],
            supply,
            supply,
        )
        opened = [(self.links, arcs, 1), (self.links[::2], self.link_columns, -1)]
        self.add(len(self.ends), opened, upper=0)
        return arcs

    def two_paths(self, source: int, sink: int, shared: bool) -> None:
        """They are link-disjoint, and unless nodes may be `shared`, node-disjoint."""
        nodes = np.arange(self.n)
        arcs = self.commodity(2.0 * (nodes == source) - 2.0 * (nodes == sink))
        if not shared:
            self.add(self.n, [(self.heads, arcs, 1)], upper=1 + (nodes == sink))

    def two_connected(self) -> None:
        """Even's test: nodes 0 and 1 each have two disjoint paths to every other node."""
        self.expect(2 * self.n - 3)
        for source in (0, 1):
            for sink in range(source + 1, self.n):
                self.two_paths(source, sink, shared=False)

    def add(
        self, count: int, terms: Terms, lower: ArrayLike = -np.inf, upper: ArrayLike = np.inf
    ) -> None:
        self._blocks.append((count, terms, lower, upper))

    def finish(self) -> Model:
        base, extra = self.base, (0, self.width - self.base.width)
        rows = [
            Rows.of_entries("flow", (count, self.width), terms, lower, upper)
            for count, terms, lower, upper in self._blocks
        ]
        for own in base.rows:
            matrix = own.matrix.copy()
            matrix.resize(len(own), self.width)
            rows.append(replace(own, matrix=matrix))
        return Model(
            np.pad(base.cost, extra),
            np.pad(base.lower, extra),
            np.pad(base.upper, extra, constant_values=1),
            np.concatenate(self._integer),
            rows,
            lambda point: base.decode(point[: base.width]),
            base.offset,
        )
