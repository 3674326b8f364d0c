"""Separation of the directed cuts of Chimani, Kandyba, Ljubić and Mutzel (2010), section 6.

In an oriented network the root r reaches every customer v, those that need two paths reach the
root again, and one of the two paths survives any node w. For sets that hold v but not r:

    forward cuts   x(δ⁻(S)) ≥ y_v                           (10), with prizes (16)
    backward cuts  x(δ⁺(S)) ≥ y_v                           (11), with prizes (17)
    node cuts      x(δ⁻(S1)) + x(δ⁺(S2)) ≥ y_v  in G - w    (12), with prizes (18)

Without prizes every customer is served, and y_v is 1.
"""

import zlib
from dataclasses import dataclass
from functools import cached_property
from itertools import chain

import numpy as np

from survnet.formulations.orientation_flows import Cut, node_cuts, path_cuts
from survnet.formulations.orientation_local import local_path_cuts
from survnet.graph.arrays import Bools, Floats, Ints
from survnet.graph.flows import BACKWARD, FORWARD
from survnet.mip.rows import Rows
from survnet.runtime.parallel_loop import parallel_map, shares_of
from survnet.tolerances import CREEP, VIOLATION

# Creep flow gives sparser cuts, but runs over all unfixed edges and not just the point's support.
# On denser graphs than this, the slower flows are not worth it.
MAX_EDGES_PER_NODE_FOR_CREEP = 50


@dataclass(frozen=True)
class OrientationCuts:
    """A separator for models whose columns 2e and 2e + 1 are edge e forwards and backwards.

    Exact: it may leave violated cuts for the next round, but finds one if there is any.

    Attributes:
        reached, returning: The nodes that need a path from the root, and one back as well.
        can_fail: The nodes that the two paths must not share.
        width: The number of columns of the model.
        demand_column: Per node, the column of y_v; by default all nodes are served.
        nested: How many arc-disjoint cuts to take for one path. With 0, and on dense graphs, it is
            one cut of the point's support, which also serves the other customers behind it.
        creep: The extra capacity by which nested cuts prefer few arcs. With 0 they do not.
        exhaustive: Whether to look for node cuts at all nodes if those with a throughput above 1
            have none. The latter are enough to keep the undirected network feasible.
        symmetric: Whether every point has the same value on both arcs of an edge.
        local: Whether flows start at the customers already handled, as well as at the root.
            That is much faster with many customers, and gives no back cuts.
        min_violation: Cuts that are violated by less are not looked for.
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
    creep: float = CREEP
    exhaustive: bool = True
    symmetric: bool = False
    local: bool = False
    min_violation: float = VIOLATION

    def __call__(self, point: Floats, unfixed_columns: Ints) -> list[Rows]:
        """Violated forward and backward cuts or, if there are none, violated node cuts."""
        x = point[: 2 * len(self.edges)].clip(0)
        demand = np.ones(self.n) if self.demand_column is None else point[self.demand_column]
        demand -= self.min_violation - VIOLATION  # the flows allow for the latter

        # The flows run on the edges that have an unfixed arc.
        is_unfixed = np.zeros(self.width, bool)
        is_unfixed[unfixed_columns] = True
        open_edges = np.flatnonzero(is_unfixed[0 : len(x) : 2] | is_unfixed[1 : len(x) : 2])
        columns = self._columns_of_edge[open_edges].ravel()
        graph = self.n, self.edges[open_edges], x[columns], is_unfixed[columns], demand, self.root
        nested = 0 if len(open_edges) > MAX_EDGES_PER_NODE_FOR_CREEP * self.n else self.nested

        def cuts_for(customers: Ints, direction: int) -> list[Cut]:
            if self.local:
                customers = by_decreasing_demand(customers, demand, x)
                return local_path_cuts(*graph, customers, direction, nested, self.creep)
            return path_cuts(*graph, customers, direction, nested, self.creep)

        tasks = [(self.reached, FORWARD), (self.returning, BACKWARD)]
        work = len(columns) * min(len(self.reached), len(self.returning))
        found = parallel_map(lambda task: cuts_for(*task), tasks, work)
        forward = self._rows("forward", found[0], columns)
        backward = self._rows("backward", found[1], columns)
        if forward or backward:
            return [forward, backward]

        throughput = self._throughput(x)

        def node_cuts_at(nodes: Bools) -> list[Cut]:
            failing = np.flatnonzero(nodes & (throughput > VIOLATION))
            count = len(shares_of(len(failing), len(failing) * len(columns)))
            shares = [failing[k::count] for k in range(count)]
            return list(chain.from_iterable(parallel_map(node_cuts_of_share, shares)))

        def node_cuts_of_share(failing: Ints) -> list[Cut]:
            their_throughput = np.zeros(self.n)
            their_throughput[failing] = throughput[failing]
            one_cut_per_set = nested == 0
            return node_cuts(
                *graph, self.returning, their_throughput, self.symmetric, one_cut_per_set
            )

        # A node on both paths has two arcs in and two out, so the paper tries such nodes first.
        is_above_one = throughput > 1 + VIOLATION
        cuts = node_cuts_at(is_above_one)
        if self.exhaustive and not cuts:
            cuts = node_cuts_at(~is_above_one)
        return [self._rows("node", cuts, columns)]

    @cached_property
    def _columns_of_edge(self) -> Ints:
        return np.arange(2 * len(self.edges)).reshape(-1, 2)

    def _throughput(self, x: Floats) -> Floats:
        """min(x(δ⁺(w)), x(δ⁻(w))) at each node w that can fail, and 0 at the others."""
        tails = self.edges.ravel()
        x_of_reverse_arc = x.reshape(-1, 2)[:, ::-1].ravel()
        outflow = np.bincount(tails, x, self.n)
        inflow = np.bincount(tails, x_of_reverse_arc, self.n)
        throughput = np.where(self.can_fail, np.minimum(outflow, inflow), 0.0)
        throughput[self.root] = 0
        return throughput

    def _rows(self, kind: str, cuts: list[Cut], columns: Ints) -> Rows:
        """x(arcs) ≥ 1 once for each set of arcs or, with prizes, x(arcs) - y_v ≥ 0."""
        if self.demand_column is None:
            distinct = {arcs.tobytes(): columns[arcs] for _, arcs in cuts}
            return Rows.of_sums(kind, list(distinct.values()), self.width, lower=1)
        arc_columns = [columns[arcs] for _, arcs in cuts]
        demand_columns = [self.demand_column[[customer]] for customer, _ in cuts]
        x_of_arcs = Rows.of_sums(kind, arc_columns, self.width, 0).matrix
        y_of_customer = Rows.of_sums(kind, demand_columns, self.width, 0).matrix
        return Rows.of(kind, x_of_arcs - y_of_customer, lower=0)


def by_decreasing_demand(customers: Ints, demand: Floats, x: Floats) -> Ints:
    """Ties are broken at random, which spreads the sources. The point is the seed."""
    shuffled = np.random.default_rng(zlib.crc32(x.tobytes())).permutation(customers)
    return shuffled[np.argsort(-demand[shuffled], kind="stable")]
