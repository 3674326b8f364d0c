"""The implicit enumeration by itself, against brute force and the SAT solver."""

import math

import pytest

import survnet
from survnet.lab.studies.gmbv.generators import clustered
from survnet.mip.search import Search, Settings
from survnet.problems.gmbv.check import check_tree
from survnet.problems.gmbv.enumeration import search as enumeration
from survnet.problems.gmbv.instance import describe, read
from survnet.runtime.parallel_loop import using_spare_cores
from tests.problems.gmbv.cases import brute_force, sparse_graph
from tests.support.designs import draw_node_values, seeded


def enumerated(graph, work=math.inf):
    instance = read(graph)
    search = Search(Settings(), step=1.0)
    searcher = enumeration.Enumeration(instance, search)
    while not search.closed:
        searcher.advance(work)
    if search.best is not None:
        assert check_tree(graph, describe(instance, search.best)) == search.objective
    return search.objective


def test_it_equals_brute_force_with_and_without_forward_checking(monkeypatch):
    optima = set()
    for seed in range(60):
        rng = seeded("enumeration", seed)
        graph = sparse_graph(rng, 11, seed % 4)
        draw_node_values(graph, rng, "cluster", range(8 + seed // 2))
        optimum = brute_force(graph)
        optima.add(optimum)
        for entries in (0, 1000):
            monkeypatch.setattr(enumeration, "MAX_FORWARD_CHECKING", entries)
            assert enumerated(graph) == optimum
    assert optima >= {0, 1, 2, math.inf}


@pytest.mark.parametrize("seed", range(6))
def test_it_equals_the_sat_solver_however_it_is_run(seed, monkeypatch):
    graph = clustered(24, 72, 2 + seed % 3, seed)
    optimum = survnet.solve("gmbv", graph, options={"enumeration": False}).objective
    assert enumerated(graph) == optimum

    deepened = Search(Settings(), step=1.0)
    deepened.raise_bound(0)
    enumeration.raise_bound_by_enumeration(read(graph), deepened, math.inf)
    assert deepened.closed
    assert deepened.objective == optimum

    monkeypatch.setattr(enumeration, "FIRST_ENTRIES", 100)
    monkeypatch.setattr(enumeration, "MAX_FORWARD_CHECKING", 150)
    monkeypatch.setattr(enumeration, "BATCH", 2)
    with using_spare_cores(lambda: 1):
        assert enumerated(graph, work=500) == optimum


@pytest.mark.parametrize("limits", [{"MAX_STEPS": 20}, {"FIRST_ENTRIES": 9, "MAX_ENTRIES": 9}])
def test_it_proves_nothing_if_it_gives_up(limits, monkeypatch):
    for name, value in limits.items():
        monkeypatch.setattr(enumeration, name, value)
    search = Search(Settings(), step=1.0)
    enumeration.Enumeration(read(clustered(40, 120, 4, 0)), search).advance(math.inf)
    assert search.bound == -math.inf
