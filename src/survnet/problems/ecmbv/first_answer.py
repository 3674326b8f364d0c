"""A network and a bound in linear time, for a search that is stopped early."""

import numpy as np

from survnet.graph.arrays import Adjacency, Bools, Ints, adjacency
from survnet.graph.jit import kernel
from survnet.problems.branch_vertices import block_counts, degrees
from survnet.problems.definition import FirstAnswer
from survnet.problems.ecmbv.instance import EcmbvInstance, describe


def first_answer(instance: EcmbvInstance) -> FirstAnswer:
    """It has a design whenever there is one.

    A cut vertex must branch, and so must a node with three neighbours that have only two links.
    """
    links, (n, ends) = quick_network(instance), (instance.n, instance.ends)
    if links is None:
        return FirstAnswer(bound=0.0)
    has_no_choice = degrees(n, ends) == 2
    needed = ends[has_no_choice[ends[:, 0]] | has_no_choice[ends[:, 1]]]
    bound = np.count_nonzero((block_counts(n, ends) > 1) | (degrees(n, needed) > 2))
    return FirstAnswer(describe(instance, links), instance.priced(links)[1], float(bound))


def quick_network(instance: EcmbvInstance) -> Ints | None:
    kept, is_feasible = _deep_tree_with_returns(adjacency(instance.n, instance.ends))
    return np.flatnonzero(kept) if is_feasible else None


@kernel
def _deep_tree_with_returns(graph: Adjacency) -> tuple[Bools, bool]:
    """A depth-first tree and, where a tree link would be a bridge, the link that returns highest.

    The search goes on to the neighbour with the fewest unvisited neighbours, so that its paths
    are long and leave few nodes stranded. On a complete graph the result is one cycle.
    """
    start, neighbour, edge = graph
    n = len(start) - 1
    kept, cursor, unvisited = np.zeros(len(edge) // 2, np.bool_), start.copy(), np.diff(start)
    depth, entry = np.full(n, -1, np.int64), np.full(n, -1, np.int64)
    # The least depth that a node's subtree returns to: by any link, by which one, by a kept link.
    reach, by_link, kept_reach = np.full(n, n), np.full(n, -1, np.int64), np.full(n, n)
    path, level, visited = np.empty(n, np.int64), 0, 0
    path[0] = unvisited.argmin()
    while level >= 0:
        v, onward = path[level], -1
        if depth[v] < 0:
            depth[v] = level
            visited += 1
            for slot in range(start[v], start[v + 1]):
                w = neighbour[slot]
                unvisited[w] -= 1
                if depth[w] < 0:
                    if onward < 0 or unvisited[w] < unvisited[neighbour[onward]]:
                        onward = slot
                elif edge[slot] != entry[v] and depth[w] < reach[v]:
                    reach[v], by_link[v] = depth[w], edge[slot]
        while onward < 0 and cursor[v] < start[v + 1]:
            if depth[neighbour[cursor[v]]] < 0:
                onward = cursor[v]
            cursor[v] += 1
        if onward >= 0:
            level += 1
            path[level], entry[neighbour[onward]] = neighbour[onward], edge[onward]
            kept[edge[onward]] = True
            continue

        level -= 1
        if level < 0:
            break
        if reach[v] > level:
            return kept, False
        if kept_reach[v] > level:
            kept[by_link[v]], kept_reach[v] = True, reach[v]
        above = path[level]
        kept_reach[above] = min(kept_reach[above], kept_reach[v])
        if reach[v] < reach[above]:
            reach[above], by_link[above] = reach[v], by_link[v]
    return kept, visited == n
