"""Algorithm 1 and the GRASP."""

import math

import networkx as nx
import numpy as np
import pytest

from survnet.mip.search import Search, Settings
from survnet.problems.star.heuristics.ear_rounding import round_by_ears
from survnet.problems.star.heuristics.grasp import grasp
from survnet.problems.star.instance import describe
from tests.problems.star.cases import FAMILIES, PROBLEMS, brute_force, instance_of, small_graph
from tests.support.designs import check, draw_link_values, euclidean_graph, random_graph, seeded


def checked_cost(problem, graph, instance, backbone, **parameters):
    return check(problem, graph, describe(instance, backbone), **parameters)


def run_grasp(instance, seconds=math.inf, seed=0):
    search = Search(Settings(seed=seed))
    grasp(instance, search, seconds)
    return search


def sparse_graph(seed, n=30):
    rng = seeded("sparse", seed)
    graph = random_graph(rng, n, 0.08)
    nx.add_cycle(graph, rng.permutation(n).tolist())
    return draw_link_values(graph, rng, "cost", range(50))


@pytest.mark.parametrize("problem", PROBLEMS)
@pytest.mark.parametrize("threshold", [0.0, 0.5, 2.0])
def test_rounding_gives_a_backbone_on_the_nodes_above_the_threshold(problem, threshold):
    rng = seeded(problem, threshold)
    graph = draw_link_values(random_graph(rng, 15), rng, "cost", range(100))
    instance = instance_of(problem, graph, alpha=5)
    h, x = rng.random(15), rng.random((15, 15)) / 2
    backbone = round_by_ears(instance, h, x + x.T, threshold, rng)
    assert checked_cost(problem, graph, instance, backbone, alpha=5) == instance.cost(backbone)
    wanted = set(np.flatnonzero(h >= threshold)) | ({instance.depot} - {None})
    assert wanted <= set(backbone.flat)
    assert len(set(backbone.flat)) == max(3, len(wanted))


def test_rounding_makes_an_ear_where_that_is_cheaper_than_a_split():
    graph = nx.complete_bipartite_graph(2, 4)
    nx.set_edge_attributes(graph, 1, "cost")
    arguments = np.ones(6), np.zeros((6, 6)), 0.5
    star, ring = (instance_of(problem, graph, alpha=5) for problem in PROBLEMS[:2])
    found = [round_by_ears(star, *arguments, seeded(seed)) for seed in range(20)]
    assert {len(backbone) for backbone in found if backbone is not None} == {8}
    assert round_by_ears(ring, *arguments, seeded(0)) is None


@pytest.mark.parametrize("problem", PROBLEMS)
@pytest.mark.parametrize("alpha", [3, 7, 9])
def test_grasp_gives_a_checked_design_and_repeats_it_for_a_seed(problem, alpha):
    graph = euclidean_graph(seeded(alpha), 25)
    instance = instance_of(problem, graph, alpha=alpha)
    first, second = run_grasp(instance), run_grasp(instance)
    assert checked_cost(problem, graph, instance, first.best, alpha=alpha) == first.objective
    assert np.array_equal(first.best, second.best)


@pytest.mark.parametrize("seconds", [0, math.inf])
@pytest.mark.parametrize("seed", range(3))
def test_grasp_always_gives_a_star_on_a_sparse_graph(seed, seconds):
    graph = sparse_graph(seed)
    instance = instance_of("star", graph, alpha=4)
    search = run_grasp(instance, seconds)
    assert checked_cost("star", graph, instance, search.best, alpha=4) == search.objective


def test_grasp_finds_most_small_optima_and_backbones_that_are_no_ring():
    optimal, no_ring = [], []
    for graph in (small_graph(family, seed) for family in FAMILIES for seed in range(4)):
        optimum = brute_force("star", graph)
        if math.isfinite(optimum):
            instance = instance_of("star", graph)
            search = run_grasp(instance)
            optimal.append(
                checked_cost("star", graph, instance, search.best) == pytest.approx(optimum)
            )
            no_ring.append(len(search.best) > len(set(search.best.flat)))
    assert np.mean(optimal) >= 0.8
    assert any(no_ring)
