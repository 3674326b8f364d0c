"""The bottleneck Steiner distance test, for the trees that are attached to a network's core."""

import numpy as np

from survnet.graph.arrays import Bools
from survnet.problems.snd.instance import SndInstance
from survnet.problems.snd.trees.distance_tests import long_links, nearest_terminals
from survnet.problems.snd.trees.problem import TreeProblem


def too_long_for_trees(instance: SndInstance) -> Bools:
    """Links that some optimal, minimal network uses only in its core, if at all.

    Take an optimal network, and contract its core to one terminal. The rest is an optimal Steiner
    tree, which any other optimal one could replace. Contraction makes no walk longer, so the
    exchanges of `long_links` give such a tree without the long links. The core may still need a
    long link, since the detour may be its second path. With prizes, no customer is certain to be in
    the network, so no link is marked.
    """
    is_long = np.zeros(instance.m, bool)
    if not instance.collects_prizes and instance.has_safe_sums:
        is_terminal = instance.requirement > 0
        is_terminal[instance.root] = True
        problem = TreeProblem.of(instance.ends, instance.cost, is_terminal)
        is_long[problem.made_of[long_links(problem, nearest_terminals(problem))].indices] = True
    return is_long
