"""The first answer: one run of the heuristic on a sparse subgraph, and a bound from degrees."""

import numpy as np

from survnet.core.definition import FirstAnswer
from survnet.graph.arrays import Floats, spanning_forest
from survnet.graph.paths import shortest_paths
from survnet.graph.sparsification import (
    cheapest_at_nodes,
    cheapest_costs_at_nodes,
    sparse_certificate,
)
from survnet.mip.search import Search, Settings
from survnet.problems.snd.heuristics.builder import Builder
from survnet.problems.snd.instance import SndInstance, describe
from survnet.problems.snd.preprocessing.path_counts import paths_to_root
from survnet.tolerances import rounding_error

# The links kept at each node of a dense graph, besides its certificate. Six is the mean degree of
# a triangulation, so planar graphs lose no link.
NEIGHBOURS = 6


def first_answer(instance: SndInstance) -> FirstAnswer:
    """Find a network whenever one exists: the subgraph preserves every node's connectivity."""
    sparse = _sparse(instance)
    can_be_served = paths_to_root(sparse) >= instance.requirement
    if not (instance.collects_prizes or can_be_served.all()):
        return FirstAnswer()

    builder = Builder(sparse, Search(Settings()), thorough=False)
    links, cost = builder.build(builder.plain_lengths(), builder.all_customers & can_be_served)
    if instance.collects_prizes:
        no_links, cost_of_root_alone = sparse.evaluate(links[:0])
        if cost_of_root_alone < cost:
            links, cost = no_links, cost_of_root_alone

    bound = _parent_link_bound(sparse)
    if not instance.collects_prizes:
        bounds = [_degree_bound(instance), _spanning_bound(sparse)]
        if sparse is instance:
            # The network contains a path to the farthest customer. A subgraph could overstate it.
            distance = shortest_paths(builder.graph, instance.cost, instance.root)[0]
            bounds.append(distance[instance.customers].max(initial=0))
        bound = max(bound, *bounds)
    bound -= rounding_error(abs(bound) + float(instance.prize.sum()))
    return FirstAnswer(describe(sparse, links), cost, max(float(bound), instance.trivial_bound))


def _sparse(instance: SndInstance) -> SndInstance:
    """O(n) links, among them a minimum spanning forest and each node's cheapest."""
    if instance.m <= NEIGHBOURS * instance.n:
        return instance
    graph = instance.n, instance.ends, instance.cost
    return instance.keeping(sparse_certificate(*graph) | cheapest_at_nodes(*graph, NEIGHBOURS))


def _parent_link_bound(instance: SndInstance) -> float:
    """In a tree from the root, each customer has its own link to its parent.

    So the objective is at least Σ (cheapest link at v - p_v) over the customers v, less p_r.
    In 2rpcsn a customer whose term is positive may be left out.
    """
    cheapest = cheapest_costs_at_nodes(instance.n, instance.ends, instance.cost, 1)[:, 0]
    serving = (cheapest - instance.prize)[instance.customers]
    paid = serving.clip(max=0) if instance.collects_prizes else serving
    return float(paid.sum() - instance.prize[instance.root])


def _degree_bound(instance: SndInstance) -> float:
    """A node that needs k paths has k links, and pays half of one that leads to a customer."""
    degree = instance.pairwise_requirement()
    is_customer = (degree > 0)[instance.ends]
    share: Floats = np.where(
        is_customer[:, 0] & is_customer[:, 1], instance.cost / 2, instance.cost
    )
    cheapest = cheapest_costs_at_nodes(instance.n, instance.ends, share, 2)
    return float(cheapest[degree >= 1, 0].sum() + cheapest[degree == 2, 1].sum())


def _spanning_bound(instance: SndInstance) -> float:
    """Where every node is a customer, the network contains a spanning tree."""
    if len(instance.customers) < instance.n - 1:
        return 0.0
    tree = spanning_forest(instance.n, instance.ends, np.argsort(instance.cost))
    return float(instance.cost[tree].sum())
