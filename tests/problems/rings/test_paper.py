"""What only the paper's method and its stand-in networks have."""

import networkx as nx
import numpy as np
import pytest

import survnet
from survnet.errors import InputError
from survnet.lab.studies.rings.generators import STAND_INS, scaled_sites, sites_on_a_map
from survnet.mip.root.price_and_cut import RootLP
from survnet.mip.search import Search
from survnet.problems.rings.cuts.subset import subsets_of_metric_rows
from survnet.problems.rings.feasibility import new_subgraph
from survnet.problems.rings.instance import read
from tests.support.published import published_rows


def test_a_metric_row_gives_a_subset_inequality_only_if_no_design_avoids_its_links():
    graph = nx.complete_graph(4)
    nx.set_edge_attributes(graph, 1, "cost")
    instance = read(graph, 3)  # only triangles are short, so a design needs five of the six links
    link = instance.link_between
    one_link, two_links = np.zeros((2, instance.m))
    one_link[[link[0, 1], link[0, 2]]] = -1, 0.5
    two_links[[link[0, 1], link[0, 2], link[1, 3]]] = -1, 0.5, 1
    room = new_subgraph(instance, np.empty(0, np.int64))
    metric_rows = np.array([one_link, two_links])

    (row,) = subsets_of_metric_rows(room, np.full(instance.m, 0.4), metric_rows)
    assert row.tolist() == (two_links > 0).tolist()
    assert len(subsets_of_metric_rows(room, np.full(instance.m, 0.5), metric_rows)) == 0


def test_only_the_full_method_has_the_papers_new_inequalities():
    graph = scaled_sites("polska")
    full = survnet.solve("rings", graph, max_ring=200, method="paper")
    basic = survnet.solve("rings", graph, max_ring=200, method="paper-basic")
    assert full.objective == basic.objective
    assert {"ring_cut", "metric_subset"} <= set(full.statistics.cuts) - set(basic.statistics.cuts)
    assert "root_cut_short" not in full.statistics.counts


@pytest.mark.usefixtures("no_local_search")
def test_a_root_that_runs_out_of_time_says_so(monkeypatch):
    solve = RootLP.solve

    def one_round(self, **_):
        root = solve(self, rounds=1)
        monkeypatch.setattr(Search, "remaining", 0.0)
        return root

    monkeypatch.setattr(RootLP, "solve", one_round)
    result = survnet.solve("rings", scaled_sites("polska"), max_ring=200, method="paper")
    assert result.statistics.counts["root_cut_short"] == 1


@pytest.mark.parametrize("name", ["polska", "nobel-germany", "nobel-eu"])  # germany50 is slow
def test_a_stand_in_has_the_extent_that_comes_nearest_to_the_published_optimum(name):
    nodes, extent = STAND_INS[name]
    published = published_rows("rings-real", "table", "nodes", "max_ring")[2, nodes, 500]["cost"]

    def miss(graph):
        return abs(survnet.solve("rings", graph, max_ring=500).objective - published)

    neighbours = [sites_on_a_map(f"sndlib/{name}", extent + step) for step in (-1, 1)]
    assert miss(scaled_sites(name)) <= min(0.01 * published, *map(miss, neighbours))


def test_an_unknown_stand_in_is_refused_with_the_known_ones():
    with pytest.raises(InputError, match=r"'belgacom'.*polska, nobel-germany"):
        scaled_sites("belgacom")
