"""Local search keeps networks feasible, and local flows and rough LPs lose no optimum."""

from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

from survnet.mip.search import Search, Settings
from survnet.problems.snd import best
from survnet.problems.snd.cuts.directed import directed_cuts
from survnet.problems.snd.heuristics import regions
from survnet.problems.snd.heuristics.builder import Builder
from survnet.problems.snd.heuristics.tour import offer_tour
from survnet.problems.snd.instance import KINDS, describe
from survnet.problems.snd.model.layout import Layout
from tests.support.designs import check, read, seeded, solve


def lattice(random, requirements):
    """Two-connected, with ties and links that are free."""
    graph = nx.convert_node_labels_to_integers(nx.triangular_lattice_graph(6, 12))
    for _, _, link in graph.edges(data=True):
        link["cost"] = int(random.integers(0, 9))
    for _, node in graph.nodes(data=True):
        node["requirement"] = int(random.choice(requirements))
        node["prize"] = int(random.integers(0, 12)) * (node["requirement"] > 0)
    return graph


class CheckingSearch(Search):
    """Judges every network that it is offered, not only the best."""

    def __init__(self, kind, graph, instance):
        super().__init__(Settings())
        self.judge = lambda links: check(kind, graph, describe(instance, links))

    def offer(self, solution, cost):
        assert self.judge(solution) == cost
        return super().offer(solution, cost)


@pytest.mark.parametrize("customers", [3, 12])
@pytest.mark.parametrize("requirements", [[0, 0, 1, 2], [0, 1, 1, 1, 1, 2], [2]])
@pytest.mark.parametrize("kind", KINDS)
def test_every_region_gives_a_feasible_network(kind, requirements, customers, monkeypatch):
    monkeypatch.setattr(regions, "CUSTOMERS", customers)
    graph = lattice(seeded(kind, customers, *requirements), requirements)
    instance = read(kind, graph)
    builder = Builder(instance, CheckingSearch(kind, graph, instance))
    misleading = builder.random.uniform(1, 9, instance.m)
    _, first = builder.build(misleading, builder.all_customers)
    regions.improve(builder, 3, guide=builder.random.random(instance.m))
    assert builder.search.objective < first


@pytest.mark.parametrize("graph", [nx.complete_graph(7), nx.complete_bipartite_graph(2, 5)])
def test_a_tour_is_offered_or_mended_where_there_is_none(graph):
    nx.set_edge_attributes(graph, 1, "cost")
    instance = read("2ncon", graph)
    builder = Builder(instance, CheckingSearch("2ncon", graph, instance))
    offer_tour(builder)
    assert builder.search.objective == (10 if nx.is_bipartite(graph) else 7)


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


@pytest.mark.parametrize("kind", KINDS)
def test_a_first_order_root_leads_to_the_same_optimum(kind, monkeypatch):
    monkeypatch.setattr(best, "SWEEPS", 0)
    graph = lattice(seeded(kind, "first order"), [0, 0, 1, 2])
    by_simplex = solve(kind, graph, "best", Settings())
    monkeypatch.setattr(best, "FIRST_ORDER_PATHS", 0)
    roughly = solve(kind, graph, "best", Settings())
    assert (roughly.status, roughly.objective) == ("optimal", by_simplex.objective)
