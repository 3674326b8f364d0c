"""The feasibility test, and reductions that stay valid under two-connectivity."""

import numpy as np

from survnet.graph.arrays import Bools, Ints, adjacency
from survnet.graph.blocks import blocks
from survnet.problems.snd.best_effort import infeasibility
from survnet.problems.snd.instance import SndInstance
from survnet.problems.snd.preprocessing.path_counts import paths_to_root
from survnet.runtime.deadline import checkpoint
from survnet.runtime.jit import kernel


def require_feasible(instance: SndInstance) -> SndInstance:
    """The instance itself, if the whole graph serves every customer.

    In 2rpcsn the root alone is always a network.
    """
    if instance.collects_prizes or (paths_to_root(instance) >= instance.requirement).all():
        return instance
    raise infeasibility(instance)


def reduce(instance: SndInstance) -> SndInstance:
    """Drop the nodes that cannot be served, and the blocks that lead to no customer.

    A node that lacks its paths in the whole graph is in no network. Dropping its links may take
    paths from others, so this is repeated.
    """
    require_feasible(instance)
    while True:
        checkpoint()
        can_be_served = paths_to_root(instance) >= np.maximum(instance.requirement, 1)
        is_usable = np.asarray(can_be_served[instance.ends].all(axis=1))
        if is_usable.all():
            break
        instance = instance.keeping(is_usable)
    block = blocks(instance.n, instance.ends).of_edge
    is_useful = _leads_to_customer(instance.ends, block, instance.requirement, instance.root)
    return instance.keeping(is_useful)


@kernel
def _leads_to_customer(ends: Ints, block: Ints, requirement: Ints, root: int) -> Bools:
    """For each link, whether its block lies between the root and a customer.

    All simple paths between two nodes use the same blocks, so those of a search tree tell.
    """
    n = len(requirement)
    start, neighbour, edge = adjacency(n, ends)
    queue = np.full(n, root, np.int64)
    parent_link = np.full(n, -1, np.int64)
    scanned = 0
    found = 1
    while scanned < found:
        v = queue[scanned]
        for slot in range(start[v], start[v + 1]):
            w = neighbour[slot]
            if parent_link[w] < 0 and w != root:
                parent_link[w] = edge[slot]
                queue[found] = w
                found += 1
        scanned += 1

    # From the leaves up, so that each node is seen after all that are below it.
    has_customer_below = np.zeros(n, np.bool_)
    is_useful_block = np.zeros(len(ends), np.bool_)
    for place in range(found - 1, 0, -1):
        v = queue[place]
        if requirement[v] > 0 or has_customer_below[v]:
            e = parent_link[v]
            parent = ends[e, 1] if ends[e, 0] == v else ends[e, 0]
            is_useful_block[block[e]] = True
            has_customer_below[parent] = True
    is_useful = np.empty(len(ends), np.bool_)
    for e in range(len(ends)):
        is_useful[e] = is_useful_block[block[e]]
    return is_useful
