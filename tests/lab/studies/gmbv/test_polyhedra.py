"""The enumeration behind GMBV's polyhedral claims, against the formulation and networkx."""

from itertools import combinations, product

import networkx as nx
import numpy as np
import pytest

from survnet.lab.report.claims.polytopes import Polytope
from survnet.lab.report.claims.verdicts import ENUMERATION
from survnet.lab.studies.gmbv.polyhedra import claims, results
from survnet.lab.studies.gmbv.polyhedra.graphs import (
    ClusteredGraph,
    all_clustered_graphs,
    random_graph,
)
from survnet.lab.studies.gmbv.polyhedra.polytope import Inequality, TreePolytope, x, y, z
from survnet.lab.studies.gmbv.polyhedra.statements import GraphFamily

GRAPHS = [random_graph(5, 4, 0), random_graph(6, 4, 1), random_graph(6, 5, 2)]


def trees_by_networkx(graph):
    """Each tree's edges and vertices."""
    whole = nx.Graph(graph.edges)
    for chosen in product(*graph.clusters):
        for edges in combinations(whole.subgraph(chosen).edges, len(chosen) - 1):
            if nx.is_tree(tree := nx.Graph(edges)) and len(tree) == len(chosen):
                yield {tuple(sorted(edge)) for edge in edges}, set(chosen)


def all_points(graph):
    """Every (x, y, z) of a tree that satisfies (4.5)."""
    whole = nx.Graph(graph.edges)
    points = []
    for edges, chosen in trees_by_networkx(graph):
        tree = [edge in edges for edge in graph.edges] + [v in chosen for v in graph.vertices]
        excess = {v: sum(v in edge for edge in edges) - 2 * (v in chosen) for v in graph.vertices}
        allowed = [
            [value for value in (0, 1) if excess[v] <= (whole.degree[v] - 2) * value]
            for v in graph.vertices
        ]
        points += [[*tree, *values] for values in product(*allowed)]
    return np.array(points, dtype=np.int64)


def factors(polytope, inequality):
    return np.array([inequality.terms.get(name, 0) for name in polytope.columns])


def generalized_cut_vertices(whole, clusters):
    """Definition 4.4.2, word for word."""
    return {
        v
        for own in clusters
        for v in own
        for u in whole[v]
        if not any(
            u in chosen and nx.is_connected(whole.subgraph(chosen))
            for chosen in product(*(cluster for cluster in clusters if cluster != own))
        )
    }


def satisfies_a1_and_a2(whole, clusters):
    if generalized_cut_vertices(whole, clusters):
        return False
    removable = [v for cluster in clusters if len(cluster) > 1 for v in cluster]
    return not removable or any(
        satisfies_a1_and_a2(
            whole.subgraph(set(whole) - {v}), [set(cluster) - {v} for cluster in clusters]
        )
        for v in removable
    )


def test_every_result_is_tested_on_some_cases_and_holds():
    found = claims()
    assert len({claim.key for claim in found}) == len(found)
    for claim in found:
        assert claim.key.startswith("polytope-")
        assert claim.caveat.startswith(ENUMERATION)
        assert claim.verdict == "holds"
    rules = " ".join(test.rule for claim in found for test in claim.tests)
    numbers = [f"4.4.{i}" for i in range(1, 6)] + [f"4.5.{i}" for i in range(1, 8)]
    assert [number for number in numbers if number not in rules] == []


@pytest.mark.parametrize("graph", [*GRAPHS, random_graph(8, 5, 0)])
def test_the_trees_are_those_of_networkx(graph):
    expected = [
        [edge in edges for edge in graph.edges]
        + [v in chosen for v in graph.vertices]
        + [sum(v in edge for edge in edges) > 2 for v in graph.vertices]
        for edges, chosen in trees_by_networkx(graph)
    ]
    assert sorted(TreePolytope(graph).trees.tolist()) == sorted(expected)


@pytest.mark.parametrize("graph", GRAPHS)
def test_the_trees_are_the_solutions_of_the_formulation(graph):
    count = len(graph.clusters)
    sets = [
        set(subset)
        for size in range(2, len(graph.vertices))
        for subset in combinations(graph.vertices, size)
        if any(set(cluster) <= set(subset) for cluster in graph.clusters)
    ]
    solutions = [
        [edge in edges for edge in graph.edges] + [v in chosen for v in graph.vertices]
        for edges in combinations(graph.edges, count - 1)
        for chosen in product(*graph.clusters)
        if all(sum(set(edge) <= s for edge in edges) <= len(s & set(chosen)) - 1 for s in sets)
    ]
    trees = TreePolytope(graph).trees[:, : -len(graph.vertices)]
    assert sorted(trees.tolist()) == sorted(solutions)


@pytest.mark.parametrize("graph", GRAPHS)
def test_faces_and_ranks_are_those_of_all_points(graph):
    polytope, points = TreePolytope(graph), all_points(graph)
    assert polytope.dimension == Polytope(points).dimension
    rng = np.random.default_rng(0)
    v = graph.removable[0]
    at_v = [
        polytope.columns[name] for name in (y(v), z(v), *(x(u, v) for u in graph.neighbours[v]))
    ]
    for _ in range(40):
        terms = {name: int(rng.integers(-2, 3)) for name in rng.choice(list(polytope.columns), 3)}
        values = points @ factors(polytope, Inequality(terms))
        face = polytope.face(Inequality(terms, values.min()))
        tight = points[values == values.min()]
        assert face.dimension == Polytope(tight).dimension
        with_v = tight[tight[:, at_v[0]] == 1][:, at_v]
        assert polytope.rank_at(face, v) == (np.linalg.matrix_rank(with_v) if len(with_v) else 0)
        assert polytope.face(Inequality(terms, values.min() + 1)) is None


def test_the_hypotheses_are_those_of_the_definitions():
    seen = set()
    for graph in all_clustered_graphs(5, min_degree=1):
        whole = nx.Graph(graph.edges)
        cut_vertices = generalized_cut_vertices(whole, graph.clusters)
        assert graph.generalized_cut_vertices == cut_vertices
        assert bool(graph.remainders) == satisfies_a1_and_a2(whole, graph.clusters)
        seen.add((bool(cut_vertices), bool(graph.remainders)))
    assert seen >= {(True, False), (False, True)}


def test_a2_asks_more_than_a1():
    """Two disjoint triangles, each with one vertex in every cluster."""
    graph = ClusteredGraph(
        ((0, 1), (0, 2), (1, 2), (3, 4), (3, 5), (4, 5)), ((0, 3), (1, 4), (2, 5))
    )
    assert not graph.generalized_cut_vertices
    assert not graph.remainders


@pytest.mark.parametrize(
    ("check", "inequality", "failure"),
    [
        (results.check_valid, Inequality({z(3): -1, y(3): 1}), "is not valid"),
        (results.check_facet, Inequality({y(0): 1}), "has dimension"),
        (results.check_no_facet, Inequality({z(0): -1}, -1), "defines a facet"),
    ],
)
def test_a_false_statement_fails(check, inequality, failure):
    test = GraphFamily("three graphs", GRAPHS).test(
        lambda each: [check(each, inequality)], "False."
    )
    assert test.passed is False
    assert test.counterexamples[0].name.startswith(str(GRAPHS[0]))
    assert failure in test.counterexamples[0].name


def test_the_dimension_is_lower_with_a_cut_vertex():
    bowtie = ((0, 1), (0, 2), (1, 2), (2, 3), (2, 4), (3, 4))
    polytope = TreePolytope(ClusteredGraph(bowtie, tuple((v,) for v in range(5))))
    assert list(results.dimension(polytope)) == ["P(G) has dimension 9, not 10"]


def test_lemma_4_5_3_needs_the_assumptions_of_the_smaller_graph_too():
    """Without 0, vertex 5 is a cut vertex, and every tree has two edges of the triangle 5, 6, 7."""
    edges = [(0, 2), (0, 6), (0, 7), (1, 2), (1, 3), (1, 4), (2, 3), (2, 4), (2, 5), (3, 5), (4, 5)]
    triangle = [(5, 6), (5, 7), (6, 7)]
    graph = ClusteredGraph((*edges, *triangle), ((0, 1), *((v,) for v in range(2, 8))))
    inequality = Inequality({z(3): -1} | {x(*edge): -1 for edge in triangle}, -3)
    polytope, smaller = TreePolytope(graph), TreePolytope(graph.without(0))
    assert graph.meets_assumptions
    assert not smaller.graph.remainders
    assert polytope.rank_at(polytope.face(inequality), 0) == len(graph.neighbours[0]) + 2
    for each, kind in ((smaller, "facet"), (polytope, "lower face")):
        assert Polytope(all_points(each.graph)).face(factors(each, inequality), -3) == kind
        assert each.is_facet(each.face(inequality)) == (kind == "facet")
