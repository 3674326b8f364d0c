"""A figure as the page and the files hold it, and the charts that all studies share."""

import base64
import io
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import cycle

import matplotlib
from matplotlib.figure import Figure as Canvas
from matplotlib.ticker import PercentFormatter, StrMethodFormatter

from survnet.study.measures import Curve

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
        svg, pdf = io.BytesIO(), io.BytesIO()
        # With no dates and a fixed salt, the same runs give the same bytes.
        with matplotlib.rc_context({"svg.hashsalt": "survnet", "pdf.fonttype": 42}):
            canvas.savefig(svg, format="svg", metadata={"Date": None})
            canvas.savefig(pdf, format="pdf", metadata={"CreationDate": None})
        return cls(caption, svg.getvalue(), pdf.getvalue())

    @property
    def data_uri(self) -> str:
        return "data:image/svg+xml;base64," + base64.b64encode(self.svg).decode()


def profile_figure(curves: Mapping[str, Curve], caption: str) -> Figure:
    """Draw what `performance_profile` computed."""
    canvas = Canvas(figsize=(7, 3.6), layout="constrained")
    axes = canvas.subplots()
    end = 2 * max((ratio for curve in curves.values() for ratio in curve.positions), default=1)
    for (label, curve), colour, dash in zip(curves.items(), cycle(COLOURS), cycle(DASHES)):
        shares = [0.0, *curve.shares]
        ratios, shares = [1.0, *curve.positions, end], [*shares, shares[-1]]
        axes.step(ratios, shares, where="post", label=label, color=colour, linestyle=dash)
    axes.set_xscale("log", base=2)
    axes.set(xlim=(1, end), ylim=(-0.02, 1.02))
    axes.set(xlabel="Time, as a multiple of the fastest method's", ylabel="Instances proven")
    axes.xaxis.set_major_formatter(StrMethodFormatter("{x:,g}"))
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(color="0.92")
    canvas.legend(loc="outside upper center", ncols=min(4, len(curves)), frameon=False)
    return Figure.of(canvas, caption)
