"""Dual ascent and the path bound are valid, and branching on the path bound loses no optimum."""

import math

import networkx as nx
import numpy as np
import pytest

from survnet.lab.studies.snd.generators import grid
from survnet.mip.search import Search, Settings
from survnet.problems.snd.best import BEST
from survnet.problems.snd.bounds import branching
from survnet.problems.snd.bounds.ascent import dual_ascent
from survnet.problems.snd.bounds.path_bound import PathBound
from survnet.problems.snd.bounds.splitting import iterate_by_splitting, suits_splitting
from survnet.problems.snd.first_answer import first_answer
from survnet.problems.snd.heuristics.builder import Builder
from survnet.problems.snd.instance import KINDS
from survnet.problems.snd.model.layout import Layout
from survnet.problems.snd.preprocessing.reductions import reduce
from tests.problems.snd.cases import (
    awkward_graph,
    exact_optimum,
    small_graph,
)
from tests.support import awkward_amounts as awkward
from tests.support.designs import (
    check,
    read,
    solve,
)


@pytest.mark.parametrize("numbers", awkward.KINDS)
@pytest.mark.parametrize("kind", KINDS)
def test_own_bounds_hold_on_amounts_as_they_were_read(kind, numbers):
    """The first answer, the ascent and the path bound, with no help from the pipeline."""
    graph = awkward_graph(numbers, (kind, 0, "bounds"), m=8)
    optimum, instance = exact_optimum(kind, graph)[0], read(kind, graph)
    first = first_answer(instance)
    assert (first.design is None) == (optimum == math.inf)
    if first.design is None:
        return
    size = instance.cost.sum() + instance.prize.sum()
    assert check(kind, graph, first.design) == pytest.approx(first.cost, abs=1e-14 * size)
    bounds = [first.bound]
    if len(instance.customers):
        layout, paths = (
            Layout(instance, directed=True),
            PathBound(instance, np.arange(2 * instance.m)),
        )
        bounds.append(dual_ascent(layout, layout.model([])).proof.bound)
        paths.iterate(300)
        bounds.append(paths.tighten(Search(Settings())))
    assert max(bounds) <= float(optimum)


def test_two_paths_are_never_branched_on_at_their_own_customer():
    graph = nx.complete_graph(3)
    nx.set_edge_attributes(graph, 0, "cost")
    paths = PathBound(read("2ncon", graph), np.arange(6))
    paths.flow[0, paths.ends[:, 1] == paths.paths[0, 0]] = 1  # as round a cycle that is free
    assert branching._choose_branching(paths) is None


@pytest.mark.parametrize("kind", KINDS[:3])
def test_splitting_brings_the_path_bound_to_the_lp_and_no_further(kind):
    graph = grid(6, "wide", seed=KINDS.index(kind))
    instance = read(kind, graph)
    paths = PathBound(instance, np.arange(2 * instance.m))
    assert suits_splitting(paths)
    for _ in range(4):
        iterate_by_splitting(paths, 50)
    lp_bound = solve(kind, graph, "dcut-lp", Settings()).statistics.counts["lp_bound"]
    assert 0.97 * lp_bound < paths.tighten(Search(Settings())) <= lp_bound


class IdleBuilder(Builder):
    def build(self, *_, **__):
        return np.empty(0, np.int64), np.inf


@pytest.mark.parametrize("kind", KINDS)
def test_the_tree_on_the_path_bound_loses_no_optimum(kind, monkeypatch):
    """The heuristic stays one step short of the optimum, so a wrong case would prove that."""
    monkeypatch.setattr(branching, "MIN_ARCS", 2)
    monkeypatch.setattr(branching, "PDHG_ITERATIONS", 40)
    monkeypatch.setattr(branching, "SPLITTING_ITERATIONS", 10)
    monkeypatch.setattr("survnet.problems.snd.best.ARCS_PER_PATH", 0)
    monkeypatch.setattr("survnet.problems.snd.best.Builder", IdleBuilder)
    monkeypatch.setattr(
        "survnet.problems.snd.heuristics.rounding.large_neighbourhood_search", lambda *_, **__: None
    )
    cases = 0
    for seed in range(8):
        graph = small_graph("mixed", seed, n=14, m=28)
        flow = solve(kind, graph, "uflow", Settings("gurobi"))
        if flow.status == "optimal":
            instance = reduce(read(kind, graph))
            search = Search(Settings(), instance.cost_step())
            search.offer(np.arange(instance.m), flow.objective + (search.step or 1))
            BEST.solve(instance, search)
            assert (search.closed, search.objective) == (True, pytest.approx(flow.objective))
            cases += search.statistics.counts.get("branchings", 0)
    assert cases > 0
