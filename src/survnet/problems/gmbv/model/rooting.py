"""Symmetry breaking for the directed models: a tree is rooted at its first node in an order."""

from dataclasses import dataclass

import numpy as np

from survnet.formulations.branch_vertices import degrees
from survnet.graph.arrays import NO_NODE, Bools, Ints, adjacency, components
from survnet.graph.blocks import blocks
from survnet.graph.hops import hop_distances
from survnet.problems.gmbv.instance import GmbvInstance


@dataclass(frozen=True)
class Rooting:
    """Each tree has exactly one orientation that starts at its first node in `order`.

    Attributes:
        order: The nodes by their distance from the centre of their component, a node of highest
            degree.
        usable: For each arc, whether some tree may have it.
        on_cycle: For each link, whether it is not a bridge.
    """

    order: Ints
    usable: Bools
    on_cycle: Bools

    def possible_roots(self, instance: GmbvInstance) -> Ints:
        """The first chosen node comes no later than the last node of any cluster."""
        last_place = np.zeros(instance.k, np.int64)
        np.maximum.at(last_place, instance.cluster[self.order], np.arange(instance.n))
        return self.order[: last_place.min() + 1]


def rooting(instance: GmbvInstance) -> Rooting:
    """No arc of a block is usable that enters the block's first node.

    All paths from the centre into the block pass that node, so whatever lies beyond it comes later
    in the order. A tree that holds the node therefore has its root there or on the centre's side.
    """
    n, ends = instance.n, instance.ends
    degree = degrees(n, ends)
    component = components(n, ends, NO_NODE)
    by_degree = np.argsort(-degree, kind="stable")
    _, first_of_component = np.unique(component[by_degree], return_index=True)
    is_centre = np.zeros(n, bool)
    is_centre[by_degree[first_of_component]] = True
    distance = hop_distances(adjacency(n, ends), is_centre)
    order = np.lexsort((-degree, distance))  # by distance, then by falling degree
    place = np.argsort(order)

    block_count, block_of_link, _ = blocks(n, ends)
    first_place = np.full(block_count, n)
    np.minimum.at(first_place, block_of_link, place[ends].min(axis=1))
    usable = place[instance.heads] != first_place[np.repeat(block_of_link, 2)]
    on_cycle = np.bincount(block_of_link)[block_of_link] > 1
    return Rooting(order, usable, on_cycle)
