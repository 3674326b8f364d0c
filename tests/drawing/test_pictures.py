"""Pictures of networks, and the page of a design."""

import re

import networkx as nx
import pytest

from survnet.core.result import Result
from survnet.drawing import design
from survnet.drawing.layout import node_positions
from survnet.drawing.pictures import Layer, Panel, single_canvas
from survnet.io.export.design import SolvedInstance


def test_the_page_of_a_design_has_weak_spots_before_and_after_and_exposed_sites():
    graph = nx.path_graph(["a", "b", "c", "<spur>"])
    nx.set_edge_attributes(graph, True, "existing")
    graph.add_edge("a", "c", cost=1, existing=False)
    result = Result("augment", "", "", "optimal", 1, 1, 0, [("a", "c")], {"exposed": ["<spur>"]})
    solved = SolvedInstance(graph, result, {})
    top, before, after = design.as_html(solved).split("<section>")
    assert re.search("Exposed.*&lt;spur&gt;", top)
    assert "2 sites and 3 links" in before
    assert "1 site and 1 link" in after
    assert b">Exposed<" in design.as_svg(solved)


def test_parallel_ducts_are_drawn_apart_whichever_way_they_are_listed():
    graph = nx.MultiGraph([(0, 1), (0, 1)])
    layers = [Layer("old", [(0, 1)]), Layer("new", [(1, 0)])]
    axes = single_canvas(Panel("", graph, layers, [], ducts=True)).axes[0]
    old, new = (lines.get_segments()[0] for lines in axes.collections[:2])
    assert old[0] == pytest.approx(new[0])
    assert old[len(old) // 2] != pytest.approx(new[len(new) // 2])


def test_a_large_split_network_without_coordinates_is_laid_out():
    graph = nx.disjoint_union(nx.path_graph(600), nx.star_graph(50))
    assert len({tuple(place) for place in node_positions(graph).values()}) == len(graph)
