"""The first answer: a pruned union of short rings, and a simple lower bound."""

import numpy as np

from survnet.core.definition import FirstAnswer
from survnet.graph.arrays import spanning_forest
from survnet.graph.sparsification import cheapest_costs_at_nodes
from survnet.problems.rings.heuristics.construction import union_of_short_rings
from survnet.problems.rings.instance import RingsInstance, describe

# Both count scanned links and not seconds, so that the answer is the same on every machine.
# To rule out every link of an infeasible instance would take as long as the preprocessing.
MAX_FAILED_WORK = 1e8
MAX_DELETION_WORK = 3e7  # a guard that only networks of thousands of nodes reach


def first_answer(instance: RingsInstance) -> FirstAnswer:
    if instance.m < max(instance.n, 3):
        return FirstAnswer(bound=0.0)  # too few links for any network
    bound = _lower_bound(instance)
    links = union_of_short_rings(instance, MAX_FAILED_WORK, MAX_DELETION_WORK)
    if links is None:
        return FirstAnswer(bound=bound)
    return FirstAnswer(describe(instance, links), float(instance.cost[links].sum()), bound)


def _lower_bound(instance: RingsInstance) -> float:
    """The better of two bounds on any two-connected network."""
    n, ends, cost = instance.n, instance.ends, instance.cost
    # Each node has two links, and each link has two ends.
    two_cheapest = cheapest_costs_at_nodes(n, ends, cost, 2)
    degree_bound = two_cheapest[np.isfinite(two_cheapest)].sum() / 2
    # Without its most expensive link, the network still contains a spanning tree. That link costs
    # at least as much as the most expensive link of a minimum spanning tree.
    tree_costs = cost[spanning_forest(n, ends, np.argsort(cost))]
    tree_bound = tree_costs.sum() + tree_costs.max()
    return float(max(degree_bound, tree_bound))
