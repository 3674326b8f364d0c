"""Which way links can point when a tree is rooted at its first node in a fixed order."""

from dataclasses import dataclass

import numpy as np

from survnet.formulations.branch_vertices import degrees
from survnet.graph.arrays import Adjacency, Bools, Ints, adjacency, components
from survnet.graph.blocks import blocks
from survnet.problems.gmbv.instance import GmbvInstance
from survnet.runtime.jit import kernel


@dataclass(frozen=True)
class Rooting:
    """Arc 2e runs along link e, and arc 2e + 1 against it.

    Attributes:
        order: The nodes by their distance from a node of highest degree in their component.
        usable: No arc within a block enters its first node: the root is never beyond it.
        on_cycle: The links that are no bridges.
    """

    order: Ints
    usable: Bools
    on_cycle: Bools

    def possible_roots(self, instance: GmbvInstance) -> Ints:
        """The first chosen node comes no later than the last node of any cluster."""
        last = np.zeros(instance.k, np.int64)
        np.maximum.at(last, instance.cluster[self.order], np.arange(instance.n))
        return self.order[: last.min() + 1]


def rooting(instance: GmbvInstance) -> Rooting:
    n, ends = instance.n, instance.ends
    degree, label = degrees(n, ends), components(n, ends, -1)
    by_degree = np.argsort(-degree, kind="stable")
    centres = by_degree[np.unique(label[by_degree], return_index=True)[1]]
    order = np.lexsort((-degree, _hops(adjacency(n, ends), centres)))
    rank = np.argsort(order)
    total, block, _ = blocks(n, ends)
    first = np.full(total, n)
    np.minimum.at(first, block, rank[ends].min(axis=1))
    usable = rank[ends[:, ::-1]] != first[block, None]
    return Rooting(order, usable.ravel(), np.bincount(block)[block] > 1)


@kernel
def _hops(graph: Adjacency, centres: Ints) -> Ints:
    """Each node's distance from the nearest centre. Every component must have one."""
    start, neighbour, _ = graph
    n, queued = len(start) - 1, 0
    hops, queue = np.full(n, -1, np.int64), np.empty(n, np.int64)
    for v in centres:
        hops[v], queue[queued] = 0, v
        queued += 1
    for place in range(n):
        v = queue[place]
        for w in neighbour[start[v] : start[v + 1]]:
            if hops[w] < 0:
                hops[w], queue[queued] = hops[v] + 1, w
                queued += 1
    return hops
