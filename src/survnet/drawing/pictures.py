"""Pictures of networks: panels side by side, each with layers of links."""

import math
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import networkx as nx
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure as Canvas

from survnet.drawing.figures import COLOURS, Figure
from survnet.graph.geometry import positions

PANEL_INCHES = 3.1
LEGEND_INCHES = 5.0
MOST_COLUMNS = 4
MOST_LAID_OUT = 500  # nodes; beyond this, the better layout is too slow


@dataclass(frozen=True)
class Layer:
    """Links drawn alike. `name` is their entry in the legend."""

    name: str
    links: Sequence[Sequence[Hashable]]
    colour: str = COLOURS[0]
    width: float = 1.8


@dataclass(frozen=True)
class Marks:
    """Nodes drawn alike, over the small dot that every node gets."""

    name: str
    nodes: Sequence[Hashable]
    colour: str = COLOURS[0]
    shape: str = "o"


@dataclass(frozen=True)
class Panel:
    title: str
    graph: nx.Graph
    layers: list[Layer]
    marks: list[Marks]
    labels: Mapping[Hashable, str] = field(default_factory=dict)


def picture(panels: Sequence[Panel], caption: str) -> Figure:
    columns = min(len(panels), MOST_COLUMNS)
    rows = math.ceil(len(panels) / columns)
    size = max(PANEL_INCHES * columns, LEGEND_INCHES), PANEL_INCHES * rows + 0.5
    canvas = Canvas(figsize=size, layout="constrained")
    legend: dict[str, Artist] = {}
    for position, panel in enumerate(panels, 1):
        axes = canvas.add_subplot(rows, columns, position)
        draw_panel(axes, panel)
        handles, names = axes.get_legend_handles_labels()
        legend |= dict(zip(names, handles, strict=True))
    canvas.legend(handles=list(legend.values()), loc="outside lower center", ncols=5, frameon=False)
    return Figure.of(canvas, caption)


def draw_panel(axes: Axes, panel: Panel) -> None:
    places = _places(panel.graph)
    for layer in panel.layers:
        segments = [[places[u], places[v]] for u, v in layer.links]
        lines = LineCollection(segments, colors=layer.colour, linewidths=layer.width)
        lines.set(label=layer.name, zorder=1)
        axes.add_collection(lines)
    area = min(28, 1500 / len(places))
    x, y = np.transpose(list(places.values()))
    axes.scatter(x, y, area / 3, color="0.3", linewidths=0)
    for marks in panel.marks:
        if marks.nodes:
            x, y = np.transpose([places[node] for node in marks.nodes])
            axes.scatter(x, y, area, color=marks.colour, marker=marks.shape, label=marks.name)
    for node, label in panel.labels.items():
        axes.annotate(
            label, places[node], (4, 4), textcoords="offset points", size=8, parse_math=False
        )
    axes.set_title(panel.title, fontsize=10, parse_math=False)
    axes.set_aspect("equal", adjustable="datalim")
    axes.set_axis_off()


def _places(graph: nx.Graph) -> dict[Hashable, Any]:
    """Each node's place on the page."""
    places = {v: np.array(at, float) for v, at in positions(graph).items()}
    if not places:
        return _layout_by_links(graph)
    centre = np.mean(list(places.values()), axis=0)
    if len(places) < len(graph):
        _put_near_neighbours(graph, places, centre)
    stretch = 1.0
    if graph.graph.get("geographic"):
        # A degree of longitude shrinks towards the poles.
        stretch = max(math.cos(math.radians(centre[1])), 0.2)
    return {node: (stretch * x, y) for node, (x, y) in places.items()}


def _layout_by_links(graph: nx.Graph) -> dict[Hashable, Any]:
    """The best-looking layout that is quick enough at this size."""
    if len(graph) <= MOST_LAID_OUT and nx.is_connected(graph):
        return dict(nx.kamada_kawai_layout(graph, weight=None))
    if len(graph) <= 4 * MOST_LAID_OUT:
        return dict(nx.forceatlas2_layout(graph, seed=0))
    return dict(nx.spectral_layout(graph, weight=None))


def _put_near_neighbours(graph: nx.Graph, places: dict[Hashable, Any], centre: Any) -> None:
    """Give each node that has no place one, a little off the mean of its placed neighbours."""
    random = np.random.default_rng(0)
    nudge = 0.02 * (np.ptp(list(places.values()), axis=0).max() or 1)
    nearest_first = [node for layer in nx.bfs_layers(graph, list(places)) for node in layer]
    for node in (*nearest_first, *graph):
        if node not in places:
            near = [places[other] for other in graph[node] if other in places] or [centre]
            places[node] = np.mean(near, axis=0) + nudge * random.normal(size=2)
