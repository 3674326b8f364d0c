"""Drawing a network's cut vertices and bridges as SVG, PNG, or a self-contained HTML page."""

from collections import Counter
from collections.abc import Hashable, Iterable
from typing import Any

import networkx as nx
from matplotlib.figure import Figure as Canvas

from survnet.drawing.figures import COLOURS, Figure, saved
from survnet.drawing.pictures import MAX_LABELS, Layer, Marks, Panel, single_canvas
from survnet.drawing.templating import html_templates
from survnet.graph.failures import Inspection
from survnet.io.export.design import printable
from survnet.io.export.failures import failure_name, name_list

MAX_PRIORITY_LABELS = 15  # where there are too many sites to name all
# What the templates of failures need. The limits keep a page quick to open and to sort.
TEMPLATE_GLOBALS = {
    "failure_name": failure_name,
    "name_list": name_list,
    "max_rows": 1000,
    "max_names": 300,
}


def as_svg(graph: nx.Graph, inspection: Inspection) -> bytes:
    return saved(_canvas(graph, inspection, inspection.summary()), "svg")


def as_png(graph: nx.Graph, inspection: Inspection) -> bytes:
    return saved(_canvas(graph, inspection, inspection.summary()), "png")


def as_html(graph: nx.Graph, inspection: Inspection) -> str:
    picture = Figure.svg_only(_canvas(graph, inspection, ""))
    page = html_templates().get_template("inspection.html.j2")
    return page.render(inspection=inspection, picture=picture, **TEMPLATE_GLOBALS)


def _canvas(graph: nx.Graph, inspection: Inspection, title: str) -> Canvas:
    network = nx.create_empty_copy(graph)  # candidate links do not affect the layout
    network.add_edges_from(inspection.links)
    return single_canvas(weak_spots(title, network, inspection))


def weak_spots(title: str, graph: nx.Graph, inspection: Inspection, **settings: Any) -> Panel:
    bridges = [failure.link for failure in inspection.failures if failure.link]
    sites = [failure.site for failure in inspection.failures if not failure.link]
    layers = [
        Layer("Link", links_without(inspection.links, bridges), "0.55", 1.2),
        Layer("Link whose failure splits", bridges, COLOURS[1], 2.4),
    ]
    marks = [
        Marks("Site whose failure splits", sites, COLOURS[1], "D", around=True),
        Marks("Already disconnected", inspection.apart, COLOURS[0], "s", around=True),
    ]
    layers = [layer for layer in layers if layer.links]
    return Panel(title, graph, layers, marks, labels(graph, sites), ducts=True, **settings)


def labels(graph: nx.Graph, priority: list[Hashable]) -> dict[Hashable, str]:
    named = graph if len(graph) <= MAX_LABELS else priority[:MAX_PRIORITY_LABELS]
    return {node: printable(node) for node in named}


def links_without(links: Iterable[Any], taken: Iterable[Any]) -> list[Any]:
    """The multiset difference: each of `taken` removes one link between its ends."""
    to_remove = Counter(map(frozenset, taken))
    if not to_remove:
        return list(links)
    left = []
    for link in links:
        if to_remove.get(pair := frozenset(link)):
            to_remove[pair] -= 1
        else:
            left.append(link)
    return left
