"""Small instances of augmentation, and their optima by enumeration."""

import math
from collections import Counter
from dataclasses import replace
from functools import cache
from itertools import chain, combinations

import networkx as nx

from survnet.core.methods import find_method
from survnet.core.pipeline import prepare, solve_prepared
from survnet.core.registry import find_problem
from survnet.mip.numerics.cost_rescaling import rescale_costs
from survnet.mip.search import Settings
from survnet.problems.augment.instance import read
from tests.support.designs import (
    draw_link_values,
    methods_and_engines,
    random_graph,
    seeded,
    with_shuffled_names,
)

COSTS = {"whole": range(1, 30), "zeros": [0, 0, 1, 2], "fractions": [0.1, 1 / 3, 0.7, 2.25]}


SHAPES = ("tree", "star", "blocks", "forest")


def small_graph(shape, costs, seed, n=7, candidates=10):
    rng = seeded(shape, costs, seed)
    if shape == "forest":
        existing = random_graph(rng, n, 0.25)
    else:
        existing = nx.Graph(
            (v, 0 if shape == "star" and v < n - 1 else int(rng.integers(v))) for v in range(1, n)
        )
    others = sorted(nx.non_edges(existing))
    others = [others[k] for k in rng.permutation(len(others))]
    if shape == "blocks":
        existing.add_edges_from([others.pop(), others.pop()])
    graph = existing.copy()
    nx.set_edge_attributes(graph, True, "existing")
    graph.add_edges_from(others[:candidates], existing=False)
    return with_shuffled_names(draw_link_values(graph, rng, "cost", COSTS[costs]), rng)


def split(graph):
    built = nx.create_empty_copy(graph)
    built.add_edges_from((u, v) for u, v, there in graph.edges(data="existing") if there)
    return built, [link for link in graph.edges if not built.has_edge(*link)]


def with_links(graph, links):
    graph = graph.copy()
    graph.add_edges_from(links)
    return graph


def brute_force(graph, is_enough=nx.is_biconnected, amount=lambda cost: cost):
    built, candidates = split(graph)
    price = {link: amount(graph.edges[link]["cost"]) for link in candidates}
    subsets = (each for k in range(len(candidates) + 1) for each in combinations(candidates, k))
    priced = sorted((sum(map(price.get, each)), each) for each in subsets)
    if not is_enough(graph):
        return math.inf
    # Two links at every node is a quick test that rules out most subsets.
    lacking = Counter({node: min(2, len(built) - 1) - degree for node, degree in built.degree})
    return next(
        cost
        for cost, each in priced
        if not lacking - Counter(chain(*each)) and is_enough(with_links(built, each))
    )


def methods_in_turn(turn, variants):
    """Each method that has code of its own on each engine, and some of the paper's variants.

    Those differ from `paper` in settings alone, so each `turn` takes other variants and engines.
    """
    pairs = methods_and_engines("augment")
    settings = [pair for pair in pairs if pair[0].startswith("paper-")]
    settings = settings[::2] + settings[1::2]  # all on one engine, and then all on the other
    chosen = [settings[(turn * variants + k) % len(settings)] for k in range(variants)]
    return [pair for pair in pairs if pair not in settings] + chosen


def results(graph, methods, unreduced=False):
    """The result of each method on its engine. Methods share their preprocessing."""
    prepared = cache(lambda name: prepare("augment", graph, name, {}))
    for method, engine in methods:
        start = prepared(find_method(find_problem("augment"), method).preprocessing)
        if unreduced:
            start = replace(start, instance=rescale_costs(read(graph))[0])
        yield solve_prepared(start, graph, method, Settings(engine))


def bowtie():
    graph = nx.Graph()
    graph.add_edges_from([("a", "hub"), ("b", "hub"), ("c", "hub"), ("d", "hub")], existing=True)
    graph.add_edges_from([("a", "b"), ("c", "d")], cost=1)
    return graph
