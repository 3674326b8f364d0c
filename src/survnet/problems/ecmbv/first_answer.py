"""A network and a bound in linear time, for a search that is stopped early."""

import numpy as np

from survnet.core.definition import FirstAnswer
from survnet.formulations.branch_vertices import block_counts, degrees
from survnet.graph.arrays import Ints, adjacency
from survnet.graph.deep_trees import deep_tree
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
    tree = deep_tree(adjacency(instance.n, instance.ends))
    return np.flatnonzero(tree.links | tree.returns) if tree.is_two_edge_connected else None
