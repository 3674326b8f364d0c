"""The LPs and inequalities behind the tests of Propositions 1 and 3 of Chimani et al."""

import random
from itertools import combinations, product

import networkx as nx
import pytest

from survnet.lab.report.claims.verdicts import ENUMERATION
from survnet.lab.studies.snd.polyhedra import claims, is_implied
from survnet.lab.studies.snd.polyhedra.inequalities import (
    all_requirements,
    node_partition_inequalities,
    odd_hole_inequalities,
    partition_inequalities,
    prodon_inequalities,
)
from survnet.lab.studies.snd.polyhedra.relaxations import dcut, dflow

FAMILIES = [partition_inequalities, prodon_inequalities, node_partition_inequalities]


def is_feasible(requirements, edges):
    """The definition of 2NCON: the customers are connected, and those of type 2 share a block."""
    graph = nx.empty_graph(len(requirements))
    graph.add_edges_from(edges)
    customers, protected = ({v for v in graph if requirements[v] >= least} for least in (1, 2))
    blocks = (block for block in nx.biconnected_components(graph) if len(block) > 2)
    is_connected = customers <= nx.node_connected_component(graph, 0)
    return is_connected and any(protected <= block for block in blocks)


def edge_sets(edges):
    for chosen in product((False, True), repeat=len(edges)):
        yield [edge for edge, is_chosen in zip(edges, chosen, strict=True) if is_chosen]


def test_both_propositions_hold():
    judged = claims()
    assert [claim.verdict for claim in judged] == ["holds", "holds"]
    for claim in judged:
        assert claim.key.startswith("polytope-")
        assert claim.caveat.startswith(ENUMERATION)


@pytest.mark.parametrize("formulation", [dcut, dflow])
@pytest.mark.parametrize("requirements", all_requirements(4), ids=str)
def test_the_lp_fits_into_exactly_the_feasible_networks(formulation, requirements):
    lp = formulation(requirements)
    edges = list(combinations(range(len(requirements)), 2))
    for network in edge_sets(edges):
        outside = lp.minimum({edge: int(edge not in network) for edge in edges})
        assert (outside < 1e-6) == is_feasible(requirements, network)


def test_the_two_lps_agree_on_seeded_costs():
    generator = random.Random(0)
    for requirements in all_requirements(6)[::3]:
        cut_model, flow_model = dcut(requirements), dflow(requirements)
        edges = list(combinations(range(len(requirements)), 2))
        for _ in range(5):
            costs = {edge: generator.randint(0, 9) for edge in edges}
            assert cut_model.minimum(costs) == pytest.approx(flow_model.minimum(costs), abs=1e-6)


@pytest.mark.parametrize("requirements", [(2, 2, 1, 1, 0), (2, 2, 2, 2, 1)], ids=str)
def test_the_inequalities_hold_for_every_feasible_network(requirements):
    every_network = edge_sets(list(combinations(range(5), 2)))
    networks = [each for each in every_network if is_feasible(requirements, each)]
    listed = [each for family in FAMILIES for each in family(requirements)]
    assert listed
    for each in listed:
        least = min(sum(each.coefficients[edge] for edge in network) for network in networks)
        assert least >= each.at_least


def test_partitions_are_listed_up_to_symmetry():
    """On four equal nodes: the root's part has 1, 2 or 3 nodes, and the rest is split."""
    assert len(list(partition_inequalities((2, 2, 2, 2)))) == 3 + 2 + 1


@pytest.mark.parametrize("formulation", [dcut, dflow])
@pytest.mark.parametrize("family", FAMILIES)
def test_a_larger_right_side_is_not_implied(formulation, family):
    raised = [each._replace(at_least=each.at_least + 1) for each in family((2, 2, 2, 1))]
    assert is_implied("", formulation, raised).passed is False


@pytest.mark.parametrize("k", [3, 5])
def test_the_odd_hole_inequality_is_tight(k):
    inequality = next(odd_hole_inequalities(k))
    # H has 3k edges between parts, and the two at T₁ each stand for three edges of the graph.
    assert list(inequality.coefficients.values()).count(1) == 3 * k + 4
    minimum = dflow(inequality.requirements).minimum(inequality.coefficients)
    assert minimum == pytest.approx(inequality.at_least)


def test_proposition_3_is_false_for_another_node_than_the_root():
    """This is Proposition 2."""
    test = is_implied("", dcut, node_partition_inequalities((2,) * 5, removed=4))
    assert test.passed is False
    assert "requirements (2, 2, 2, 2, 2)" in test.counterexamples[0].name
