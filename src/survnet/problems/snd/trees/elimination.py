"""A tree decomposition of small width, from the minimum fill-in elimination order.

Eliminating a node joins its neighbours to a clique and removes it. The node and those neighbours
form its bag. The bag's parent is that of the neighbour which is eliminated next.
"""

import heapq

import numpy as np

from survnet.graph.arrays import Adjacency, Bools, Ints
from survnet.runtime.deadline import checkpoint
from survnet.runtime.jit import kernel

NONE = -1


@kernel
def elimination_bags(graph: Adjacency, is_terminal: Bools, ties: Ints, max_size: int) -> Ints:
    """A row for each node in the order of elimination: the node, its neighbours, and then NONE.

    The graph must be simple and connected. The permutation `ties` breaks ties, and a terminal comes
    last. There are no rows if the heuristic needs a bag of more than `max_size` nodes.
    """
    n = len(is_terminal)
    neighbours = [list(graph.neighbour[graph.start[v] : graph.start[v + 1]]) for v in range(n)]
    is_marked = np.zeros(n, np.bool_)
    priority = np.empty(n, np.int64)
    heap = [(0, 0) for _ in range(0)]
    for v in range(n):
        priority[v] = _priority(neighbours, v, max_size, is_marked) * n + ties[v]
        heapq.heappush(heap, (priority[v], v))

    bags = np.full((n, max_size), NONE, np.int64)
    terminals_left = 0
    for v in range(n):
        terminals_left += int(is_terminal[v])
    count = 0
    while heap:
        checkpoint()
        key, v = heapq.heappop(heap)
        if key != priority[v] or (is_terminal[v] and terminals_left == 1 and count < n - 1):
            continue
        if len(neighbours[v]) >= max_size:
            break
        priority[v] = NONE
        terminals_left -= int(is_terminal[v])
        bags[count, 0] = v
        for place, w in enumerate(neighbours[v]):
            bags[count, 1 + place] = w
            neighbours[w].remove(v)
            for u in neighbours[v]:
                if u != w and u not in neighbours[w]:
                    neighbours[w].append(u)
        count += 1
        for w in neighbours[v]:
            priority[w] = _priority(neighbours, w, max_size, is_marked) * n + ties[w]
            heapq.heappush(heap, (priority[w], w))
    return bags if count == n else bags[:0]


@kernel
def _priority(neighbours: list[list[int]], v: int, max_size: int, is_marked: Bools) -> int:
    """The links that eliminating v would add, and then its degree. Too large a bag comes last."""
    degree = len(neighbours[v])
    if degree >= max_size:
        return max_size**3
    for w in neighbours[v]:
        is_marked[w] = True
    missing = degree * (degree - 1)
    for w in neighbours[v]:
        for u in neighbours[w]:
            missing -= int(is_marked[u])
    for w in neighbours[v]:
        is_marked[w] = False
    return missing // 2 * max_size + degree
