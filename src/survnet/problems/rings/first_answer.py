"""The answer before any search: a thinned union of short rings, and a simple bound."""

import numpy as np

from survnet.core.definition import FirstAnswer
from survnet.graph.arrays import spanning_forest
from survnet.graph.certificates import cheapest_costs_at_nodes
from survnet.problems.rings.construction import construct
from survnet.problems.rings.instance import RingsInstance, describe
from survnet.runtime.deadline import phase

# To rule out every link of an infeasible instance would take as long as the preprocessing.
MOST_WORK = 1e8
THINNING_SECONDS = 0.5  # a guard only, as thinning seldom takes so long
SECONDS_A_LINK = 1e-6  # for the sorting that comes before it


def first_answer(instance: RingsInstance) -> FirstAnswer:
    if instance.m < max(instance.n, 3):
        return FirstAnswer(bound=0.0)
    bound = _lower_bound(instance)
    with phase(THINNING_SECONDS + SECONDS_A_LINK * instance.m):
        links = construct(instance, MOST_WORK)
    if links is None:
        return FirstAnswer(bound=bound)
    return FirstAnswer(describe(instance, links), float(instance.cost[links].sum()), bound)


def _lower_bound(instance: RingsInstance) -> float:
    """Each node has two links. And without its dearest link, the network still spans all nodes."""
    n, ends, cost = instance.n, instance.ends, instance.cost
    two_cheapest = cheapest_costs_at_nodes(n, ends, cost, 2)
    tree = cost[spanning_forest(n, ends, np.argsort(cost))]
    return float(max(two_cheapest[np.isfinite(two_cheapest)].sum() / 2, tree.sum() + tree.max()))
