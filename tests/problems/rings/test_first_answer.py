"""The first answer is feasible, sparse, and found whenever a design exists."""

import math

import networkx as nx
import pytest

import survnet
from survnet.problems.rings.check import check_rings
from survnet.problems.rings.first_answer import first_answer
from survnet.problems.rings.heuristics.construction import union_of_short_rings
from survnet.problems.rings.instance import describe, read
from survnet.problems.rings.short_paths import lie_on_short_rings
from tests.problems.rings.cases import case, optimum_under, towns
from tests.support.designs import draw_link_values, random_graph, seeded


def checked_first_answer(graph, limit):
    first = first_answer(read(graph, limit))
    if first.design is not None:
        assert check_rings(graph, first.design, limit) == pytest.approx(first.cost)
    return first


@pytest.mark.parametrize("seed", range(9))
def test_the_first_answer_brackets_the_optimum(seed):
    graph, networks = case(seed)
    for limit in {0, *(ring for ring, _, _ in networks)}:
        first, optimum = checked_first_answer(graph, limit), optimum_under(limit, networks)
        assert (first.design is None) == (optimum == math.inf)
        assert first.bound - 1e-9 <= optimum <= first.cost + 1e-9


@pytest.mark.parametrize("seed", range(30))
def test_short_rings_and_a_first_design_are_found_whenever_they_exist(seed):
    rng = seeded("first rings", seed)
    graph = random_graph(rng, int(rng.integers(1, 25)), rng.choice([0.15, 0.3, 0.8]))
    draw_link_values(graph, rng, "cost", [0, 1, 7, 50])
    draw_link_values(graph, rng, "length", [0, 1, 2, 3, 5, 20])
    ring = {}
    for u, v, length in graph.edges(data="length"):
        rest = nx.restricted_view(graph, [], [(u, v)])
        way_round = nx.single_source_dijkstra_path_length(rest, u, weight="length")
        ring[u, v] = length + way_round.get(v, math.inf)
    for limit in {0, *ring.values()} - {math.inf}:
        instance = read(graph, limit)
        found = lie_on_short_rings(instance.n, instance.ends, instance.length, instance.limit)
        assert found.tolist() == [length <= limit for length in ring.values()]
        useful = nx.Graph([link for link in ring if ring[link] <= limit])
        is_feasible = len(useful) == len(graph) and nx.is_biconnected(useful)
        assert (checked_first_answer(graph, limit).design is not None) == is_feasible


def test_short_rings_may_meet_only_in_single_nodes():
    """A necklace of triangles is feasible, though no short ring is an ear of the others."""
    graph = nx.cycle_graph(8)
    graph.add_edges_from(((v + side) % 8, f"bead{v}") for v in range(8) for side in (0, 1))
    nx.set_edge_attributes(graph, 1, "cost")
    assert checked_first_answer(graph, 3).cost == 24


def test_without_time_a_few_towns_still_get_a_sparse_design():
    result = survnet.solve("rings", towns(120, 0), max_ring=25_000, time_limit=0)
    assert result.status == "feasible"
    assert len(result.edges) < 2 * 120
    assert result.objective / 3 < result.bound < result.objective


def test_reverse_delete_stops_at_its_work_limit_and_leaves_a_valid_design():
    graph = towns(60, 0)
    instance = read(graph, 25_000)
    sizes = []
    for work in (0.0, 5e3, math.inf):
        links = union_of_short_rings(instance, max_deletion_work=work)
        assert check_rings(graph, describe(instance, links), 25_000) == instance.cost[links].sum()
        sizes.append(len(links))
    assert sizes[0] >= sizes[1] >= sizes[2]
    assert sizes[0] > sizes[2]


def test_equal_links_give_a_sparse_first_design_that_the_checker_accepts():
    """All rings then pass through the same few hubs."""
    graph = nx.complete_graph(100)
    nx.set_edge_attributes(graph, 1, "cost")
    first = checked_first_answer(graph, 4)
    assert first.bound == 100
    assert first.cost < 2.5 * 100
