"""A network and a bound in linear time, for a search that is stopped early."""

import numpy as np

from survnet.core.definition import FirstAnswer
from survnet.formulations.branch_vertices import block_counts, degrees
from survnet.graph.arrays import Ints, adjacency
from survnet.graph.dfs_tree import dfs_tree
from survnet.problems.ecmbv.instance import EcmbvInstance, describe
from survnet.problems.ecmbv.preprocessing import links_at_degree_two


def first_answer(instance: EcmbvInstance) -> FirstAnswer:
    """The answer has a design whenever the instance is feasible.

    The bound counts the cut vertices, and the nodes with three neighbours of degree two.
    """
    links = depth_first_network(instance)
    if links is None:
        return FirstAnswer(bound=0.0)
    n, ends = instance.n, instance.ends
    is_cut_vertex = block_counts(n, ends) > 1
    essential_degree = degrees(n, ends[links_at_degree_two(n, ends)])
    bound = np.count_nonzero(is_cut_vertex | (essential_degree > 2))
    _, cost = instance.priced(links)
    return FirstAnswer(describe(instance, links), cost, float(bound))


def depth_first_network(instance: EcmbvInstance) -> Ints | None:
    """A depth-first tree, and back edges that put its links on cycles. None if infeasible."""
    tree = dfs_tree(adjacency(instance.n, instance.ends))
    if not tree.is_two_edge_connected:
        return None
    return np.flatnonzero(tree.links | tree.back_edges)
