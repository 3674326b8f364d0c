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
    rows = -(-len(panels) // columns)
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
    """A node without a `pos` lies near its neighbours. If none has one, the links decide."""
    known = {v: np.array(at, float) for v, at in positions(graph).items()}
    if not known:
        if len(graph) > MOST_LAID_OUT or not nx.is_connected(graph):
            return dict(
                nx.forceatlas2_layout(graph, seed=0)
                if len(graph) <= 4 * MOST_LAID_OUT
                else nx.spectral_layout(graph, weight=None)
            )
        return dict(nx.kamada_kawai_layout(graph, weight=None))
    points, random = np.array(list(known.values())), np.random.default_rng(0)
    centre, nudge = points.mean(axis=0), 0.02 * (np.ptp(points, axis=0).max() or 1)
    reached = (node for layer in nx.bfs_layers(graph, list(known)) for node in layer)
    for node in (*reached, *graph) if len(known) < len(graph) else ():
        if node not in known:
            near = [known[other] for other in graph[node] if other in known] or [centre]
            known[node] = np.mean(near, axis=0) + nudge * random.normal(size=2)
    width = max(math.cos(math.radians(centre[1])), 0.2) if graph.graph.get("geographic") else 1
    return {node: (width * x, y) for node, (x, y) in known.items()}
