"""Forward and backward cuts by flows that stay near their customer.

A customer that has been handled joins the root as a source, as in Hao and Orlin (1994). So the
next flow only has to reach the nearest such customers, and hundreds of flows cost as much as a
few. The arguments are those of `orientation_flows`.
"""

import numpy as np

from survnet.formulations.orientation_flows import MAX_ENTRIES, Cut
from survnet.graph.arrays import Bools, Floats, Ints
from survnet.graph.flows import FlowNetwork, flow_network
from survnet.runtime.deadline import checkpoint, time_is_up
from survnet.runtime.jit import inner_kernel, kernel
from survnet.tolerances import SATURATED, SUPPORT, VIOLATION

SOURCE = -2  # as a node's level
UNSEEN = -1
LARGE_SIDE = 0.02  # of the nodes; around a smaller side, creep flow is local and cheap anyway


@kernel
def local_path_cuts(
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

    Exact if `customers` come by decreasing demand. The first customer of a violated set S demands
    the most in it, and at its turn no source lies in S, so its flow is too small.
    Creep flow and nested cuts are as in `path_cuts`.
    """
    cuts = [(0, customers) for _ in range(0)]  # an empty list whose type numba can tell
    network = flow_network(n, edges, x[direction::2].copy(), x[1 - direction :: 2].copy())
    start, arcs, head, capacity, residual, level, _, queue = network
    support_end = _put_support_first(network)
    for v in range(n):
        level[v] = UNSEEN
    level[root] = SOURCE
    path = np.empty(n, np.int64)
    source_side = np.empty(n, np.int64)
    is_touched = np.zeros(n, np.bool_)  # the nodes whose arcs have a changed residual
    cut = np.empty(len(x), np.int64)
    entries = 0
    for v in customers:
        if len(cuts) and (entries > MAX_ENTRIES or time_is_up()):
            break
        wanted = demand[v] - VIOLATION
        if wanted <= 0:
            continue
        missing = wanted
        # The first flow is on the point alone. Creep flow may replace its cut by a sparser one.
        queue[0] = v
        size = 1
        for attempt in range(nested + 1):
            end, extra = (start[1:], creep) if attempt > 0 else (support_end, 0.0)
            # Creep flow is far too small to change the sources' side, so that can be contracted.
            reached = 0
            if attempt == 1 and size > LARGE_SIDE * n:
                reached = _extend_sources(network, support_end, source_side)
            missing, size = _pull_flow(network, end, size, missing, extra, is_touched, path)
            for u in source_side[:reached]:
                level[u] = UNSEEN
            if missing <= SUPPORT:
                break
            count = 0
            for u in queue[:size]:
                for slot in range(start[u], start[u + 1]):
                    entering = arcs[slot] ^ 1
                    if level[head[arcs[slot]]] < 0 and unfixed[entering ^ direction]:
                        cut[count] = entering ^ direction
                        count += 1
                        if attempt > 0:
                            residual[entering] += 1
                            is_touched[u] = True
            for u in queue[:size]:
                level[u] = UNSEEN
            if attempt == 1:
                cuts.pop()
            cuts.append((v, cut[:count].copy()))
            entries += count
            if count == 0:
                break

        level[v] = SOURCE
        if attempt == 0:
            continue  # the flow may stay, as it now runs between sources and changes no cut's value
        for u in range(n):
            if is_touched[u]:
                is_touched[u] = False
                for arc in arcs[start[u] : start[u + 1]]:
                    residual[arc] = capacity[arc]
                    residual[arc ^ 1] = capacity[arc ^ 1]
    return cuts


@kernel
def _put_support_first(network: FlowNetwork) -> Ints:
    """Sort the arcs at each node: first those of edges with a capacity. Returns where these end."""
    start, arcs, _, capacity, _, _, _, _ = network
    end = start[:-1].copy()
    for v in range(len(end)):
        for slot in range(start[v], start[v + 1]):
            arc = arcs[slot]
            if capacity[arc] + capacity[arc ^ 1] > SATURATED:
                arcs[slot], arcs[end[v]] = arcs[end[v]], arc
                end[v] += 1
    return end


@inner_kernel
def _extend_sources(network: FlowNetwork, end: Ints, reached: Ints) -> int:
    """Make sources of all that the sources reach. Lists them in `reached`, and says how many."""
    start, arcs, head, _, residual, level, _, _ = network
    size = done = 0
    for source in range(len(level)):
        v = source
        while level[v] == SOURCE:
            for slot in range(start[v], end[v]):
                u = head[arcs[slot]]
                if level[u] != SOURCE and residual[arcs[slot]] > SATURATED:
                    level[u] = SOURCE
                    reached[size] = u
                    size += 1
            if done == size:
                break
            v = reached[done]
            done += 1
    return size


@inner_kernel
def _pull_flow(
    network: FlowNetwork,
    end: Ints,
    sinks: int,
    missing: float,
    extra: float,
    is_touched: Bools,
    path: Ints,
) -> tuple[float, int]:
    """Bring `missing` more from the sources to queue[:sinks], with `extra` on each capacity.

    It uses the arcs of v up to end[v]. Returns what is still missing, and a size. If flow is
    missing, queue[:size] is the sinks' side of a minimum cut, and the caller must reset those
    nodes' levels to UNSEEN.

    This is Dinic's algorithm, run from the sinks. Each breadth-first search visits twice as many
    nodes as it needed to reach a source, and the blocking flow takes from all that it has reached.
    """
    start, arcs, head, _, residual, level, cursor, queue = network
    while True:
        checkpoint()
        for v in queue[:sinks]:
            level[v] = 0
        size, done = sinks, 0
        last = len(queue) + 1
        while done < min(size, last):
            v = queue[done]
            done += 1
            cursor[v] = start[v]
            for slot in range(start[v], end[v]):
                u = head[arcs[slot]]
                if level[u] < 0 and residual[arcs[slot] ^ 1] + extra > SATURATED:
                    if level[u] == SOURCE:
                        last = min(last, 2 * size, len(queue))
                    else:
                        level[u] = level[v] + 1
                        cursor[u] = end[u]
                        queue[size] = u
                        size += 1
        if last > len(queue):
            return missing, size

        v, depth, sinks_done = queue[0], 0, 0
        while missing > SUPPORT:
            if level[v] == SOURCE:  # augment, and go back to the first saturated arc
                amount = missing
                for step in range(depth):
                    amount = min(amount, residual[path[step]] + extra)
                missing -= amount
                for step in range(depth - 1, -1, -1):
                    arc = path[step]
                    residual[arc] -= amount
                    residual[arc ^ 1] += amount
                    is_touched[head[arc]] = True
                    if residual[arc] + extra <= SATURATED:
                        v, depth = head[arc], step
            elif cursor[v] < end[v]:  # advance
                u, arc = head[arcs[cursor[v]]], arcs[cursor[v]] ^ 1
                is_next = level[u] == SOURCE or (level[u] == depth + 1 and cursor[u] < end[u])
                if is_next and residual[arc] + extra > SATURATED:
                    path[depth] = arc
                    v, depth = u, depth + 1
                else:
                    cursor[v] += 1
            elif depth == 0:  # go on with the next sink, until the flow is blocking
                sinks_done += 1
                if sinks_done == sinks:
                    break
                v = queue[sinks_done]
            else:  # retreat from a dead end
                depth -= 1
                v = head[path[depth]]
        for v in queue[:size]:
            level[v] = UNSEEN
        if missing <= SUPPORT:
            return missing, 0
