"""Small seeded instances, and their optima by enumeration."""

import math
from itertools import combinations

import networkx as nx

from survnet.core.definition import Design
from survnet.errors import InvalidDesignError
from tests.support import awkward_amounts as awkward
from tests.support.designs import (
    check,
    draw_link_values,
    draw_node_values,
    seeded,
    with_shuffled_names,
)

COSTS = [range(1, 20), [0, 0, 1, 3], [0.1, 1 / 3, 0.7, 2.25]]
NEEDS = {"mixed": [0, 1, 2, 2], "few": [0, 0, 1, 2], "tree": [0, 1], "all": [2], "double": [0, 2]}


def small_graph(needs, seed, n=6, m=9):
    rng = seeded(needs, seed)
    graph = draw_link_values(nx.gnm_random_graph(n, m, rng), rng, "cost", COSTS[seed % 3])
    draw_node_values(graph, rng, "requirement", NEEDS[needs])
    return with_shuffled_names(draw_node_values(graph, rng, "prize", [0, 2, 9, 30]), rng)


def survives(kind, graph, links, root):
    """Straight from the definition: try every failure."""
    links = list(links)
    needs = dict(graph.nodes(data="requirement"))
    if kind == "2rpcsn":
        needs = {v: max(needs[v], 1) for link in links for v in link}
    pairs = [(u, v, min(needs[u], needs[v])) for u, v in combinations(needs, 2)]
    if kind in ("2rsn", "2rpcsn"):
        pairs = [(root, v, needs[v]) for v in needs if v != root]

    def joins(links, paths, failed=None):
        part = {v: {v} for v in graph}
        for u, v in links:
            if failed not in (u, v):
                merged = part[u] | part[v]
                part.update(dict.fromkeys(merged, merged))
        return all(v in part[u] for u, v, need in pairs if need >= paths and failed not in (u, v))

    return (
        joins(links, 1)
        and all(joins(links[:k] + links[k + 1 :], 2) for k in range(len(links)))
        and (kind == "2econ" or all(joins(links, 2, failed) for failed in graph))
    )


def awkward_graph(numbers, seed, n=6, m=9):
    """Prizes are of the same kind as costs, so the two often cancel."""
    rng = seeded(numbers, seed)
    graph = nx.gnm_random_graph(n, m, rng)
    draw_node_values(graph, rng, "requirement", list(NEEDS.values())[rng.integers(len(NEEDS))])
    awkward.draw_amounts(graph.edges.values(), rng, "cost", numbers)
    awkward.draw_amounts(graph.nodes.values(), rng, "prize", numbers)
    return graph


def exact_optimum(kind, graph, root=None):
    """The optimum as a fraction, or inf, and the size of its terms."""
    if root is None:
        root = max(graph, key=lambda v: graph.nodes[v]["requirement"])
    prize = {v: awkward.exact(p) * (kind == "2rpcsn") for v, p in graph.nodes(data="prize")}
    subsets = [((), 0)]
    for u, v, cost in graph.edges(data="cost"):
        amount = awkward.exact(cost)
        subsets += [((*links, (u, v)), paid + amount) for links, paid in subsets]
    priced = [(paid, sum(prize[v] for v in {root}.union(*links)), links) for links, paid in subsets]
    for paid, won, links in sorted(priced, key=lambda each: each[0] - each[1]):
        if survives(kind, graph, links, root):
            return paid - won, paid + won
    return math.inf, 0


def lattice(random, requirements):
    """Two-connected, with ties and links that are free."""
    graph = nx.convert_node_labels_to_integers(nx.triangular_lattice_graph(6, 12))
    for _, _, link in graph.edges(data=True):
        link["cost"] = int(random.integers(0, 9))
    for _, node in graph.nodes(data=True):
        node["requirement"] = int(random.choice(requirements))
        node["prize"] = int(random.integers(0, 12)) * (node["requirement"] > 0)
    return graph


def brute_force(kind, graph):
    root = max(graph, key=lambda v: graph.nodes[v]["requirement"])

    def objective(links):
        prizes = sum(graph.nodes[v].get("prize", 0) for v in {root}.union(*links))
        return sum(graph.edges[link]["cost"] for link in links) - prizes * (kind == "2rpcsn")

    subsets = (each for k in range(graph.size() + 1) for each in combinations(graph.edges, k))
    for links in sorted(subsets, key=objective):
        is_feasible = survives(kind, graph, links, root)
        try:
            check(kind, graph, Design(list(links)))
        except InvalidDesignError:
            assert not is_feasible
        else:
            assert is_feasible
            return objective(links)
    return math.inf
