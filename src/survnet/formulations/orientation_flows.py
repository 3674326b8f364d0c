"""The maximum flows that find violated directed cuts. `orientation_cuts` makes rows of them.

The kernels here take the same first arguments:

    n, edges  the graph; edge e is arc 2e forwards and arc 2e + 1 backwards
    x         the point's value on each arc
    unfixed   the arcs that are not fixed at zero; a cut lists no others
    demand    y_v: the extent to which each node is served
    root      the node r that all paths start or end at
"""

import numpy as np

from survnet.graph.arrays import NO_NODE, Bools, Floats, Ints, components
from survnet.graph.cuts import is_crossing
from survnet.graph.flows import (
    BACKWARD,
    FORWARD,
    FlowNetwork,
    flow_network,
    max_flow,
    push_flow,
    sink_side,
    source_side,
)
from survnet.runtime.deadline import checkpoint, time_is_up
from survnet.runtime.jit import inner_kernel, kernel
from survnet.tolerances import SUPPORT, VIOLATION

# A round that has found a cut ends once its cuts have this many arcs, or it has scanned this many.
# Lower values cap the memory and time of a round on very large graphs, but need more rounds.
MAX_ENTRIES = 2_000_000
MAX_WORK = 100_000_000

Cut = tuple[int, Ints]
"""A customer, and the arcs that must carry its demand."""


@kernel
def path_cuts(
    n: int,
    edges: Ints,
    x: Floats,
    unfixed: Bools,
    demand: Floats,
    root: int,
    customers: Ints,
    direction: int,
    nested: int,
    creep: float,
) -> list[Cut]:
    """Sets S with v ∈ S, r ∉ S and x(δ⁻(S)) < y_v or, BACKWARD, x(δ⁺(S)) < y_v.

    Exact, by a maximum flow for each customer v. With `nested` > 0, three devices of Koch and
    Martin (1998) give more and sparser cuts. Creep flow: each arc gets `creep` more capacity, so
    that the minimum cut has few arcs. Back cuts: the cuts nearest to v and to r are both taken.
    Nested cuts: the arcs of a cut are raised by 1 and the flow goes on, up to `nested` times.
    """
    cuts = [(0, customers) for _ in range(0)]  # an empty list whose type numba can tell
    if len(customers) == 0:
        return cuts
    support = _support_network(n, edges, x, direction)
    with_creep = _network(n, edges, x + creep * unfixed, direction) if nested > 0 else support
    residual = with_creep.residual  # numba 0.68 drops an update that is made through the tuple
    # Where arcs of value 1 lead from the root, no flow is needed. An integer point needs no more.
    skip = _reached_by_unit_arcs(support, root)
    entries = 0
    work = 0
    for v in customers:
        if _round_is_over(len(cuts), entries, work):
            break
        wanted = demand[v] - VIOLATION
        if wanted <= 0 or skip[v]:
            continue
        work += len(support.capacity)
        if max_flow(support, root, v, wanted) >= wanted - SUPPORT:
            continue

        first_new_cut = len(cuts)
        flow = max_flow(with_creep, root, v, wanted) if nested > 0 else wanted
        if flow >= wanted - SUPPORT:
            # There is no creep flow, or it hides the violation: take the support's own cut.
            inside = sink_side(support, v)
            cuts.append((v, _cut_arcs(edges, unfixed, inside, direction, NO_NODE)))
            if nested == 0:
                _skip_covered(skip, inside, demand, v)
        else:
            for _ in range(nested):
                smallest_set = sink_side(with_creep, v)
                largest_set = ~source_side(with_creep, root)
                near_customer = _cut_arcs(edges, unfixed, smallest_set, direction, NO_NODE)
                near_root = _cut_arcs(edges, unfixed, largest_set, direction, NO_NODE)
                cuts.append((v, near_customer))
                if not np.array_equal(near_customer, near_root):
                    cuts.append((v, near_root))
                for arc in near_customer:
                    residual[arc ^ direction] += 1
                flow += push_flow(with_creep, root, v, wanted - flow)
                if flow >= wanted - SUPPORT or len(near_customer) == 0:
                    break
        for k in range(first_new_cut, len(cuts)):
            _, arcs = cuts[k]
            entries += len(arcs)
            work += 2 * len(edges)
    return cuts


@kernel
def node_cuts(
    n: int,
    edges: Ints,
    x: Floats,
    unfixed: Bools,
    demand: Floats,
    root: int,
    customers: Ints,
    throughput: Floats,
    symmetric: bool,
    one_cut_per_set: bool,
) -> list[Cut]:
    """Nodes w and sets S1, S2 around a customer v with x(δ⁻(S1)) + x(δ⁺(S2)) < y_v in G - w.

    Exact for the nodes w of positive `throughput`, by two maximum flows for each w and v, if the
    point violates no cut of `path_cuts`. Each of the two flows then loses at most throughput[w]
    with w, so that must be over y_v / 2. With `one_cut_per_set`, a customer inside another's S1
    gets no cut of its own.
    """
    cuts = [(0, customers) for _ in range(0)]  # an empty list whose type numba can tell
    forward = _support_network(n, edges, x, FORWARD)
    backward = _support_network(n, edges, x, BACKWARD)
    # At a symmetric point each of the two flows must carry 1/2. No cut below that separates the
    # ends of an edge with 1/2 each way, so one test serves all nodes that such edges join.
    half_edges = _half_edges(edges, x) if symmetric else np.empty((0, 2), np.int64)
    entries = 0
    work = 0
    for w in range(n):
        if throughput[w] <= VIOLATION:
            continue
        group = components(n, half_edges, w)
        proven_flow = np.zeros(n)  # for each group
        skip = np.zeros(n, np.bool_)
        for v in customers:
            wanted = demand[v] - VIOLATION
            if v == w or wanted <= proven_flow[group[v]] or skip[v]:
                continue
            if 2 * throughput[w] <= demand[v] + VIOLATION:
                continue
            if _round_is_over(len(cuts), entries, work):
                return cuts
            work += 2 * len(forward.capacity)
            flow = _max_flow_without(forward, w, root, v, wanted)
            flow += _max_flow_without(backward, w, root, v, wanted - flow)
            if flow >= wanted - SUPPORT:
                proven_flow[group[v]] = wanted
                continue

            first_set = sink_side(forward, v)
            second_set = sink_side(backward, v)
            entering = _cut_arcs(edges, unfixed, first_set, FORWARD, w)
            leaving = _cut_arcs(edges, unfixed, second_set, BACKWARD, w)
            cuts.append((v, np.concatenate((entering, leaving))))
            entries += len(entering) + len(leaving)
            work += 2 * len(edges)
            if one_cut_per_set:
                _skip_covered(skip, first_set, demand, v)
    return cuts


@kernel
def _network(n: int, edges: Ints, capacity: Floats, direction: int) -> FlowNetwork:
    """The network with a capacity for each arc or, BACKWARD, the one with all arcs reversed."""
    along = capacity[0::2].copy()
    against = capacity[1::2].copy()
    if direction == BACKWARD:
        along, against = against, along
    return flow_network(n, edges, along, against)


@kernel
def _support_network(n: int, edges: Ints, x: Floats, direction: int) -> FlowNetwork:
    """`_network` on only the edges that the point uses."""
    used_edges = np.empty_like(edges)
    capacity = np.empty(len(x))
    count = 0
    for e in range(len(edges)):
        if x[2 * e] + x[2 * e + 1] > SUPPORT:
            used_edges[count, 0] = edges[e, 0]
            used_edges[count, 1] = edges[e, 1]
            capacity[2 * count] = x[2 * e]
            capacity[2 * count + 1] = x[2 * e + 1]
            count += 1
    return _network(n, used_edges[:count], capacity[: 2 * count], direction)


@kernel
def _half_edges(edges: Ints, x: Floats) -> Ints:
    """The ends of the edges whose forward arc has a value of at least 1/2."""
    found = np.empty((len(edges), 2), np.int64)
    count = 0
    for e in range(len(edges)):
        if x[2 * e] >= 0.5 - SUPPORT:
            found[count, 0] = edges[e, 0]
            found[count, 1] = edges[e, 1]
            count += 1
    return found[:count]


@kernel
def _cut_arcs(edges: Ints, unfixed: Bools, inside: Bools, direction: int, without: int) -> Ints:
    """The unfixed arcs of δ⁻(S) or, BACKWARD, of δ⁺(S), in G - without."""
    arcs = np.empty(len(edges), np.int64)
    count = 0
    for e in range(len(edges)):
        if is_crossing(inside, edges[e, 0], edges[e, 1], without):
            entering_arc = 2 * e if inside[edges[e, 1]] else 2 * e + 1
            arc = entering_arc ^ direction
            if unfixed[arc]:
                arcs[count] = arc
                count += 1
    return arcs[:count].copy()


@inner_kernel
def _round_is_over(cut_count: int, entries: int, work: int) -> bool:
    """Never before the first cut, or an infeasible point would pass."""
    checkpoint()
    return cut_count > 0 and (entries > MAX_ENTRIES or work > MAX_WORK or time_is_up())


@inner_kernel
def _skip_covered(skip: Bools, inside: Bools, demand: Floats, customer: int) -> None:
    """A customer's cut also covers the nodes inside it whose demand is no higher."""
    for v in range(len(skip)):
        if inside[v] and demand[v] <= demand[customer]:
            skip[v] = True


@kernel
def _reached_by_unit_arcs(network: FlowNetwork, root: int) -> Bools:
    """The nodes that the root reaches along arcs of value 1."""
    for arc in range(len(network.capacity)):
        is_unit = network.capacity[arc] >= 1 - SUPPORT
        network.residual[arc] = 1.0 if is_unit else 0.0
    return source_side(network, root)


@inner_kernel
def _max_flow_without(network: FlowNetwork, w: int, source: int, sink: int, limit: float) -> float:
    """`max_flow` in G - w: no arc may leave w."""
    for arc in range(len(network.capacity)):
        network.residual[arc] = network.capacity[arc]
    for slot in range(network.start[w], network.start[w + 1]):
        network.residual[network.arcs[slot]] = 0.0
    return push_flow(network, source, sink, limit)
