"""The heuristics offer only feasible networks, and a first-order root LP loses no optimum."""

import networkx as nx
import pytest

from survnet.mip.search import Search, Settings
from survnet.problems.snd import best
from survnet.problems.snd.heuristics import neighbourhood_search
from survnet.problems.snd.heuristics.builder import Builder
from survnet.problems.snd.heuristics.tour import offer_tour
from survnet.problems.snd.instance import KINDS, describe
from tests.problems.snd.cases import lattice
from tests.support.designs import check, read, seeded, solve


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
    monkeypatch.setattr(neighbourhood_search, "REGION_CUSTOMERS", customers)
    graph = lattice(seeded(kind, customers, *requirements), requirements)
    instance = read(kind, graph)
    builder = Builder(instance, CheckingSearch(kind, graph, instance))
    misleading = builder.random.uniform(1, 9, instance.m)
    _, first = builder.build(misleading, builder.all_customers)
    neighbourhood_search.large_neighbourhood_search(
        builder, 3, guide=builder.random.random(instance.m)
    )
    assert builder.search.objective < first


@pytest.mark.parametrize("graph", [nx.complete_graph(7), nx.complete_bipartite_graph(2, 5)])
def test_a_tour_is_offered_or_repaired_where_there_is_none(graph):
    nx.set_edge_attributes(graph, 1, "cost")
    instance = read("2ncon", graph)
    builder = Builder(instance, CheckingSearch("2ncon", graph, instance))
    offer_tour(builder)
    assert builder.search.objective == (10 if nx.is_bipartite(graph) else 7)


@pytest.mark.parametrize("kind", KINDS)
def test_a_first_order_root_leads_to_the_same_optimum(kind, monkeypatch):
    monkeypatch.setattr(best, "SWEEPS", 0)
    graph = lattice(seeded(kind, "first order"), [0, 0, 1, 2])
    by_simplex = solve(kind, graph, "best", Settings())
    monkeypatch.setattr(best, "MIN_FIRST_ORDER_PATHS", 0)
    inexactly = solve(kind, graph, "best", Settings())
    assert inexactly.statistics.counts["first_order_iterations"] > 0
    assert (inexactly.status, inexactly.objective) == ("optimal", by_simplex.objective)
