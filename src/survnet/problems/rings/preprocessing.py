"""G_K, the restriction of a graph to the links that lie on a short ring."""

from bisect import bisect_left

import numpy as np

from survnet.errors import InfeasibleError
from survnet.graph.arrays import Floats, Ints, adjacency, components
from survnet.graph.blocks import blocks, is_one_block
from survnet.graph.jit import kernel
from survnet.graph.paths import shortest_paths
from survnet.problems.rings.instance import RingsInstance


def restrict(instance: RingsInstance) -> RingsInstance:
    _require_two_connected(instance)
    ring = shortest_rings(instance.n, instance.ends, instance.length)

    def suffices(limit: float) -> bool:
        ends = instance.ends[ring <= limit]
        return len(np.unique(ends)) == instance.n and is_one_block(instance.n, ends)

    if suffices(instance.limit):
        return instance.keeping(ring <= instance.limit)
    lengths = np.unique(ring).tolist()
    least = float(f"{lengths[bisect_left(lengths, True, key=suffices)]:.12g}")
    u, v = (instance.nodes[w] for w in instance.ends[np.abs(ring - least).argmin()])
    raise InfeasibleError(
        f"the rings are too short; the smallest K that works is {least:.12g}, "
        f"which link {u!r}-{v!r} needs",
        {"smallest_max_ring": int(least) if least.is_integer() else least},
    )


def on_short_rings(instance: RingsInstance, links: Ints) -> Ints:
    ring = shortest_rings(instance.n, instance.ends[links], instance.length[links])
    return links[ring <= instance.limit]


def _require_two_connected(instance: RingsInstance) -> None:
    n, ends, nodes = instance.n, instance.ends, instance.nodes
    if n < 3:
        raise InfeasibleError("no K works: a ring needs three nodes")
    if (label := components(n, ends, -1)).any():
        a, b = nodes[0], nodes[label.argmax()]
        raise InfeasibleError(f"no K works: no links connect node {a!r} to node {b!r}")
    for v in np.flatnonzero(blocks(n, ends).is_cut_vertex)[:1]:
        raise InfeasibleError(f"no K works: the failure of node {nodes[v]!r} splits the network")


@kernel
def shortest_rings(n: int, ends: Ints, length: Floats) -> Floats:
    """The length of each link's shortest ring, for any lengths.

    In the shortest-path tree of a node, each link between two branches closes a ring through the
    first links of both, and the shortest ring through a first link is one of those.
    """
    graph, ring = adjacency(n, ends), np.full(len(ends), np.inf)
    branch, path = np.empty(n, np.int64), np.empty(n, np.int64)
    for source in range(n):
        distance, last = shortest_paths(graph, length, source)
        branch[:] = -1
        for v in range(n):
            size = 0
            while last[v] >= 0 and branch[v] < 0:
                path[size], size = v, size + 1
                v = ends[last[v], 0] + ends[last[v], 1] - v
            for w in path[:size]:
                branch[w] = last[path[size - 1]] if v == source else branch[v]
        for e in range(len(ends)):
            a, b = ends[e, 0], ends[e, 1]
            one, other = e if a == source else branch[a], e if b == source else branch[b]
            if one != other:
                closed = distance[a] + length[e] + distance[b]
                ring[one], ring[other] = min(ring[one], closed), min(ring[other], closed)
    return ring
