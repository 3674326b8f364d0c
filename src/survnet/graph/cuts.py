"""All the weak cuts that a cut tree shows, and the links that cross them."""

import numpy as np

from survnet.graph.arrays import Bools, Floats, Ints, components
from survnet.graph.flows import gomory_hu
from survnet.runtime.jit import kernel

SUPPORT = 1e-7


@kernel
def weak_cuts(n: int, ends: Ints, x: Floats, limit: float) -> Bools:
    """One side of each cut below `limit`: the components, else a Gomory-Hu tree's cuts."""
    used, weight, size = np.empty_like(ends), np.empty(len(ends)), 0
    for e in range(len(ends)):
        used[size, 0], used[size, 1], weight[size] = ends[e, 0], ends[e, 1], x[e]
        size += x[e] > SUPPORT
    label = components(n, used[:size], -1)
    if label.max() > 0:
        sides = np.zeros((label.max() + 1, n), np.bool_)
        for v in range(n):
            sides[label[v], v] = True
        return sides
    parent, value = gomory_hu(n, used[:size], weight[:size])
    row, count = np.full(n, -1, np.int64), 0
    for v in range(1, n):
        if value[v] < limit:
            row[v] = count
            count += 1
    sides = np.zeros((count, n), np.bool_)
    for v in range(n):
        above = v
        while above > 0:
            if row[above] >= 0:
                sides[row[above], v] = True
            above = parent[above]
    return sides


def cut_rows(labels: Ints | Bools, ends: Ints, live: Ints) -> list[Ints]:
    """For each labelling of the nodes, the live links between two labels. -1 takes a node out."""
    links = live[live < len(ends)]
    u, v = ends[links].T
    return [links[(label[u] != label[v]) & (label[u] >= 0) & (label[v] >= 0)] for label in labels]
