"""Rendering a matplotlib figure to reproducible SVG and PDF."""

import base64
import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, NamedTuple

import matplotlib
from matplotlib.figure import Figure as Canvas
from matplotlib.layout_engine import TightLayoutEngine
from matplotlib.text import Text

from survnet.drawing.fonts import pdf_families

# Okabe and Ito's colours, which stay apart for colour-blind readers.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")


class View(NamedTuple):
    """A part of an SVG, in points from its top left corner."""

    x: int
    y: int
    width: int
    height: int


@dataclass(frozen=True)
class Figure:
    """A rendered figure.

    If it has charts side by side, `views` locates its legend and each chart, so that a narrow
    window can stack them.
    """

    caption: str
    svg: bytes
    pdf: bytes
    views: tuple[View, ...] = ()

    @classmethod
    def of(cls, canvas: Canvas, caption: str) -> "Figure":
        """Lay out and render a canvas, which must have no layout engine of its own."""
        _lay_out(canvas)
        views = _views(canvas)
        svg = saved(canvas, "svg")
        for text in canvas.findobj(Text):
            text.set_fontfamily(pdf_families())
        return cls(caption, svg, saved(canvas, "pdf"), views)

    @classmethod
    def svg_only(cls, canvas: Canvas) -> "Figure":
        """A figure for an HTML page, without a caption or a PDF."""
        return cls("", saved(canvas, "svg"), b"")

    @property
    def data_uri(self) -> str:
        return "data:image/svg+xml;base64," + base64.b64encode(self.svg).decode()


def saved(canvas: Canvas, kind: str) -> bytes:
    """Render the canvas reproducibly, with no dates and a fixed hash salt."""
    content, undated = io.BytesIO(), {"svg": {"Date": None}, "pdf": {"CreationDate": None}}
    fonts: Any = {"svg.hashsalt": "survnet", "svg.fonttype": "none", "pdf.fonttype": 42}
    with matplotlib.rc_context(fonts), _without_glyph_warnings():
        canvas.savefig(content, format=kind, metadata=undated.get(kind))
    return content.getvalue()


def _lay_out(canvas: Canvas) -> None:
    """Fit the axes beside the legend, once. A layout engine would do so twice for each format."""
    bottom, top = 0.0, 1.0
    with _without_glyph_warnings():
        for legend in canvas.legends:
            box = legend.get_window_extent().transformed(canvas.transFigure.inverted())
            bottom, top = (bottom, box.y0) if box.y0 > 0.5 else (box.y1, top)
        TightLayoutEngine(pad=0.5, h_pad=1, w_pad=1, rect=(0, bottom, 1, top)).execute(canvas)


def _views(canvas: Canvas) -> tuple[View, ...]:
    if len({axes.get_position(original=True).x0 for axes in canvas.axes}) < 2:
        return ()
    points = 72 / canvas.dpi
    views = []
    with _without_glyph_warnings():
        for part in (*canvas.legends, *canvas.axes):
            if box := part.get_tightbbox():
                box = box.padded(2)
                edges = box.x0, canvas.bbox.height - box.y1, box.width, box.height
                views.append(View(*(round(points * edge) for edge in edges)))
    return tuple(views)


@contextmanager
def _without_glyph_warnings() -> Iterator[None]:
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # an SVG's viewer brings its own
        yield
