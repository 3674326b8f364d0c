"""A changing set of links F, and the test of section 7.1: is F_K two-connected?"""

from typing import NamedTuple

import numpy as np

from survnet.graph.arrays import Bools, Floats, Ints
from survnet.problems.rings.instance import RingsInstance
from survnet.runtime.deadline import checkpoint, time_is_up
from survnet.runtime.jit import inner_kernel

# The rows of `Subgraph.scratch`. One matrix is cheaper to hand to a kernel than many arrays.
NUMBER, LOW, NEXT_NEIGHBOUR, PARENT, PREDECESSOR, QUEUE, IS_QUEUED, REACHED, NEAR = range(9)


class Subgraph(NamedTuple):
    """A set of links F, with workspace for `is_feasible`, so that a test allocates nothing.

    Attributes:
        has: Whether each link is in F.
        neighbours: Those of node v in F are neighbours[v, :degree[v]].
        tests: A single entry, which counts the calls of `is_feasible` and `stays_feasible`.
        ring_seen_in: For each link, the last of those calls that saw it on a short ring.
        distance: Infinite, except during a search for a ring.
        from_move: Infinite, except during `stays_feasible`.
    """

    ends: Ints
    length: Floats
    limit: float
    link_between: Ints
    has: Bools
    neighbours: Ints
    degree: Ints
    tests: Ints
    ring_seen_in: Ints
    scratch: Ints
    distance: Floats
    from_move: Floats


def new_subgraph(instance: RingsInstance, links: Ints) -> Subgraph:
    n, m = instance.n, instance.m
    subgraph = Subgraph(
        ends=instance.ends,
        length=instance.length,
        limit=instance.limit,
        link_between=instance.link_between,
        has=np.zeros(m, bool),
        neighbours=np.zeros((n, n), np.int64),
        degree=np.zeros(n, np.int64),
        tests=np.zeros(1, np.int64),
        ring_seen_in=np.zeros(m, np.int64),
        scratch=np.zeros((NEAR + 1, n + 1), np.int64),
        distance=np.full(n, np.inf),
        from_move=np.full(n, np.inf),
    )
    toggle_all(subgraph, links)
    return subgraph


@inner_kernel
def toggle(subgraph: Subgraph, e: int) -> None:
    """Drop link e if the subgraph has it, and add it otherwise."""
    neighbours, degree = subgraph.neighbours, subgraph.degree
    for side in range(2):
        v, w = subgraph.ends[e, side], subgraph.ends[e, 1 - side]
        if subgraph.has[e]:
            place = 0
            while neighbours[v, place] != w:
                place += 1
            degree[v] -= 1
            neighbours[v, place] = neighbours[v, degree[v]]
        else:
            neighbours[v, degree[v]] = w
            degree[v] += 1
    subgraph.has[e] = not subgraph.has[e]


@inner_kernel
def toggle_all(subgraph: Subgraph, links: Ints) -> None:
    for e in links:
        toggle(subgraph, e)


@inner_kernel
def is_feasible(subgraph: Subgraph) -> bool:
    """Whether F_K, the links of F that lie on a short ring of F, is two-connected (section 7.1)."""
    subgraph.tests[0] += 1
    return _is_two_connected(subgraph, 0, False)


@inner_kernel
def _is_two_connected(subgraph: Subgraph, root: int, has_all_rings: bool) -> bool:
    """Whether F_K is two-connected. The caller may know that F_K = F.

    This is the depth-first search for cut vertices; `number` and `low` are the paper's num and
    inf. It follows only links of F_K, and looks for a link's ring only if the link would matter.
    """
    checkpoint()
    degree = subgraph.degree
    number = subgraph.scratch[NUMBER]  # 0 until the node is visited
    low = subgraph.scratch[LOW]
    parent = subgraph.scratch[PARENT]
    next_neighbour = subgraph.scratch[NEXT_NEIGHBOUR]
    n = len(degree)
    for v in range(n):
        if degree[v] < 2:
            return False
        number[v] = 0
        next_neighbour[v] = 0
    number[root] = low[root] = visited = 1
    parent[root] = -1
    v = root
    while True:
        if next_neighbour[v] == degree[v]:
            if v == root or parent[v] == root:
                return visited == n  # else the root is a cut vertex, or F_K is not connected
            if low[v] >= number[parent[v]]:
                return False  # the parent is a cut vertex
            low[parent[v]] = min(low[parent[v]], low[v])
            v = parent[v]
            continue
        w = subgraph.neighbours[v, next_neighbour[v]]
        next_neighbour[v] += 1
        if w == parent[v] or number[w] >= low[v]:
            continue  # the link cannot lower low[v]
        if not (has_all_rings or _has_short_ring(subgraph, v, w)):
            continue
        if number[w] > 0:
            low[v] = number[w]
        else:
            visited += 1
            number[w] = low[w] = visited
            parent[w] = v
            v = w


@inner_kernel
def stays_feasible(subgraph: Subgraph, toggled: Ints) -> bool:
    """Whether F is two-connected and F_K = F, as they were before these links were toggled.

    A link can have lost its last short ring only if it is within K/2 of a toggled one. Those links
    are tested first, the nearest before the others, since most moves fail there.
    """
    near, from_move = subgraph.scratch[NEAR], subgraph.from_move
    subgraph.tests[0] += 1
    count = 0
    for e in toggled:
        for side in range(2):
            v = subgraph.ends[e, side]
            if from_move[v] > 0:
                near[count], from_move[v] = v, 0.0
                count += 1
    has_rings = True
    done = 0
    while has_rings and done < count:  # Dijkstra's algorithm, on few nodes
        for place in range(done + 1, count):
            if from_move[near[place]] < from_move[near[done]]:
                near[place], near[done] = near[done], near[place]
        v = near[done]
        done += 1
        for place in range(subgraph.degree[v]):
            w = subgraph.neighbours[v, place]
            has_rings = has_rings and _has_short_ring(subgraph, v, w)
            farther = from_move[v] + subgraph.length[subgraph.link_between[v, w]]
            if farther < from_move[w] and 2 * farther <= subgraph.limit:
                if from_move[w] == np.inf:
                    near[count] = w
                    count += 1
                from_move[w] = farther
    for place in range(count):
        from_move[near[place]] = np.inf
    return has_rings and _is_two_connected(subgraph, near[0], True)


@inner_kernel
def drop_ringless_links(subgraph: Subgraph) -> None:
    """Replace F by F_K."""
    subgraph.tests[0] += 1
    for e in range(len(subgraph.has)):
        if subgraph.has[e] and not _has_short_ring(
            subgraph, subgraph.ends[e, 0], subgraph.ends[e, 1]
        ):
            toggle(subgraph, e)


@inner_kernel
def _has_short_ring(subgraph: Subgraph, v: int, w: int) -> bool:
    is_seen = subgraph.ring_seen_in[subgraph.link_between[v, w]] == subgraph.tests[0]
    return is_seen or _find_short_ring(subgraph, v, w)


@inner_kernel
def _find_short_ring(subgraph: Subgraph, v: int, w: int) -> bool:
    """Whether link v-w lies on a short ring of F. If so, mark the ring's links as seen.

    A label-correcting search from v, which ends at the first path to w that is short enough.
    Each `distance` includes the length of v-w, so that of w is the ring's.
    """
    checkpoint()
    length, limit, link_between = subgraph.length, subgraph.limit, subgraph.link_between
    distance = subgraph.distance
    predecessor = subgraph.scratch[PREDECESSOR]
    queue = subgraph.scratch[QUEUE]  # circular, with n + 1 places
    is_queued = subgraph.scratch[IS_QUEUED]
    reached = subgraph.scratch[REACHED]
    n = len(distance)

    distance[v] = length[link_between[v, w]]
    queue[0] = reached[0] = v
    reached_count = 1
    head, tail = 0, 1
    while head != tail and distance[w] > limit:
        node = queue[head]
        head = head + 1 if head < n else 0
        is_queued[node] = False
        for place in range(subgraph.degree[node]):
            neighbour = subgraph.neighbours[node, place]
            farther = distance[node] + length[link_between[node, neighbour]]
            if farther >= distance[neighbour] or farther > limit:
                continue
            if node == v and neighbour == w:
                continue
            if distance[neighbour] == np.inf:
                reached[reached_count] = neighbour
                reached_count += 1
            distance[neighbour] = farther
            predecessor[neighbour] = node
            if not is_queued[neighbour]:
                is_queued[neighbour] = True
                queue[tail] = neighbour
                tail = tail + 1 if tail < n else 0
    has_ring = distance[w] <= limit

    # Most searches stay local, so clearing all nodes would cost more than they do.
    for place in range(reached_count):
        distance[reached[place]] = np.inf
        is_queued[reached[place]] = False
    if has_ring:
        subgraph.ring_seen_in[link_between[v, w]] = subgraph.tests[0]
        node = w
        while node != v:
            subgraph.ring_seen_in[link_between[node, predecessor[node]]] = subgraph.tests[0]
            node = predecessor[node]
    return bool(has_ring)


@inner_kernel
def prune(subgraph: Subgraph, order: Ints) -> None:
    """Remove each link in `order` if the subgraph stays feasible without it, until time is up."""
    for e in order:
        if time_is_up():
            return
        u, v = subgraph.ends[e, 0], subgraph.ends[e, 1]
        if subgraph.has[e] and subgraph.degree[u] > 2 and subgraph.degree[v] > 2:
            toggle(subgraph, e)
            if not is_feasible(subgraph):
                toggle(subgraph, e)
