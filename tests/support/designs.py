"""What the tests of every problem share: random graphs, and running each method on each engine."""

import math
from itertools import combinations, product

import networkx as nx
import numpy as np
import pytest

from survnet.core.methods import configured_method
from survnet.core.pipeline import prepare, solve_prepared
from survnet.core.registry import find_problem
from survnet.mip.search import Settings

ENGINES = ("scip", "gurobi")


def methods_and_engines(problem):
    """Every exact method on every engine, so that a new one is tested once it is registered."""
    methods = find_problem(problem).methods
    pairs = product([name for name in methods if methods[name].exact], ENGINES)
    return list(dict.fromkeys((name, methods[name].engine or engine) for name, engine in pairs))


def a_root(problem, graph):
    """For a rooted problem, the parameter that names the first node of the highest requirement."""
    if not find_problem(problem).rooted:
        return {}
    return {"root": max(graph, key=lambda node: graph.nodes[node].get("requirement", 0))}


def read(problem, graph, **parameters):
    """The instance, at `a_root` unless another is given."""
    return find_problem(problem).read(graph, **a_root(problem, graph) | parameters)


def check(problem, graph, design, **parameters):
    """The design's cost, at `a_root` unless another is given."""
    return find_problem(problem).check(graph, design, **a_root(problem, graph) | parameters)


def solve(problem, graph, method, settings, **parameters):
    """Run the pipeline, which checks any design that it returns. It defaults to `a_root` too."""
    parameters = a_root(problem, graph) | parameters
    preprocessing = configured_method(find_problem(problem), method, settings.options).preprocessing
    prepared = prepare(problem, graph, preprocessing, parameters, settings)
    return solve_prepared(prepared, graph, method, settings)


def assert_every_method_finds(optimum, problem, graph, **parameters):
    """Each method on each engine proves `optimum`, or infeasibility if that is infinite."""
    for method, engine in methods_and_engines(problem):
        result = solve(problem, graph, method, Settings(engine), **parameters)
        expected = ("optimal", pytest.approx(optimum, rel=1e-9, abs=1e-12))
        if math.isinf(optimum):
            expected = ("infeasible", None)
        assert (result.status, result.objective) == expected, f"{problem}, {method}, {engine}"


def random_graph(rng, n, density=1.0):
    """Nodes 0..n-1, each pair linked with probability `density`. It may be disconnected."""
    graph = nx.empty_graph(n)
    graph.add_edges_from(pair for pair in combinations(range(n), 2) if rng.random() < density)
    return graph


def euclidean_graph(rng, n, side=100):
    """A complete graph on random points, whose `cost` is the rounded distance."""
    points = (side * rng.random((n, 2))).tolist()
    graph = nx.complete_graph(n)
    for u, v, data in graph.edges(data=True):
        data["cost"] = round(math.dist(points[u], points[v]))
    return graph


def draw_link_values(graph, rng, name, values):
    """Give each link an attribute drawn from `values`. Such costs are far from metric."""
    for _, _, data in graph.edges(data=True):
        data[name] = values[rng.integers(len(values))]
    return graph


def draw_node_values(graph, rng, name, values):
    for _, data in graph.nodes(data=True):
        data[name] = values[rng.integers(len(values))]
    return graph


def with_shuffled_names(graph, rng):
    """The same graph with text ids in another order, which exposes mix-ups of id and position."""
    renamed = nx.Graph()
    nodes = list(graph)
    renamed.add_nodes_from(
        (f"n{nodes[k]}", graph.nodes[nodes[k]]) for k in rng.permutation(len(nodes))
    )
    renamed.add_edges_from((f"n{u}", f"n{v}", data) for u, v, data in graph.edges(data=True))
    return renamed


def seeded(*keys):
    """A generator that depends only on `keys`, which are numbers or text."""
    return np.random.default_rng(list(repr(keys).encode()))
