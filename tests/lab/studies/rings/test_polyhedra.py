"""The enumeration behind the polyhedral claims on Fortz and Labbé, against plain networkx."""

from dataclasses import replace
from itertools import combinations, product

import networkx as nx
import numpy as np
import pytest

from survnet.lab.report.claims.verdicts import ENUMERATION
from survnet.lab.studies.rings.polyhedra import claims, graphs, inequalities, validity
from survnet.lab.studies.rings.polyhedra.instance import Instance
from survnet.lab.studies.rings.polyhedra.node_partitions import node_partition_inequality
from survnet.lab.studies.rings.polyhedra.quantifiers import exists, is_necessary, is_sufficient

WHEEL = ((0, 1), (0, 3), (0, 4), (1, 2), (1, 4), (2, 3), (2, 4), (3, 4))
K5 = tuple(combinations(range(5), 2))


@pytest.fixture(scope="module")
def judged():
    return {claim.key: claim for claim in claims()}


@pytest.fixture(scope="module")
def instances():
    return graphs.small_instances()


@pytest.fixture(scope="module")
def full(instances):
    return [each for each in instances if each.is_full_dimensional]


def unit(edges, limit):
    return Instance(len(nx.Graph(edges)), edges, (1,) * len(edges), limit)


def on_rings(instance, edges):
    """F_K, by a shortest path around each edge."""
    length = dict(zip(instance.edges, instance.lengths, strict=True))
    graph = nx.empty_graph(instance.n)
    graph.add_weighted_edges_from((*edge, length[edge]) for edge in edges)
    kept = nx.empty_graph(instance.n)
    for u, v in edges:
        graph.remove_edge(u, v)
        around = nx.single_source_dijkstra_path_length(graph, u).get(v, np.inf)
        graph.add_edge(u, v, weight=length[u, v])
        if around + length[u, v] <= instance.limit:
            kept.add_edge(u, v)
    return kept


def brute_force(instance):
    """The 0/1 points of P(G, K), and those of D(G, K)."""
    feasible, designs = set(), set()
    for point in product((0, 1), repeat=instance.m):
        edges = [edge for edge, chosen in zip(instance.edges, point, strict=True) if chosen]
        if len(edges) >= instance.n and nx.is_biconnected(kept := on_rings(instance, edges)):
            feasible.add(point)
            if kept.number_of_edges() == len(edges):
                designs.add(point)
    return feasible, designs


def affine_dimension(points):
    return np.linalg.matrix_rank(np.array(points) - points[0])


def algorithm_2(instance, support):
    """Lines 11 to 18, which are all that runs if the support's F_K is not two-connected."""
    assert not nx.is_biconnected(on_rings(instance, support))
    kept, subset = list(support), []
    for edge in (edge for edge in instance.edges if edge not in support):
        suffices = nx.is_biconnected(on_rings(instance, [*kept, edge]))
        (subset if suffices else kept).append(edge)
    return subset


def without_condition(listed, place):
    for each in listed:
        yield replace(each, conditions=each.conditions[:place] + each.conditions[place + 1 :])


def test_points_agree_with_brute_force(instances):
    chosen = [each for each in instances if each.m <= 8]
    chosen += [each for each in instances if each.m == 9][::4]
    assert any(set(each.lengths) != {1} and not each.is_unrestricted for each in chosen)
    for instance in chosen:
        feasible, designs = brute_force(instance)
        assert set(map(tuple, instance.polytope.points.tolist())) == feasible
        assert set(map(tuple, instance.designs.tolist())) == designs
        minimal = {
            point
            for point in feasible
            if not any((*point[:e], 0, *point[e + 1 :]) in feasible for e in np.flatnonzero(point))
        }
        assert set(map(tuple, instance.minimal_points.tolist())) == minimal


def test_each_edge_is_a_shortest_path(instances):
    """The metric inequalities take an edge's length for the distance between its ends."""
    for instance in instances:
        graph = nx.Graph()
        pairs = list(zip(instance.edges, instance.lengths, strict=True))
        graph.add_weighted_edges_from((*edge, length) for edge, length in pairs)
        assert all(nx.dijkstra_path_length(graph, *edge) == length for edge, length in pairs)


def test_facets_agree_with_numerical_rank(full):
    answers = set()
    for instance in full[::6]:
        subsets = inequalities.minimal_subsets(instance)
        listed = [
            *inequalities.lower_bounds(instance),
            *map(inequalities.cut_constraint, inequalities.cuts(instance)),
            *(inequalities.subset_inequality(instance, subset) for subset in subsets),
        ]
        for each in listed:
            face = instance.polytope.points[each.slack == 0]
            assert each.is_facet == (len(face) > 0 and affine_dimension(face) == instance.m - 1)
            answers.add(each.is_facet)
    assert answers == {True, False}


def test_only_the_remark_on_algorithm_2_fails(judged):
    verdicts = {key: claim.verdict for key, claim in judged.items()}
    assert verdicts.pop("polytope-separated-facets") == "does not hold"
    assert set(verdicts.values()) == {"holds"}
    for key, claim in judged.items():
        assert key.startswith("polytope-")
        assert claim.caveat.startswith(ENUMERATION)


def test_every_numbered_result_has_cases(judged):
    tests = [test for claim in judged.values() for test in claim.tests]
    tested = {test.rule.split(":")[0] for test in tests if test.passed}
    equivalences = product(("1.1", "1.2", "2", "5"), ("if", "only if"))
    assert tested >= {
        *(f"Theorem {number}, {direction}" for number, direction in equivalences),
        *(f"Theorem {number}" for number in ("1.3", 3, 4, 6)),
        *(f"Proposition {number}" for number in (1, 2, 3)),
        *(f"Lemma {number}" for number in (1, 2)),
        *(f"Inequality ({number})" for number in (3, 5, 6, 8)),
    }
    assert all(int(test.evidence.split()[-1].replace(",", "")) >= 5 for test in tests)


@pytest.mark.parametrize(
    ("edges", "limit", "subset", "dimension"),
    [(WHEEL, 4, [(0, 3), (1, 2)], 5), (K5, 5, [(0, 2), (0, 3), (1, 2), (1, 3)], 7)],
    ids=["smallest", "complete graph with no limit"],
)
def test_algorithm_2_returns_no_facet(judged, edges, limit, subset, dimension):
    instance = unit(edges, limit)
    support = [edge for edge in edges if edge not in subset]
    assert nx.edge_connectivity(on_rings(instance, support)) == 2
    assert algorithm_2(instance, support) == subset

    points = sorted(brute_force(instance)[0])
    face = [point for point in points if sum(point[edges.index(edge)] for edge in subset) == 1]
    assert affine_dimension(points) == len(edges)
    assert affine_dimension(face) == dimension < len(edges) - 1

    (test,) = judged["polytope-separated-facets"].tests
    named = ", ".join(f"{u}–{v}" for u, v in subset)
    assert (
        f"{instance}; S = {{{named}}}: the face has dimension {dimension}, "
        f"and a facet has {len(edges) - 1}"
    ) in [case.name for case in test.counterexamples]


def test_theorem_2_is_false_without_its_second_or_third_condition(full):
    """The second condition implies the first."""
    listed = [inequalities.cut_constraint(cut) for each in full for cut in inequalities.cuts(each)]
    assert is_sufficient("", without_condition(listed, 0)).passed
    assert is_sufficient("", without_condition(listed, 1)).passed is False
    assert is_sufficient("", without_condition(listed, 2)).passed is False


def test_the_converses_of_theorems_3_and_4_are_false():
    wheel = unit(tuple(nx.wheel_graph(6).edges), limit=4)
    assert wheel.is_full_dimensional
    pairs = [(cut, subset) for cut in inequalities.cuts(wheel) for subset in cut.independent_sets()]
    necessary, sufficient = (
        [inequalities.ring_cut_inequality(*pair, conditions(*pair)) for pair in pairs]
        for conditions in (inequalities.necessary_conditions, inequalities.sufficient_conditions)
    )
    assert is_sufficient("", necessary).passed is False
    assert is_necessary("", sufficient).passed is False


def test_a_dependent_set_gives_an_invalid_ring_cut_inequality():
    cut = inequalities.Cut(unit(WHEEL, 5), shore=(0,))
    inequality = inequalities.ring_cut_inequality(cut, cut.edges)
    assert not inequality.is_valid
    assert "it cuts off {" in str(inequality)


def test_theorem_6_is_false_without_its_third_condition():
    listed = [
        node_partition_inequality(instance, 0, parts)
        for instance, parts in graphs.joined_cliques()
        if instance.is_full_dimensional
    ]
    assert {each.at_least for each in listed if each.meets_conditions} == {1, 2}
    assert is_sufficient("", without_condition(listed, 2)).passed is False


def test_theorem_6_asks_for_three_nodes_in_a_part_and_no_cut_node():
    assert node_partition_inequality(unit(K5, 5), 0, [(1, 2), (3, 4)]).conditions[:2] == (1, 0)
    path = [(0,), (1,), (2, 3)]
    assert node_partition_inequality(unit(WHEEL, 5), 4, path).conditions[0]
    assert not node_partition_inequality(unit(WHEEL[1:], 5), 4, path).conditions[0]


@pytest.mark.parametrize(
    "family",
    [
        validity.cut_rows,
        validity.node_cut_rows,
        validity.node_partition_rows,
        validity.weighted_partition_rows,
        validity.metric_rows,
    ],
)
def test_a_larger_right_side_is_invalid(instances, family):
    families = [family(each) for each in instances[:20]]
    raised = [rows._replace(at_least=rows.at_least + 1) for rows in families]
    assert validity.is_valid("", families).passed
    test = validity.is_valid("", raised)
    assert test.passed is False
    assert "it cuts off {" in test.counterexamples[0].name


def test_metric_inequalities_for_a_smaller_limit_are_invalid(instances):
    families = [
        validity.metric_rows(replace(each, limit=each.limit - 1))._replace(instance=each)
        for each in instances[:20]
    ]
    assert validity.is_valid("", families).passed is False


def test_no_case_decides_nothing():
    assert is_sufficient("", []).passed is None
    assert exists("", 10, []).passed is None
