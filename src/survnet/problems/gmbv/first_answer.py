"""A tree and a bound in near-linear time, for a search that is stopped early."""

import numpy as np

from survnet.core.definition import FirstAnswer
from survnet.formulations.branch_vertices import block_counts, count_branches, degrees
from survnet.graph.arrays import Ints, adjacency
from survnet.graph.dfs_tree import dfs_tree
from survnet.problems.gmbv.heuristics.connected_choice import connected_choice
from survnet.problems.gmbv.heuristics.greedy import greedy_tree
from survnet.problems.gmbv.instance import GmbvInstance, describe


def first_answer(instance: GmbvInstance) -> FirstAnswer:
    """On plain MBV it has a design whenever one exists. With clusters, feasibility is NP-hard.

    The bound of plain MBV counts the nodes whose loss leaves three components or more.
    """
    links = quick_tree(instance)
    if links is None:
        return FirstAnswer(bound=0.0)
    bound = 0
    if instance.is_plain:
        bound = int(np.count_nonzero(block_counts(instance.n, instance.ends) > 2))
    _, cost = instance.priced(links)
    return FirstAnswer(describe(instance, links), cost, float(bound))


def quick_tree(instance: GmbvInstance) -> Ints | None:
    """Choose connected nodes, and span them by the better of a greedy and a depth-first tree."""
    chosen = connected_choice(instance)
    if chosen is None:
        return None
    links = np.flatnonzero(chosen[instance.ends[:, 0]] & chosen[instance.ends[:, 1]])
    # From here on, a chosen node is identified by the number of its cluster.
    k = instance.k
    ends = instance.cluster[instance.ends[links]]
    degree = degrees(k, ends)
    low_degree_first = np.argsort(np.minimum(degree[ends[:, 0]], degree[ends[:, 1]]), kind="stable")
    must_branch = block_counts(k, ends) > 2
    # The greedy tree is the better one on graphs with few cycles, the depth-first on meshes.
    greedy = greedy_tree(ends, low_degree_first, must_branch, np.zeros(k), 0)
    deep = np.flatnonzero(dfs_tree(adjacency(k, ends)).links)
    return links[min(greedy, deep, key=lambda tree: count_branches(k, ends[tree]))]
