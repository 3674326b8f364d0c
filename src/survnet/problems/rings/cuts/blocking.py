"""Blocking inequalities. They hold for networks whose links all lie on short rings."""

import numpy as np

from survnet.graph.arrays import Adjacency, Bools, Floats, Ints, adjacency
from survnet.problems.rings.cuts.rows import DenseRows, may_share_a_ring
from survnet.runtime.deadline import checkpoint
from survnet.runtime.jit import inner_kernel, kernel
from survnet.tolerances import DEEP_VIOLATION


@kernel
def blocking_inequalities(
    n: int,
    ends: Ints,
    length: Floats,
    distance: Floats,
    limit: float,
    x: Floats,
    by_decreasing_x: Ints,
    max_rows: int,
) -> DenseRows:
    """Separate x(S) ≥ x_e, where S ⊆ E - e meets every short ring through the link e.

    Not in the paper. Exact on integer points, and a heuristic on others.

    The other links are admitted one by one, by decreasing x. A link that would close a short ring
    through e goes to S instead. So the admitted links never hold such a ring.
    """
    graph = adjacency(n, ends)
    rows = np.zeros((min(len(ends), max_rows), len(ends)))
    count = 0
    admitted_for = np.full(len(ends), -1, np.int64)  # the last e that admitted each link
    from_i = np.empty(n)  # the distances from the ends of e = {i, j}, over admitted links
    from_j = np.empty(n)
    blockers = np.empty(len(ends), np.int64)  # S
    queue = np.empty(n + 1, np.int64)
    is_queued = np.zeros(n, np.bool_)
    for e in by_decreasing_x:
        if x[e] <= DEEP_VIOLATION or count == max_rows:
            break
        checkpoint()
        from_i[:] = np.inf
        from_j[:] = np.inf
        from_i[ends[e, 0]] = 0.0
        from_j[ends[e, 1]] = 0.0
        radius = limit - length[e]  # the longest path that closes a short ring with e
        blocker_count = 0
        left_side = 0.0
        for f in by_decreasing_x:
            if f == e or not may_share_a_ring(ends, length, distance, limit, e, f):
                continue
            u, v = ends[f, 0], ends[f, 1]
            if min(from_i[u] + from_j[v], from_i[v] + from_j[u]) + length[f] <= radius:
                blockers[blocker_count] = f
                blocker_count += 1
                left_side += x[f]
                if left_side >= x[e] - DEEP_VIOLATION:
                    break
                continue
            admitted_for[f] = e
            if abs(from_i[u] - from_i[v]) > length[f]:
                _shorten(from_i, u, v, graph, length, admitted_for, e, radius, queue, is_queued)
            if abs(from_j[u] - from_j[v]) > length[f]:
                _shorten(from_j, u, v, graph, length, admitted_for, e, radius, queue, is_queued)
        if left_side < x[e] - DEEP_VIOLATION:
            for f in blockers[:blocker_count]:
                rows[count, f] = 1
            rows[count, e] = -1
            count += 1
    return rows[:count], np.zeros(count)


@inner_kernel
def _shorten(
    distance: Floats,
    u: int,
    v: int,
    graph: Adjacency,
    length: Floats,
    admitted_for: Ints,
    e: int,
    radius: float,
    queue: Ints,
    is_queued: Bools,
) -> None:
    """Make `distance` exact again, up to `radius`, after the link u-v was admitted for e.

    A label-correcting search from the nearer end. The queue is circular, with n + 1 places.
    """
    checkpoint()
    n = len(distance)
    queue[0] = u if distance[u] < distance[v] else v
    head, tail = 0, 1
    while head != tail:
        node = queue[head]
        head = head + 1 if head < n else 0
        is_queued[node] = False
        for slot in range(graph.start[node], graph.start[node + 1]):
            f = graph.edge[slot]
            if admitted_for[f] != e:
                continue
            neighbour = graph.neighbour[slot]
            farther = distance[node] + length[f]
            if farther < distance[neighbour] and farther <= radius:
                distance[neighbour] = farther
                if not is_queued[neighbour]:
                    is_queued[neighbour] = True
                    queue[tail] = neighbour
                    tail = tail + 1 if tail < n else 0
