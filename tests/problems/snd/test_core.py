"""The core model and its tree, with no help from the heuristics or the root LP."""

import math

import networkx as nx
import numpy as np
import pytest

from survnet.lab.generators.ordinary import mesh
from survnet.mip.root.price_and_cut import RootLP
from survnet.mip.search import Search, Settings
from survnet.problems.snd import core_search
from survnet.problems.snd.best import BEST
from survnet.problems.snd.heuristics.builder import Builder
from survnet.problems.snd.instance import KINDS
from survnet.problems.snd.model.dcut import dcut_model
from survnet.problems.snd.model.layout import Layout
from survnet.problems.snd.model.ucut import ucut_model
from survnet.problems.snd.preprocessing.reductions import reduce
from tests.problems.snd.cases import exact_optimum, small_graph
from tests.support.designs import read, solve


@pytest.fixture(autouse=True)
def idle_heuristic(monkeypatch):
    monkeypatch.setattr(core_search._Heuristic, "__call__", lambda *_: None)


@pytest.fixture(autouse=True, params=["simplex", "first-order"])
def node_lp(request, monkeypatch):
    if request.param == "first-order":
        monkeypatch.setattr(core_search, "MIN_FIRST_ORDER_COLUMNS", 0)


def searched(instance, optimum):
    """The search starts one step short of the optimum, so a wrong cut or test would prove that."""
    search = Search(Settings(), instance.cost_step())
    search.offer(np.arange(instance.m), optimum + (search.step or 1))
    layout = Layout(instance, directed=not instance.is_spanning)
    model = dcut_model(instance) if layout.directed else ucut_model(instance)
    root = RootLP(model, search).solve(rounds=1)
    core_search.solve_core(layout, Builder(instance, search), root, BEST.defaults, None)
    assert (search.closed, search.objective) == (True, pytest.approx(optimum))
    return search.statistics


@pytest.mark.parametrize("kind", KINDS)
def test_the_core_model_equals_brute_force(kind):
    nodes = 0
    for seed, needs in enumerate(["mixed", "few", "double", "all", "mixed", "few"]):
        graph = small_graph(needs, seed, n=6, m=9)
        optimum, _ = exact_optimum(kind, graph)
        if optimum < math.inf and nx.is_connected(graph):
            nodes += searched(read(kind, graph), float(optimum)).nodes
    assert nodes > 0


@pytest.mark.parametrize(
    ("kind", "single", "double", "seed"),
    [("2econ", 0, 30, 8), ("2ncon", 0, 30, 8), ("2rsn", 8, 16, 2), ("2rpcsn", 8, 16, 2)],
)
def test_zero_half_cuts_and_the_path_test_lose_no_optimum(kind, single, double, seed):
    graph = mesh(30, seed, single, double, prizes=True)
    for data in graph.nodes.values():
        data["prize"] = 4 * data.get("prize", 0)
    optimum = solve(kind, graph, "paper", Settings("gurobi")).objective
    assert searched(reduce(read(kind, graph)), optimum).cuts["zero_half"] > 0
