"""Pictures of networks: panels side by side, each with layers of links."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass

import networkx as nx
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure as Canvas

from survnet.report.figures import COLOURS, Figure

PANEL_INCHES = 3.1
LEGEND_INCHES = 5.0
MOST_COLUMNS = 4
MOST_LAID_OUT = 300  # nodes; beyond this, the better layout is too slow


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


def picture(panels: Sequence[Panel], caption: str) -> Figure:
    """Nodes lie at their `pos`. Where any has none, the graph is laid out by its links."""
    columns = min(len(panels), MOST_COLUMNS)
    rows = -(-len(panels) // columns)
    size = max(PANEL_INCHES * columns, LEGEND_INCHES), PANEL_INCHES * rows + 0.5
    canvas = Canvas(figsize=size, layout="constrained")
    legend: dict[str, Artist] = {}
    for position, panel in enumerate(panels, 1):
        axes = canvas.add_subplot(rows, columns, position)
        _draw(axes, panel)
        handles, names = axes.get_legend_handles_labels()
        legend |= dict(zip(names, handles, strict=True))
    canvas.legend(handles=list(legend.values()), loc="outside lower center", ncols=5, frameon=False)
    return Figure.of(canvas, caption)


def _draw(axes: Axes, panel: Panel) -> None:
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
    axes.set_title(panel.title, fontsize=10, parse_math=False)
    axes.set_aspect("equal", adjustable="datalim")
    axes.set_axis_off()


def _places(graph: nx.Graph) -> dict[Hashable, Sequence[float]]:
    places = nx.get_node_attributes(graph, "pos")
    if len(places) < len(graph):
        small = len(graph) <= MOST_LAID_OUT and nx.is_connected(graph)
        places = (
            nx.kamada_kawai_layout(graph, weight=None)
            if small
            else nx.spring_layout(graph, weight=None, seed=0)
        )
    return {node: tuple(place[:2]) for node, place in places.items()}
