"""The enumeration behind 2ECMBV's polyhedral claims, against networkx and plain brute force."""

import re
from itertools import combinations, product

import networkx as nx
import numpy as np
import pytest

from survnet.lab.report.claims.polytopes import Polytope
from survnet.lab.report.claims.verdicts import ENUMERATION
from survnet.lab.studies.ecmbv.polyhedra import claims, results
from survnet.lab.studies.ecmbv.polyhedra import polytope as polytope_module
from survnet.lab.studies.ecmbv.polyhedra.graphs import Graph, atlas, chains_of_triangles
from survnet.lab.studies.ecmbv.polyhedra.polytope import Inequality, SubgraphPolytope
from survnet.lab.studies.ecmbv.polyhedra.statements import GraphFamily

GRAPHS = [
    Graph.of(nx.complete_graph(4).edges),
    Graph.of(nx.complete_bipartite_graph(2, 3).edges),
    Graph.of([(0, 1), (0, 2), (1, 2), (2, 3), (2, 4), (3, 4)]),
    Graph.of(nx.complete_graph(5).edges),
    Graph.of(nx.wheel_graph(6).edges),
]


@pytest.fixture(scope="module")
def found():
    return {claim.key: claim for claim in claims()}


@pytest.fixture(scope="module")
def counterexamples(found):
    """Those to Proposition 5.3.13, read back from their names: G, S and the two dimensions."""
    read = []
    for case in found["polytope-cycle-inequalities"].tests[1].counterexamples:
        pattern = r"Edges (.*): with S = \{(.*)\}.* dimension (−?\d+), not (\d+)\."
        edges, side, dimension, claimed = re.fullmatch(pattern, case.name).groups()
        whole = nx.Graph(tuple(map(int, edge.split("–"))) for edge in edges.split(", "))
        side = list(map(int, side.split(", ")))
        read.append((whole, side, int(dimension.replace("−", "-")), int(claimed)))
    return read


def is_feasible(vertices, edges):
    subgraph = nx.empty_graph(vertices)
    subgraph.add_edges_from(edges)
    return nx.is_connected(subgraph) and not nx.has_bridges(subgraph)


def all_points(graph):
    """Every (x, y) that satisfies (5.2) to (5.5)."""
    degree = nx.Graph(graph.edges).degree
    points = []
    for chosen in product((0, 1), repeat=len(graph.edges)):
        edges = [edge for edge, value in zip(graph.edges, chosen, strict=True) if value]
        if is_feasible(graph.vertices, edges):
            used = nx.Graph(edges).degree
            allowed = [
                [value for value in (0, 1) if used[v] - 2 <= (degree[v] - 2) * value]
                for v in graph.vertices
            ]
            points += [[*chosen, *values] for values in product(*allowed)]
    return np.array(points)


def always_branches(whole, v):
    """No two edges at v complete the rest of the graph to a solution."""
    rest = [edge for edge in whole.edges if v not in edge]
    return not any(is_feasible(whole, [*rest, *pair]) for pair in combinations(whole.edges(v), 2))


def meets_assumptions(whole):
    return nx.edge_connectivity(whole) >= 3 and not any(always_branches(whole, v) for v in whole)


def test_only_proposition_5_3_13_fails(found):
    tests = [test for claim in found.values() for test in claim.tests]
    others = [(test.rule.split(":")[0], test.passed) for test in tests if not test.passed]
    assert others == [("Proposition 5.3.13", False)]
    for key, claim in found.items():
        assert key.startswith("polytope-")
        assert claim.caveat.startswith(ENUMERATION)
    named = {number for test in tests for number in re.findall(r"5\.\d\.\d+", test.rule)}
    assert named == {f"5.2.{i}" for i in range(1, 6)} | {f"5.3.{i}" for i in range(1, 14)}


@pytest.mark.parametrize("max_listed", [0, 20])
@pytest.mark.parametrize("graph", GRAPHS)
def test_points_and_faces_are_those_of_brute_force(graph, max_listed, monkeypatch):
    monkeypatch.setattr(polytope_module, "MAX_LISTED_EDGES", max_listed)
    polytope, points = SubgraphPolytope(graph), all_points(graph)
    masks = points @ (1 << np.arange(polytope.size))
    edge_sets = masks & graph.mask(graph.edges)
    assert sorted(polytope.points) == sorted(masks[edge_sets == x].min() for x in set(edge_sets))
    assert polytope.dimension == Polytope(points).dimension
    rng = np.random.default_rng(0)
    for _ in range(40):
        chosen = rng.random(len(graph.edges)) < 0.4
        edges = tuple(edge for edge, value in zip(graph.edges, chosen, strict=True) if value)
        x_factor = int(rng.integers(-1, 2))
        y_factors = {v: int(rng.choice([-1, 0, 0, 0, 1, 2])) for v in graph.vertices}
        values = points @ np.array([*(x_factor * chosen), *y_factors.values()])
        tight, invalid = (Inequality(x_factor, edges, y_factors, values.min() + i) for i in (0, 1))
        assert polytope.face_dimension(tight) == Polytope(points[values == values.min()]).dimension
        assert polytope.is_valid(tight)
        assert polytope.face_dimension(invalid) is None
        assert not polytope.is_valid(invalid)


def test_the_hypotheses_are_those_of_networkx():
    for graph in [*atlas(6), *chains_of_triangles()]:
        whole = nx.Graph(graph.edges)
        assert graph.is_edge_connected(2) == is_feasible(whole, graph.edges)
        if not graph.is_edge_connected(2):
            continue
        essential = {e for e in graph.edges if not is_feasible(whole, set(graph.edges) - {e})}
        assert graph.essential_edges == essential
        assert graph.cut_vertices == set(nx.articulation_points(whole))
        assert graph.branch_vertices == {v for v in whole if always_branches(whole, v)}
        assert graph.meets_assumptions == meets_assumptions(whole)


def test_the_chains_of_triangles_need_the_hypothesis_on_branching_edges():
    for graph in chains_of_triangles():
        assert graph.meets_assumptions
        assert graph.branching_edges(0) == [(0, 4)]
        assert results.check_facet(SubgraphPolytope(graph), Inequality(-1, ((0, 4),), {}, -1))


def test_a_false_statement_fails():
    """(5.8) with S = V cuts off a Hamiltonian cycle, and y_v ≥ 0 is no facet."""
    scope = GraphFamily("K₄", GRAPHS[:1])
    spanning = results.cycle_inequality(range(4), [(0, 1), (0, 3), (1, 2), (2, 3)])
    bound = Inequality(0, (), {0: 1}, 0)
    invalid = scope.test(lambda each: [results.check_valid(each, spanning)], "False.")
    lower = scope.test(lambda each: [results.check_facet(each, bound)], "False.")
    assert (invalid.passed, lower.passed) == (False, False)
    assert invalid.counterexamples[0].name.endswith("x(0–1, 0–3, 1–2, 2–3) ≥ −3 is not valid.")
    assert lower.counterexamples[0].name.startswith("Edges 0–1, 0–2, 0–3, 1–2, 1–3, 2–3: the face")


def test_the_counterexamples_include_those_of_the_caveat(counterexamples):
    shapes = [whole.subgraph(side) for whole, side, _, _ in counterexamples]
    assert nx.is_isomorphic(shapes[0], nx.complete_bipartite_graph(2, 3))
    assert any(nx.is_isomorphic(shape, nx.barbell_graph(3, 0)) for shape in shapes)


def test_each_counterexample_meets_the_hypotheses(counterexamples):
    for whole, side, _, claimed in counterexamples:
        inner = whole.subgraph(side)
        assert meets_assumptions(whole)
        assert meets_assumptions(whole.subgraph(set(whole) - set(side)))
        assert sorted(degree for _, degree in inner.degree) == [2] * (len(side) - 2) + [3, 3]
        for v, degree in inner.degree:
            assert whole.degree[v] - degree >= {2: 3, 3: 2}[degree]
        assert claimed == len(whole) + whole.number_of_edges() - 1


def test_each_counterexample_has_a_second_equation(counterexamples):
    """Some y_w is 0 at every tight point. This needs only the edges within S.

    The vertices with y = 0 have at most two edges each. They form no cycle, since no edge could
    leave it.
    """
    for whole, side, _, _ in counterexamples:
        inner = whole.subgraph(side)
        can_be_one = set()
        for size in range(len(side) - 1, inner.number_of_edges() + 1):
            for edges, ones in product(
                combinations(inner.edges, size), combinations(side, size - len(side) + 1)
            ):
                chosen = nx.Graph(edges)
                unmarked = chosen.subgraph(set(chosen) - set(ones))
                if nx.is_forest(unmarked) and all(chosen.degree[v] <= 2 for v in unmarked):
                    can_be_one.update(ones)
        assert can_be_one < set(side)


def test_the_smallest_counterexample_has_the_stated_dimension(counterexamples):
    """A second enumeration, with plain matrices, in which each vertex of S picks its edges out."""
    whole, side, dimension, _ = counterexamples[0]
    edges, vertices = list(whole.edges), sorted(whole)
    incidence = np.array([[v in edge for edge in edges] for v in vertices], dtype=np.int8)
    inside = incidence[side].sum(axis=0)
    leaving = [np.flatnonzero(incidence[v] * (inside == 1)) for v in side]
    outside = np.flatnonzero(inside == 0)

    def extended(rows, columns):
        choices = np.zeros((2 ** len(columns), len(edges)), dtype=np.int8)
        choices[:, columns] = list(product((0, 1), repeat=len(columns)))
        return (rows[:, None] + choices).reshape(-1, len(edges))

    def slack(rows):
        branches = (rows @ incidence[side].T > 2).sum(axis=1)
        return branches - rows[:, inside == 2].sum(axis=1) + len(side) - 1

    rows = extended(np.zeros((1, len(edges)), dtype=np.int8), np.flatnonzero(inside == 2))
    for v, columns in zip(side, leaving, strict=True):
        rows = extended(rows, columns)
        rows = rows[(slack(rows) <= 0) & (rows @ incidence[v] >= 2)]
    rows = extended(rows, outside)
    for size in range(1, len(vertices) // 2 + 1):
        for subset in combinations(vertices, size):
            rows = rows[rows @ (incidence[list(subset)].sum(axis=0) == 1).astype(np.int8) >= 2]
    assert not slack(rows).any()
    least = np.hstack([rows, rows @ incidence.T > 2]).astype(np.int64)
    units = np.eye(least.shape[1], dtype=np.int64)[len(edges) + len(side) :]
    assert Polytope(np.vstack([least, *(least | unit for unit in units)])).dimension == dimension
