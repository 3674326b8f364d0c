"""Small seeded star instances, and their optima by enumeration."""

import math
from fractions import Fraction
from functools import cache
from itertools import combinations, permutations

import networkx as nx
import numpy as np

from survnet.problems.star.heuristics.construction import ring_by_insertion, ring_links
from survnet.problems.star.preprocessing import preprocess
from tests.support.awkward_amounts import exact
from tests.support.designs import (
    draw_link_values,
    draw_node_values,
    random_graph,
    read,
    seeded,
    with_shuffled_names,
)

PROBLEMS = ("star", "ring-star", "free-ring-star")

# density, then the values of cost, access_cost and hub_cost
FAMILIES = {
    "non-metric": (1.0, [1, 2, 3, 20, 40, 60], range(5, 60), [0]),
    "sparse": (0.55, range(1, 20), range(1, 40), [0]),
    "very-sparse": (0.35, range(1, 20), range(1, 40), [0]),
    "zero-costs": (0.8, [0, 0, 1, 5], [0, 2, 7], [0, 0, 1]),
    "decimal": (0.8, [0.1, 0.25, 1.7, 3.05], [0.3, 1.15, 4.2], [0, 0.5]),
    "no-common-step": (0.8, [k / 7 for k in range(1, 20)], [k / 3 for k in range(9)], [math.pi]),
    "hub-costs": (0.9, range(1, 10), range(1, 30), [0, 3, 10, 50]),
    "theta": (0.3, range(30, 60), range(20, 90), [0, 1]),
    "two-clusters": (0.9, range(20, 40), range(30, 90), [0]),
}

# Cheap links, planted so that the cheapest degree-2 subgraph is no ring or no backbone.
PLANTED = {
    "theta": list(nx.complete_bipartite_graph(2, 3).edges),
    "two-clusters": [(0, 1), (1, 2), (2, 0), (3, 4), (4, 5), (5, 3), (2, 3), (2, 4)],
}


CASES = [(family, seed) for family in FAMILIES for seed in range(4)]


def small_graph(family, seed):
    density, costs, access_costs, hub_costs = FAMILIES[family]
    rng = seeded(family, seed)
    graph = random_graph(rng, 7 - seed % (2 if family in PLANTED else 3), density)
    draw_link_values(graph, rng, "cost", costs)
    graph.add_edges_from(PLANTED.get(family, []), cost=1)
    draw_link_values(graph, rng, "access_cost", access_costs)
    draw_node_values(graph, rng, "hub_cost", hub_costs)
    return with_shuffled_names(graph, rng)


@cache
def optimum_of(problem, family, seed):
    """The optimum of a `small_graph`, enumerated once for all tests."""
    return brute_force(problem, small_graph(family, seed))


def instance_of(problem, graph, **parameters):
    return preprocess(read(problem, graph, **parameters))


def poor_start(warm_start):
    """In place of `WarmStart.from_scratch`: a sparsified block, or a quick ring if there is one."""
    instance = warm_start.instance
    if not instance.ring:
        warm_start.grasp.fallback(warm_start.search)
    elif (order := ring_by_insertion(instance)) is not None:
        warm_start.search.offer(ring_links(order), instance.cost(ring_links(order)))


def brute_force(problem, graph, root=None):
    return float(exact_optimum(problem, graph, root))


def exact_optimum(problem, graph, root=None):
    """The optimum over all hub sets and backbones of up to 7 nodes; infinite if there is none.

    It counts in Python's integers, in a unit of which every amount is a multiple.
    """
    nodes, records = list(graph), [*graph.nodes.values(), *graph.edges.values()]
    parts = math.lcm(*(exact(amount).denominator for data in records for amount in data.values()))
    hub = [int(parts * exact(graph.nodes[node].get("hub_cost", 0))) for node in nodes]
    link, access = np.full((2, len(nodes), len(nodes)), math.inf, object)
    for u, v, data in graph.edges(data=True):
        i, j = nodes.index(u), nodes.index(v)
        link[i, j] = link[j, i] = int(parts * exact(data["cost"]))
        access[i, j] = access[j, i] = int(parts * exact(data["access_cost"]))
    depot = 0 if root is None else nodes.index(root)
    best = math.inf
    if max(link[link < math.inf], default=0) < 2**48:
        link = link.astype(float)  # a backbone's sum is still exact, and much quicker
    for size in range(3, len(nodes) + 1):
        for hubs in map(list, combinations(range(len(nodes)), size)):
            if (problem == "ring-star" or root is not None) and depot not in hubs:
                continue
            cost = sum(hub[i] if i in hubs else access[i, hubs].min() for i in range(len(nodes)))
            among = link[np.ix_(hubs, hubs)]
            for u, v in _labelled_shapes(size, problem != "star"):
                backbone = among[u, v].sum(axis=1).min()
                if backbone < math.inf:
                    best = min(best, cost + int(backbone))
    return best if best == math.inf else Fraction(best, parts)


@cache
def _labelled_shapes(size, ring):
    """For each shape of backbone, its links' two ends under every labelling of the hubs.

    No cost is negative, so the shapes from which no link can be spared are enough.
    """
    shapes = [nx.cycle_graph(size)] if ring else _minimal_blocks()
    labels = np.array([p for p in permutations(range(size)) if p[0] == 0 or not ring])
    links = [np.array(shape.edges) for shape in shapes if len(shape) == size]
    return [(labels[:, ends[:, 0]], labels[:, ends[:, 1]]) for ends in links]


@cache
def _minimal_blocks():
    return [
        shape
        for shape in nx.graph_atlas_g()
        if len(shape) >= 3
        and nx.is_biconnected(shape)
        and not any(nx.is_biconnected(nx.restricted_view(shape, [], [e])) for e in shape.edges)
    ]
