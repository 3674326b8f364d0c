"""The answer before any search: a pruned union of short rings, and a simple bound."""

import numpy as np

from survnet.graph.arrays import spanning_forest
from survnet.graph.certificates import cheapest_costs_at_nodes
from survnet.problems.definition import FirstAnswer
from survnet.problems.rings.construction import links_to_prune
from survnet.problems.rings.instance import RingsInstance, describe
from survnet.problems.rings.preprocessing import on_short_rings
from survnet.problems.rings.web import is_feasible, new_web, prune
from survnet.runtime.deadline import phase

# To rule out every link of an infeasible instance would take as long as the preprocessing.
MOST_WORK = 1e8
PRUNING_SECONDS = 0.25


def first_answer(instance: RingsInstance) -> FirstAnswer:
    if instance.m < max(instance.n, 3):
        return FirstAnswer(bound=0.0)
    bound = _lower_bound(instance)
    sparse = instance.keeping(links_to_prune(instance, MOST_WORK))
    web = new_web(sparse, np.arange(sparse.m))
    if not is_feasible(web):
        return FirstAnswer(bound=bound)
    with phase(PRUNING_SECONDS):
        prune(web, np.argsort(-sparse.cost, kind="stable"))
    links, cost = sparse.priced(on_short_rings(sparse, np.flatnonzero(web.has)))
    return FirstAnswer(describe(sparse, links), cost, bound)


def _lower_bound(instance: RingsInstance) -> float:
    """Each node has two links. And without its dearest link, the network still spans all nodes."""
    n, ends, cost = instance.n, instance.ends, instance.cost
    two_cheapest = cheapest_costs_at_nodes(n, ends, cost, 2)
    tree = cost[spanning_forest(n, ends, np.argsort(cost))]
    return float(max(two_cheapest[np.isfinite(two_cheapest)].sum() / 2, tree.sum() + tree.max()))
