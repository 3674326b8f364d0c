"""Every LP solver and engine adds its iterations to the statistics."""

import math

import networkx as nx
import pyscipopt
import pytest

import survnet
from survnet.lab.generators.points import random_points
from survnet.lab.studies.rings.generators import random_sites
from survnet.mip.branch_and_cut import _run
from survnet.mip.engines.program import Program
from survnet.mip.lp.highs import CUT_LOOP_ITERATIONS
from survnet.mip.search import FIRST_ORDER_ITERATIONS
from tests.support.models import knapsack, search_for


@pytest.mark.parametrize(
    ("method", "engine"), [("paper", "scip"), ("paper", "gurobi"), ("textbook-flows", "scip")]
)
def test_an_engine_counts_its_iterations(method, engine):
    result = survnet.solve("2ecmbv", nx.petersen_graph(), method=method, engine=engine)
    assert result.to_dict()["statistics"]["lp_iterations"] > 0


def test_iterations_that_scip_reports_on_the_way_are_counted_once(monkeypatch):
    class Counting(pyscipopt.Model):
        def optimizeNogil(self):
            super().optimizeNogil()
            totals.append(self.getNLPIterations() + self.getNStrongbranchLPIterations())

    totals = []
    monkeypatch.setattr(pyscipopt, "Model", Counting)
    graph = random_sites(9, 3)
    statistics = survnet.solve(
        "rings", graph, max_ring=420, method="paper", engine="scip"
    ).statistics
    assert statistics.nodes > 1
    assert statistics.lp_iterations == statistics.counts[CUT_LOOP_ITERATIONS] + sum(totals)


def test_the_dense_simplex_method_counts_its_pivots():
    result = survnet.solve("rings", random_sites(9, 3), max_ring=420, engine="scip")
    assert result.engine == "survnet"
    assert result.statistics.lp_iterations > result.statistics.counts[CUT_LOOP_ITERATIONS]


def test_first_order_iterations_are_counted_apart():
    statistics = survnet.solve("star", random_points(25, 0), alpha=5).statistics
    assert statistics.counts[FIRST_ORDER_ITERATIONS] > statistics.lp_iterations == 0


def test_a_stop_in_presolving_prints_no_error(monkeypatch, capfd):
    class Stopping(pyscipopt.Model):
        def optimizeNogil(self):
            self.setParam("limits/time", 0)
            search.settings.watch.stopped = True
            super().optimizeNogil()

    monkeypatch.setattr(pyscipopt, "Model", Stopping)
    model = knapsack()
    search = search_for(model, time_limit=60)
    _run(Program(model, search, None, math.inf), "scip")
    assert (search.statistics.lp_iterations, capfd.readouterr().err) == (0, "")


def test_the_engine_is_the_one_that_searched():
    graph = random_points(25, 0)
    engines = [
        survnet.solve("star", graph, alpha=5, engine="scip", options={"first_order_lp": own}).engine
        for own in (True, False)
    ]
    assert engines == ["survnet", "scip"]
