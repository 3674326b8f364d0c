"""Large neighbourhood search: every design is valid, and it ends at the optimum."""

import math

import networkx as nx
import numpy as np
import pytest

import survnet
from survnet.core.pipeline import prepare
from survnet.core.registry import find_problem
from survnet.lab.generators.ordinary import street_map
from survnet.mip.parallel import lns
from survnet.mip.search import Search, Settings


class Enough(Exception):
    pass


class UntilAnImprover(Search):
    """Ends the method as soon as it has named its improver."""

    def __setattr__(self, name, value):
        super().__setattr__(name, value)
        if name == "improver" and value is not None:
            raise Enough


def test_lns_improves_a_first_design_to_the_optimum(monkeypatch):
    name, graph = "gmbv", nx.Graph(street_map(130, 3).edges)
    monkeypatch.setattr(lns, "FIRST_SIZE", 20)
    monkeypatch.setattr(lns, "GROWTH", 1.5)
    monkeypatch.setattr(lns, "FIRST_SECONDS", 100)
    problem = find_problem(name)
    method = problem.methods["best"]
    instance = prepare(name, graph, method.preprocessing, {}).instance
    search = UntilAnImprover(Settings(), 1.0)
    with pytest.raises(Enough):
        method.solve(instance, search)
    optimum = survnet.solve(name, graph, engine="scip").objective
    assert optimum < search.objective < math.inf

    def offer(design, cost, keep=search.offer):
        assert len(np.unique(design)) == len(design)
        assert problem.check(graph, problem.describe(instance, design)) == cost
        return keep(design, cost)

    search.offer = offer
    search.raise_bound(optimum)
    search.improver(search)
    assert search.objective == optimum
