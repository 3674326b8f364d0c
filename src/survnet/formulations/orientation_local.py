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
    for v in range(n):
        level[v] = UNSEEN
    level[root] = SOURCE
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
        for attempt in range(nested + 1):
            extra = creep if attempt > 0 else 0.0
            missing, size = _pull_flow(network, v, missing, extra, is_touched)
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
        for u in range(n):
            if is_touched[u]:
                is_touched[u] = False
                for arc in arcs[start[u] : start[u + 1]]:
                    residual[arc] = capacity[arc]
                    residual[arc ^ 1] = capacity[arc ^ 1]
    return cuts


@inner_kernel
def _pull_flow(
    network: FlowNetwork, sink: int, missing: float, extra: float, is_touched: Bools
) -> tuple[float, int]:
    """Bring `missing` more from the sources to `sink`, with `extra` more capacity on each arc.

    Returns what is still missing, and a size. If flow is missing, queue[:size] is the sink's side
    of a minimum cut, and the caller must reset those nodes' levels to UNSEEN.
    Each breadth-first search from the sink visits twice as many nodes as it needed to reach a
    source, and augments along the path from every source that it reaches.
    """
    start, arcs, head, _, residual, level, next_arc, queue = network
    while True:
        checkpoint()
        queue[0] = sink
        level[sink] = 0
        size, done = 1, 0
        last = len(queue)
        has_sent = False
        while done < min(size, last) and missing > SUPPORT:
            v = queue[done]
            done += 1
            for slot in range(start[v], start[v + 1]):
                u, arc = head[arcs[slot]], arcs[slot] ^ 1
                if level[u] >= 0 or residual[arc] + extra <= SATURATED:
                    continue
                next_arc[u] = arc
                if level[u] == UNSEEN:
                    level[u] = 0
                    queue[size] = u
                    size += 1
                    continue

                amount = missing
                w = u
                while w != sink and amount > SATURATED:
                    amount = min(amount, residual[next_arc[w]] + extra)
                    w = head[next_arc[w]]
                if amount <= SATURATED:
                    continue
                w = u
                while w != sink:
                    residual[next_arc[w]] -= amount
                    residual[next_arc[w] ^ 1] += amount
                    w = head[next_arc[w]]
                    is_touched[w] = True
                missing -= amount
                last = min(last, 2 * size)
                has_sent = True
        if not has_sent and missing > SUPPORT:
            return missing, size
        for v in queue[:size]:
            level[v] = UNSEEN
        if missing <= SUPPORT:
            return missing, 0
