"""Which way links can point when a tree is rooted at its first node in a fixed order."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from survnet.graph.arrays import Bools, Ints, components
from survnet.graph.blocks import blocks
from survnet.problems.branch_vertices import degrees
from survnet.problems.gmbv.instance import GmbvInstance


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
    graph = sparse.csr_array((np.ones(len(ends)), tuple(ends.T)), (n, n))
    order = np.lexsort((-degree, dijkstra(graph, False, centres, min_only=True)))
    rank = np.argsort(order)
    total, block, _ = blocks(n, ends)
    first = np.full(total, n)
    np.minimum.at(first, block, rank[ends].min(axis=1))
    usable = rank[ends[:, ::-1]] != first[block, None]
    return Rooting(order, usable.ravel(), np.bincount(block)[block] > 1)
