"""Every method against brute force, and every class of inequalities against all networks."""

import math

import networkx as nx
import numpy as np
import pytest

import survnet
from survnet.core.definition import Design
from survnet.errors import InputError, InvalidDesignError
from survnet.lab.studies.rings.generators import random_sites
from survnet.mip.search import Search, Settings
from survnet.mip.tree import node_queue
from survnet.problems.rings import best, paper
from survnet.problems.rings.check import check_rings
from survnet.problems.rings.cuts.separation import Separation
from survnet.problems.rings.feasibility import is_feasible, new_subgraph, stays_feasible, toggle_all
from survnet.problems.rings.heuristics.upper_bounds import Heuristics
from survnet.problems.rings.instance import read
from survnet.problems.rings.preprocessing import on_short_rings, restrict_to_short_rings
from tests.problems.rings.cases import binding_limits, case
from tests.support.designs import assert_every_method_finds, seeded

SEEDS = range(9)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.usefixtures("no_local_search")
def test_small_graphs_equal_brute_force(seed):
    graph, networks = case(seed)
    for limit, optimum in binding_limits(networks):
        assert_every_method_finds(optimum, "rings", graph, max_ring=limit)


@pytest.mark.parametrize("seed", SEEDS)
def test_too_small_a_limit_gives_the_smallest_that_works(seed):
    graph, networks = case(seed)
    least = binding_limits(networks)[0][0]
    assert_every_method_finds(math.inf, "rings", graph, max_ring=least - 0.5)
    result = survnet.solve("rings", graph, max_ring=least - 0.5)
    assert result.details == {"smallest_max_ring": least}
    assert f"the smallest K that works is {least}," in result.reason


@pytest.mark.parametrize("kind", dict.fromkeys([*paper.CLASSES, *best.CLASSES]))
def test_no_inequality_cuts_off_a_feasible_network(kind):
    found = 0
    for seed in SEEDS:
        (graph, networks), rng = case(seed), seeded(kind, seed)
        for limit, _ in binding_limits(networks):
            instance = restrict_to_short_rings(read(graph, limit))
            feasible = [links for ring, _, links in networks if ring <= limit]
            points = np.zeros((len(feasible), instance.m))
            for point, links in zip(points, feasible, strict=True):
                point[instance.link_between[tuple(np.transpose(links))]] = 1
                assert is_feasible(new_subgraph(instance, np.flatnonzero(point)))
            separate, live = Separation(instance).separator([kind]), np.arange(instance.m)
            for _ in range(15):
                for rows in separate(rng.choice([0, 0.2, 0.5, 1, 1], instance.m), live):
                    found += len(rows)
                    assert max(rows.violation(point).max() for point in points) < 1e-9
    assert found > 10


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.usefixtures("no_local_search")
def test_the_dense_tree_agrees_with_the_engines(seed, monkeypatch):
    if seed % 2:
        monkeypatch.setattr(node_queue, "MAX_BYTES", 10_000)
    graph = random_sites(11, seed)
    limit = survnet.solve("rings", graph, max_ring=0).details["smallest_max_ring"] + 40
    own = survnet.solve("rings", graph, max_ring=limit, engine="scip")
    other = survnet.solve("rings", graph, max_ring=limit, engine="gurobi", method="paper")
    assert (own.engine, own.status, own.objective) == ("survnet", "optimal", other.objective)


def test_the_local_searches_reach_the_optimum_too():
    graph = random_sites(10, 7)
    assert_every_method_finds(
        survnet.solve("rings", graph, max_ring=450).objective, "rings", graph, max_ring=450
    )


def test_the_checker_names_the_link_whose_ring_is_too_long():
    graph = nx.cycle_graph("abcd")
    nx.set_edge_attributes(graph, 2, "cost")
    assert check_rings(graph, Design(list(graph.edges)), 8) == 8
    with pytest.raises(InvalidDesignError, match=r"link 'a'-'b' fails.*length 8, above 7"):
        check_rings(graph, Design(list(graph.edges)), 7)
    with pytest.raises(InputError, match="--max-ring"):
        survnet.solve("rings", graph)


def test_the_local_test_of_a_move_agrees_with_the_whole_test():
    rng = seeded("moves")
    instance = restrict_to_short_rings(read(random_sites(25, 0), 260))
    heuristics = Heuristics(instance, Search(Settings()))
    heuristics.construct()
    subgraph, verdicts = heuristics.subgraph, []
    for _ in range(400):
        cheap = heuristics.cheapest[rng.integers(instance.n), :4]
        built = np.flatnonzero(subgraph.has)
        move = np.union1d(rng.choice(cheap[cheap >= 0], 1), rng.choice(built, rng.integers(3)))
        toggle_all(subgraph, move)
        links = np.flatnonzero(subgraph.has)
        is_valid = is_feasible(subgraph) and len(on_short_rings(instance, links)) == len(links)
        assert stays_feasible(subgraph, move) == is_valid
        verdicts.append(is_valid)
        if not is_valid:
            toggle_all(subgraph, move)
    assert 40 < sum(verdicts) < 360
