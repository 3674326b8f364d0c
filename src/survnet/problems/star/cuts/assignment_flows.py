"""The maximum flows that find violated assignment cuts. `assignment_cuts` states (A1) and (A2)."""

from typing import NamedTuple

import numpy as np

from survnet.graph.arrays import NO_NODE, Bools, Floats, Ints, find_set
from survnet.graph.flows import FlowNetwork, flow_network, max_flow, source_side
from survnet.runtime.jit import kernel
from survnet.tolerances import DEEP_VIOLATION, SUPPORT


class Support(NamedTuple):
    """The positive part of a point: links with their x, and arcs with their y. h_i is y_ii."""

    links: Ints
    x: Floats
    arcs: Ints
    y: Floats


@kernel
def violated_sets(n: int, support: Support, r: int, u: int) -> tuple[Bools, Ints, Floats]:
    """For each tried node i that has a violated cut: its most violated S, i, and the violation.

    The cut is (A1), with two paths, if u is NO_NODE, and else (A2), with one. In `_network`, the
    cut S between the copies of i and r has capacity

        x(δ(S) in G − u) + paths · y_i(V − S − u) + paths · y_r(S).

    So S is violated by as much as that falls below paths · (y_i(V − u) + y_r(V − u) − 1).
    """
    paths = 2.0 if u == NO_NODE else 1.0
    network, supply = _network(n, support, r, u, paths)
    is_hub = np.zeros(n, np.bool_)
    for arc in range(len(support.arcs)):
        i, j = support.arcs[arc, 0], support.arcs[arc, 1]
        if i == j and support.y[arc] > 1 - SUPPORT:
            is_hub[i] = True
    is_tried = _nodes_to_try(support.links, support.x, is_hub, r, u)

    sides = np.zeros((n, n), np.bool_)
    served_inside = np.empty(n, np.int64)
    violation = np.empty(n)
    count = 0
    in_earlier_cut = np.zeros(n, np.bool_)
    for i in range(n):
        required = supply[i] + supply[r] - paths
        if not is_tried[i] or required <= DEEP_VIOLATION:
            continue
        if is_hub[i] and in_earlier_cut[i]:
            continue  # the hubs in one S would mostly give the same cut again
        shortfall = required - max_flow(network, n + i, n + r, required)
        if shortfall <= DEEP_VIOLATION:
            continue
        side = source_side(network, n + i)
        for v in range(n):
            sides[count, v] = side[v]
            if side[v] and is_hub[i]:
                in_earlier_cut[v] = True
        served_inside[count] = i
        violation[count] = shortfall
        count += 1
    return sides[:count], served_inside[:count], violation[:count]


@kernel
def _network(n: int, support: Support, r: int, u: int, paths: float) -> tuple[FlowNetwork, Floats]:
    """G − u with capacities x and a copy n + i of each node i; and each paths · y_i(V − u).

    A copy feeds each hub j with paths · y_ij, but r's copy is fed by its hubs. These arcs run one
    way, so no flow passes through a copy, and one network serves all i.
    """
    links, x, arcs, y = support
    ends = np.empty((len(links) + len(arcs), 2), np.int64)
    forward = np.zeros(len(ends))
    backward = np.zeros(len(ends))
    for link in range(len(links)):
        i, j = links[link, 0], links[link, 1]
        ends[link, 0], ends[link, 1] = i, j
        if i != u and j != u:
            forward[link] = x[link]
            backward[link] = x[link]
    supply = np.zeros(n)
    for arc in range(len(arcs)):
        i, j = arcs[arc, 0], arcs[arc, 1]
        edge = len(links) + arc
        ends[edge, 0], ends[edge, 1] = n + i, j
        if j == u:
            continue
        supply[i] += paths * y[arc]
        if i == r:
            backward[edge] = paths * y[arc]
        else:
            forward[edge] = paths * y[arc]
    return flow_network(2 * n, ends, forward, backward), supply


@kernel
def _nodes_to_try(links: Ints, x: Floats, is_hub: Bools, r: int, u: int) -> Bools:
    """The nodes i that get a flow. They are enough to miss no cut at an integer point.

    For (A2) they are the neighbours of u, since each component of G − u has one. For (A1), a hub
    of degree 2 can cross to the other end of a link with x = 1 without raising x(δ(S)), so one
    node stands for a whole path of such hubs.
    """
    n = len(is_hub)
    is_tried = np.zeros(n, np.bool_)
    degree = np.zeros(n)
    for link in range(len(links)):
        for end in range(2):
            v = links[link, end]
            degree[v] += x[link]
            if links[link, 1 - end] == u:
                is_tried[v] = True
    if u == NO_NODE:
        is_tried[:] = True
        path = np.arange(n)  # a union-find forest, of which only the roots are tried
        for link in range(len(links)):
            i, j = links[link, 0], links[link, 1]
            both_of_degree_two = max(degree[i], degree[j]) < 2 + DEEP_VIOLATION
            on_path = is_hub[i] and is_hub[j] and both_of_degree_two and x[link] > 1 - SUPPORT
            if on_path and i != r and j != r:
                kept, merged = find_set(path, i), find_set(path, j)
                if kept != merged:
                    path[merged] = kept
                    is_tried[merged] = False
    is_tried[r] = False
    return is_tried
