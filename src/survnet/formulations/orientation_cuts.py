"""Separation of the directed cuts of Chimani, Kandyba, Ljubić and Mutzel (2010), section 6.

In an oriented network the root reaches every customer (forward cuts), those that need two paths
reach the root again (backward cuts), and one of the two paths survives any node (node cuts).
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from survnet.graph.arrays import Bools, Floats, Ints, components
from survnet.graph.flows import (
    FlowNetwork,
    flow_network,
    max_flow,
    push_flow,
    sink_side,
    source_side,
)
from survnet.mip.rows import Rows
from survnet.runtime.deadline import checkpoint, time_is_up
from survnet.runtime.jit import inner_kernel, kernel
from survnet.tolerances import CREEP, SUPPORT, VIOLATION

DENSE = 50  # live links for each node, beyond which flows stay on the point's support
# A round that has found a cut ends once its cuts have so many arcs, or it has scanned so many.
MOST_ENTRIES = 2_000_000
MOST_WORK = 100_000_000

Cut = tuple[int, Ints]
"""A customer, and the arcs that must carry its demand."""


@dataclass(frozen=True)
class OrientationCuts:
    """A separator for models whose columns 2e and 2e + 1 are edge e forwards and backwards.

    It may leave violated cuts for the next round, but finds one if there is any.

    Attributes:
        reached, returning: The nodes that need a path from the root, and one back as well.
        can_fail: The nodes that the two paths must not share.
        demand_column: Per node, the column that says whether it is served; by default all are.
        nested: How many arc-disjoint cuts to take for one path. With 0, and on dense graphs, it is
            one cut of the point's support, which also serves the other customers behind it.
        exhaustive: Whether to look for node cuts at all nodes if the busy ones have none. The
            busy ones are enough to keep the undirected network feasible.
        symmetric: Whether every point has the same value on both arcs of an edge.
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
    symmetric: bool = False

    def __call__(self, point: Floats, live: Ints) -> list[Rows]:
        demand = np.ones(self.n) if self.demand_column is None else point[self.demand_column]
        x = point[: 2 * len(self.edges)].clip(0)
        is_live = np.zeros(self.width, bool)
        is_live[live] = True
        used = np.flatnonzero(is_live[: len(x) : 2] | is_live[1 : len(x) : 2])
        columns = self._arcs[used].ravel()
        graph = self.n, self.edges[used], x[columns], is_live[columns], demand, self.root
        nested = 0 if len(used) > DENSE * self.n else self.nested
        paths = [
            self._rows(kind, _path_cuts(*graph, customers, flip, nested), columns)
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
        cuts = _node_cuts(*graph, self.returning, through * busy, self.symmetric, nested == 0)
        if self.exhaustive and not cuts:
            cuts = _node_cuts(*graph, self.returning, through * ~busy, self.symmetric, nested == 0)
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
    if len(customers) == 0:
        return cuts
    support = _support(n, edges, x, flip)
    creeping = _network(n, edges, x + CREEP * live, flip) if nested else support
    # Where whole arcs lead from the root, no flow is needed. That settles an integer point.
    settled = _reached_by_whole_arcs(support, root)
    entries = work = 0
    for v in customers:
        if _round_is_over(len(cuts), entries, work):
            break
        wanted = demand[v] - VIOLATION
        if wanted <= 0 or settled[v]:
            continue
        work += len(support.capacity)
        if max_flow(support, root, v, wanted) >= wanted - SUPPORT:
            continue
        known = len(cuts)
        flow = max_flow(creeping, root, v, wanted) if nested else wanted
        if flow >= wanted - SUPPORT:
            inside = sink_side(support, v)
            cuts.append((v, _entering(edges, live, inside, flip, -1)))
            if nested == 0:
                _settle(settled, inside, demand, v)
        else:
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
        for k in range(known, len(cuts)):
            entries += len(cuts[k][1])
            work += 2 * len(edges)
    return cuts


@inner_kernel
def _round_is_over(cuts: int, entries: int, work: int) -> bool:
    """Never before the first cut, or an infeasible point would pass."""
    checkpoint()
    return cuts > 0 and (entries > MOST_ENTRIES or work > MOST_WORK or time_is_up())


@inner_kernel
def _settle(settled: Bools, inside: Bools, demand: Floats, customer: int) -> None:
    """A customer's cut stands in for those of the nodes inside it that demand no more."""
    for v in range(len(settled)):
        settled[v] |= inside[v] and demand[v] <= demand[customer]


@kernel
def _reached_by_whole_arcs(network: FlowNetwork, root: int) -> Bools:
    for arc in range(len(network.capacity)):
        network.residual[arc] = network.capacity[arc] >= 1 - SUPPORT
    return source_side(network, root)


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
    symmetric: bool,
    sparing: bool,
) -> list[Cut]:
    """For each node w, cuts of G - w where the two paths of a customer carry too little.

    Each path loses at most `through[w]`, so that must be over half of the customer's demand.
    If `sparing`, a customer that is behind another's cut gets none of its own.
    """
    cuts = [(0, customers) for _ in range(0)]
    forward, backward = _support(n, edges, x, 0), _support(n, edges, x, 1)
    # At a symmetric point each path must carry half, so nodes pass together if they are tied by
    # edges that carry half each way.
    ties, tie_count = np.empty_like(edges), 0
    for e in range(len(edges)):
        if symmetric and x[2 * e] >= 0.5 - SUPPORT:
            ties[tie_count, 0], ties[tie_count, 1] = edges[e, 0], edges[e, 1]
            tie_count += 1
    entries = work = 0
    for w in range(n):
        if through[w] <= VIOLATION:
            continue
        group, passed = components(n, ties[:tie_count], w), np.zeros(n)
        settled = np.zeros(n, np.bool_)
        for v in customers:
            wanted = demand[v] - VIOLATION
            if v == w or wanted <= passed[group[v]] or settled[v]:
                continue
            if 2 * through[w] <= demand[v] + VIOLATION:
                continue
            if _round_is_over(len(cuts), entries, work):
                return cuts
            work += 2 * len(forward.capacity)
            flow = _flow_without(forward, w, root, v, wanted)
            if flow + _flow_without(backward, w, root, v, wanted - flow) >= wanted - SUPPORT:
                passed[group[v]] = wanted
                continue
            inside = sink_side(forward, v)
            into = _entering(edges, live, inside, 0, w)
            out = _entering(edges, live, sink_side(backward, v), 1, w)
            cuts.append((v, np.concatenate((into, out))))
            entries += len(into) + len(out)
            work += 2 * len(edges)
            if sparing:
                _settle(settled, inside, demand, v)
    return cuts


@inner_kernel
def _flow_without(network: FlowNetwork, w: int, source: int, sink: int, limit: float) -> float:
    for arc in range(len(network.capacity)):
        network.residual[arc] = network.capacity[arc]
    for slot in range(network.start[w], network.start[w + 1]):
        network.residual[network.arcs[slot]] = 0.0
    return push_flow(network, source, sink, limit)
