"""Pictures of networks: panels side by side, each with layers of links."""

import math
import textwrap
from collections import Counter
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import Any

import networkx as nx
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure as Canvas

from survnet.drawing.figures import COLOURS, Figure
from survnet.drawing.layout import node_positions
from survnet.graph.arrays import Floats, Ints

PANEL_INCHES = 3.1
LEGEND_INCHES = 5.0
MAX_COLUMNS = 4
MAX_LABELS = 150
MAX_SHAPES = 5000  # links or nodes; beyond this they are rasterized, to keep an SVG small
LINKS_PER_PATH = 100  # fewer paths are drawn faster, but a long one may overflow the rasterizer
GAP = (math.nan, math.nan)
BOW = 0.07  # how far the outermost of parallel ducts bends, as a share of its length


@dataclass(frozen=True)
class Layer:
    """Links that are drawn in one style. `name` is their entry in the legend."""

    name: str
    links: Sequence[Sequence[Hashable]]
    colour: str = COLOURS[0]
    width: float = 1.8


@dataclass(frozen=True)
class Marks:
    """Nodes that are marked in one style, over the small dot that every node gets."""

    name: str
    nodes: Sequence[Hashable]
    colour: str = COLOURS[0]
    shape: str = "o"
    around: bool = False  # a larger outline, which leaves another mark of the node in sight


@dataclass(frozen=True)
class Panel:
    """One network. With `ducts`, a repeated pair is drawn as parallel links, not overlaid."""

    title: str
    graph: nx.Graph
    layers: list[Layer]
    marks: list[Marks]
    labels: Mapping[Hashable, str] = field(default_factory=dict)
    ducts: bool = False
    pos: Mapping[Hashable, Any] | None = None


def picture(panels: Sequence[Panel], caption: str) -> Figure:
    columns = min(len(panels), MAX_COLUMNS)
    rows = math.ceil(len(panels) / columns)
    size = max(PANEL_INCHES * columns, LEGEND_INCHES), PANEL_INCHES * rows + 0.5
    canvas = Canvas(figsize=size)
    legend: dict[str, Artist] = {}
    for position, panel in enumerate(panels, 1):
        axes = canvas.add_subplot(rows, columns, position)
        draw_panel(axes, panel)
        handles, names = axes.get_legend_handles_labels()
        legend |= dict(zip(names, handles, strict=True))
    canvas.legend(handles=list(legend.values()), loc="lower center", ncols=5, frameon=False)
    return Figure.of(canvas, caption)


def single_canvas(panel: Panel, inches: tuple[float, float] = (9, 7.5)) -> Canvas:
    """One panel, large enough for names, above its legend."""
    canvas = Canvas(figsize=inches, dpi=130, layout="constrained")
    axes = canvas.subplots()
    draw_panel(axes, replace(panel, title=textwrap.fill(panel.title, int(11 * inches[0]))))
    if axes.get_legend_handles_labels()[0]:
        canvas.legend(loc="outside lower center", ncols=int(inches[0] / 2), frameon=False)
    return canvas


def draw_panel(axes: Axes, panel: Panel) -> None:
    pos = panel.pos or node_positions(panel.graph)
    rasterized = max(len(pos), sum(len(layer.links) for layer in panel.layers)) > MAX_SHAPES
    thinning = 0.25 if rasterized else 1
    for layer, (points, starts) in zip(panel.layers, _lines(panel, pos), strict=True):
        paths = np.split(points, starts[LINKS_PER_PATH::LINKS_PER_PATH] if rasterized else [])
        lines = LineCollection(paths, colors=layer.colour, linewidths=layer.width * thinning)
        lines.set(label=layer.name, zorder=1, rasterized=rasterized)
        axes.add_collection(lines)
    area = min(28, 1500 / len(pos))
    x, y = np.array(list(pos.values())).T
    axes.scatter(x, y, area / 3, color="0.3", linewidths=0, rasterized=rasterized)
    for marks in panel.marks:
        if marks.nodes:
            x, y = np.transpose([pos[node] for node in marks.nodes])
            dots = axes.scatter(x, y, area, color=marks.colour, marker=marks.shape)
            dots.set(label=marks.name, rasterized=rasterized)
            if marks.around:
                # Many such marks shrink, or they would cover the picture; a few stay easy to find.
                dots.set(sizes=[min(100, 6000 / len(marks.nodes))], facecolor="none")
    for node, label in panel.labels.items():
        axes.annotate(
            label, pos[node], (4, 4), textcoords="offset points", size=8, parse_math=False
        )
    axes.set_title(panel.title, y=1, fontsize=10, parse_math=False)
    axes.set_aspect("equal", adjustable="datalim")
    axes.set_axis_off()


def _lines(panel: Panel, pos: Mapping[Hashable, Any]) -> Iterator[tuple[Floats, Ints]]:
    """For each layer, its links' points with a gap after each link, and where each link starts."""
    points = np.array(list(pos.values()), float)
    number = {node: k for k, node in enumerate(pos)}
    nodes = chain.from_iterable(link for layer in panel.layers for link in layer.links)
    ends = np.fromiter(map(number.__getitem__, nodes), np.int64).reshape(-1, 2)
    lines = np.concatenate([points[ends], np.broadcast_to(GAP, (len(ends), 1, 2))], axis=1)
    bows = _bows(ends, points) if panel.ducts else {}
    first = 0
    for layer in panel.layers:
        own = range(first, first + len(layer.links))
        first = own.stop
        if any(link in own for link in bows):
            parts = [bows.get(link, lines[link]) for link in own]
            yield np.concatenate(parts), np.cumsum([0, *map(len, parts[:-1])])
        else:
            yield lines[own.start : own.stop].reshape(-1, 2), 3 * np.arange(len(own))


def _bows(ends: Ints, points: Floats) -> dict[int, Floats]:
    """The points of each link that has parallel ducts, which bow apart, and a gap after them."""
    pairs = ends.min(axis=1) * len(points) + ends.max(axis=1)
    _, pair_of_link, ducts = np.unique(pairs, return_inverse=True, return_counts=True)
    drawn: Counter[int] = Counter()
    bows = {}
    t = np.linspace(0, 1, 17)[:, None]
    for link in np.flatnonzero(ducts[pair_of_link] > 1).tolist():
        pair = pair_of_link[link]
        side = 2 * drawn[pair] / (ducts[pair] - 1) - 1  # from -1 to 1
        drawn[pair] += 1
        start, end = np.array(sorted(points[ends[link]].tolist()))
        across = np.array([start[1] - end[1], end[0] - start[0]])
        bows[link] = np.vstack(
            [start + t * (end - start) + 4 * t * (1 - t) * side * BOW * across, GAP]
        )
    return bows
