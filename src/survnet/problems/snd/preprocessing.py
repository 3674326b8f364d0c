"""The feasibility test, and reductions that stay valid under two-connectivity."""

import numpy as np

from survnet.errors import InfeasibleError
from survnet.graph.arrays import Bools, Ints, adjacency
from survnet.graph.blocks import blocks
from survnet.problems.snd.instance import SndInstance
from survnet.problems.snd.service import path_counts
from survnet.runtime.deadline import checkpoint
from survnet.runtime.jit import kernel


def require_feasible(instance: SndInstance) -> SndInstance:
    """The instance itself. The root alone is always a prize-collecting network."""
    paths, nodes = _paths(instance), instance.nodes
    unserved = np.flatnonzero(paths < instance.need)
    if len(unserved) == 0 or instance.collects_prizes:
        return instance
    customer, root = nodes[unserved[0]], nodes[instance.root]
    if paths[unserved[0]] == 0:
        raise InfeasibleError(f"customer {customer!r} cannot be served: no path leads to {root!r}")
    disjoint = "node" if instance.nodes_fail else "link"
    goal = "every other customer of requirement 2" if instance.root_fails else repr(root)
    raise InfeasibleError(
        f"customer {customer!r} cannot be served: it lacks two {disjoint}-disjoint paths to {goal}"
    )


def reduce(instance: SndInstance) -> SndInstance:
    """Drop the nodes that cannot be served, and the blocks that lead to no customer."""
    require_feasible(instance)
    while True:
        checkpoint()
        paths = _paths(instance)
        usable = (paths >= np.maximum(instance.need, 1))[instance.ends].all(axis=1)
        if usable.all():
            break
        instance = instance.keeping(np.asarray(usable))
    block = blocks(instance.n, instance.ends).of_edge
    return instance.keeping(_leads_on(instance.ends, block, instance.need, instance.root))


def _paths(instance: SndInstance) -> Ints:
    failures = instance.nodes_fail, instance.root_fails
    return path_counts(instance.n, instance.ends, instance.need, instance.root, *failures)


@kernel
def _leads_on(ends: Ints, block: Ints, need: Ints, root: int) -> Bools:
    """Any one path from a customer to the root meets all the blocks that its paths can use."""
    start, neighbour, edge = adjacency(len(need), ends)
    order, entry = np.full(len(need), root, np.int64), np.full(len(need), -1, np.int64)
    done, seen = 0, 1
    while done < seen:
        for slot in range(start[order[done]], start[order[done] + 1]):
            w = neighbour[slot]
            if entry[w] < 0 and w != root:
                order[seen], entry[w] = w, edge[slot]
                seen += 1
        done += 1
    below, useful = need.copy(), np.zeros(len(ends), np.bool_)
    for k in range(seen - 1, 0, -1):
        v = order[k]
        if below[v]:
            useful[block[entry[v]]] = True
            below[ends[entry[v], 0] + ends[entry[v], 1] - v] = 1
    kept = np.empty(len(ends), np.bool_)
    for e in range(len(ends)):
        kept[e] = useful[block[e]]
    return kept
