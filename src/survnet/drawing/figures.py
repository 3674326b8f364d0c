"""A figure as the page and the files hold it."""

import base64
import io
import warnings
from dataclasses import dataclass
from typing import Any

import matplotlib
from matplotlib.figure import Figure as Canvas

# Okabe and Ito's colours, which stay apart for colour-blind readers.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
DASHES = ("-", "--", "-.", ":")


@dataclass(frozen=True)
class Figure:
    caption: str
    svg: bytes
    pdf: bytes

    @classmethod
    def of(cls, canvas: Canvas, caption: str) -> "Figure":
        return cls(caption, saved(canvas, "svg"), saved(canvas, "pdf"))

    @property
    def data_uri(self) -> str:
        return "data:image/svg+xml;base64," + base64.b64encode(self.svg).decode()


def saved(canvas: Canvas, kind: str) -> bytes:
    """With no dates and a fixed salt, the same data give the same bytes."""
    content, undated = io.BytesIO(), {"svg": {"Date": None}, "pdf": {"CreationDate": None}}
    fonts: Any = {"svg.hashsalt": "survnet", "svg.fonttype": "none", "pdf.fonttype": 42}
    with matplotlib.rc_context(fonts), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # an SVG's viewer brings its own
        canvas.savefig(content, format=kind, metadata=undated.get(kind))
    return content.getvalue()
