"""Separation of the directed cuts of Chimani, Kandyba, Ljubić and Mutzel (2010), section 6.

In an oriented network the root reaches every customer (forward cuts), those that need two paths
reach the root again (backward cuts), and one of the two paths survives any node (node cuts).
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from survnet.graph.arrays import Bools, Floats, Ints
from survnet.graph.flows import (
    FlowNetwork,
    flow_network,
    max_flow,
    push_flow,
    sink_side,
    source_side,
)
from survnet.graph.jit import inner_kernel, kernel
from survnet.mip.rows import Rows

SUPPORT = 1e-7
VIOLATION = 1e-4
CREEP = 1e-6  # added to each capacity, so that of equal cuts the one with fewest arcs wins

Cut = tuple[int, Ints]
"""A customer, and the arcs that must carry its demand."""


@dataclass(frozen=True)
class OrientationCuts:
    """A separator for models whose columns 2e and 2e + 1 are edge e forwards and backwards.

    Attributes:
        reached, returning: The nodes that need a path from the root, and one back as well.
        can_fail: The nodes that the two paths must not share.
        demand_column: Per node, the column that says whether it is served; by default all are.
        nested: How many arc-disjoint cuts to take for one path.
        exhaustive: Whether to look for node cuts at all nodes if the busy ones have none. The
            busy ones are enough to keep the undirected network feasible.
    """

    n: int
    edges: Ints
    root: int
    reached: Ints
    returning: Ints
    can_fail: Bools
    width: int
    demand_column: Ints | None = None
    nested: int = 1
    exhaustive: bool = True

    def __call__(self, point: Floats, live: Ints) -> list[Rows]:
        demand = np.ones(self.n) if self.demand_column is None else point[self.demand_column]
        x = point[: 2 * len(self.edges)].clip(0)
        is_live = np.zeros(self.width, bool)
        is_live[live] = True
        used = np.flatnonzero(is_live[: len(x)].reshape(-1, 2).any(axis=1))
        columns = self._arcs[used].ravel()
        graph = self.n, self.edges[used], x[columns], is_live[columns], demand, self.root
        paths = [
            self._rows(kind, _path_cuts(*graph, customers, flip, self.nested), columns)
            for kind, customers, flip in (
                ("forward", self.reached, 0),
                ("backward", self.returning, 1),
            )
        ]
        if any(paths):
            return paths
        # A node on both paths has two arcs in and two out, so the paper tries such nodes first.
        tails = self.edges.ravel()
        flows = [np.bincount(tails, arcs, self.n) for arcs in (x, x[self._arcs[:, ::-1].ravel()])]
        through = np.where(self.can_fail, np.minimum(*flows), 0)
        through[self.root] = 0
        busy = through > 1 + VIOLATION
        cuts = _node_cuts(*graph, self.returning, through * busy)
        if self.exhaustive and not cuts:
            cuts = _node_cuts(*graph, self.returning, through * ~busy)
        return [self._rows("node", cuts, columns)]

    @cached_property
    def _arcs(self) -> Ints:
        return np.arange(2 * len(self.edges)).reshape(-1, 2)

    def _rows(self, kind: str, cuts: list[Cut], columns: Ints) -> Rows:
        if self.demand_column is None:
            distinct = {arcs.tobytes(): columns[arcs] for _, arcs in cuts}
            return Rows.of_sums(kind, list(distinct.values()), self.width, 1)
        sums = Rows.of_sums(kind, [columns[arcs] for _, arcs in cuts], self.width, 0)
        served = [self.demand_column[[v]] for v, _ in cuts]
        return Rows.of(kind, sums.matrix - Rows.of_sums(kind, served, self.width, 0).matrix, 0)


@kernel
def _network(n: int, edges: Ints, capacity: Floats, flip: int) -> FlowNetwork:
    """Arc a of the network has the capacity of arc a ^ flip, so flip = 1 reverses the graph."""
    return flow_network(n, edges, capacity[flip::2].copy(), capacity[1 - flip :: 2].copy())


@kernel
def _support(n: int, edges: Ints, x: Floats, flip: int) -> FlowNetwork:
    kept, capacity, size = np.empty_like(edges), np.empty(len(x)), 0
    for e in range(len(edges)):
        if x[2 * e] + x[2 * e + 1] > SUPPORT:
            kept[size, 0], kept[size, 1] = edges[e, 0], edges[e, 1]
            capacity[2 * size], capacity[2 * size + 1] = x[2 * e], x[2 * e + 1]
            size += 1
    return _network(n, kept[:size], capacity[: 2 * size], flip)


@kernel
def _entering(edges: Ints, live: Bools, inside: Bools, flip: int, without: int) -> Ints:
    """The live arcs into a set, or with flip = 1 out of it, that do not touch a node."""
    arcs, size = np.empty(len(edges), np.int64), 0
    for e in range(len(edges)):
        a, b = edges[e, 0], edges[e, 1]
        arc = (2 * e + inside[a]) ^ flip
        if inside[a] != inside[b] and live[arc] and a != without and b != without:
            arcs[size] = arc
            size += 1
    return arcs[:size].copy()


@kernel
def _path_cuts(
    n: int,
    edges: Ints,
    x: Floats,
    live: Bools,
    demand: Floats,
    root: int,
    customers: Ints,
    flip: int,
    nested: int,
) -> list[Cut]:
    """Nested minimum cuts of few arcs, each from the customer's side and from the root's."""
    cuts = [(0, customers) for _ in range(0)]
    support = _support(n, edges, x, flip)
    creeping = _network(n, edges, x + CREEP * live, flip)
    for v in customers:
        wanted = demand[v] - VIOLATION
        if wanted <= 0 or max_flow(support, root, v, wanted) >= wanted - SUPPORT:
            continue
        flow = max_flow(creeping, root, v, wanted)
        if flow >= wanted - SUPPORT:
            cuts.append((v, _entering(edges, live, sink_side(support, v), flip, -1)))
            continue
        for _ in range(nested):
            near = _entering(edges, live, sink_side(creeping, v), flip, -1)
            far = _entering(edges, live, ~source_side(creeping, root), flip, -1)
            cuts.append((v, near))
            if not np.array_equal(near, far):
                cuts.append((v, far))
            for arc in near:
                creeping.residual[arc ^ flip] += 1
            flow += push_flow(creeping, root, v, wanted - flow)
            if flow >= wanted - SUPPORT or len(near) == 0:
                break
    return cuts


@kernel
def _node_cuts(
    n: int,
    edges: Ints,
    x: Floats,
    live: Bools,
    demand: Floats,
    root: int,
    customers: Ints,
    through: Floats,
) -> list[Cut]:
    """For each node w, cuts of G - w where the two paths of a customer carry too little.

    Each path loses at most `through[w]`, so that must be over half of the customer's demand.
    """
    cuts = [(0, customers) for _ in range(0)]
    forward, backward = _support(n, edges, x, 0), _support(n, edges, x, 1)
    for w in range(n):
        if through[w] <= VIOLATION:
            continue
        for v in customers:
            wanted = demand[v] - VIOLATION
            if v == w or wanted <= 0 or 2 * through[w] <= demand[v] + VIOLATION:
                continue
            flow = _flow_without(forward, w, root, v, wanted)
            if flow + _flow_without(backward, w, root, v, wanted - flow) < wanted - SUPPORT:
                into = _entering(edges, live, sink_side(forward, v), 0, w)
                out = _entering(edges, live, sink_side(backward, v), 1, w)
                cuts.append((v, np.concatenate((into, out))))
    return cuts


@inner_kernel
def _flow_without(network: FlowNetwork, w: int, source: int, sink: int, limit: float) -> float:
    for arc in range(len(network.capacity)):
        network.residual[arc] = network.capacity[arc]
    for slot in range(network.start[w], network.start[w + 1]):
        network.residual[network.arcs[slot]] = 0.0
    return push_flow(network, source, sink, limit)
