"""The faster variants of the separation routines find the same violations and optima."""

from dataclasses import replace

import numpy as np
import pytest

from survnet.formulations import orientation_cuts
from survnet.mip.search import Settings
from survnet.problems.snd import best
from survnet.problems.snd.cuts.directed import directed_cuts
from survnet.problems.snd.instance import KINDS
from survnet.problems.snd.model.layout import Layout
from tests.problems.snd.cases import lattice, small_graph
from tests.support.designs import read, seeded, solve


@pytest.mark.parametrize("kind", ["2econ", "2rpcsn"])
def test_local_flows_find_a_cut_exactly_if_flows_from_the_root_do(kind):
    random = seeded(kind)
    instance = read(kind, lattice(random, [0, 0, 1, 2]))
    layout = Layout(instance, directed=True)
    from_root = replace(directed_cuts(layout), can_fail=np.zeros(instance.n, bool))
    local = replace(from_root, local=True)
    columns = np.arange(layout.width)
    outcomes = set()
    for scale in np.geomspace(0.2, 8, 60):
        x = scale * random.integers(0, 9, layout.first_node) / 8
        y = random.random(instance.n) if instance.collects_prizes else np.ones(instance.n)
        point = np.r_[x, y]
        found = [rows for rows in local(point, columns) if rows]
        expected = [rows for rows in from_root(point, columns) if rows]
        assert [rows.kind for rows in found] == [rows.kind for rows in expected]
        for rows in found:
            assert (rows.violation(point) > 0).all()
        outcomes.add(bool(found))
    assert outcomes == {False, True}


@pytest.mark.parametrize("needs", ["mixed", "all"])
@pytest.mark.parametrize("kind", KINDS)
def test_separation_for_dense_graphs_loses_no_optimum(kind, needs, monkeypatch):
    monkeypatch.setattr(orientation_cuts, "MAX_EDGES_PER_NODE_FOR_CREEP", 0)
    monkeypatch.setattr(best, "MAX_LINKING_ROWS", 0)
    monkeypatch.setattr(
        "survnet.problems.snd.heuristics.rounding.large_neighbourhood_search", lambda *_, **__: None
    )
    graph = small_graph(needs, 0, n=9, m=18)
    flow = solve(kind, graph, "uflow", Settings())
    for method in ("best", "paper", "ucut"):
        assert solve(kind, graph, method, Settings()).objective == flow.objective
