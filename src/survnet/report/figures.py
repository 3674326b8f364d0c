"""A figure as the page and the files hold it."""

import base64
import io
from dataclasses import dataclass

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
        svg, pdf = io.BytesIO(), io.BytesIO()
        # With no dates and a fixed salt, the same runs give the same bytes.
        with matplotlib.rc_context(
            {"svg.hashsalt": "survnet", "svg.fonttype": "none", "pdf.fonttype": 42}
        ):
            canvas.savefig(svg, format="svg", metadata={"Date": None})
            canvas.savefig(pdf, format="pdf", metadata={"CreationDate": None})
        return cls(caption, svg.getvalue(), pdf.getvalue())

    @property
    def data_uri(self) -> str:
        return "data:image/svg+xml;base64," + base64.b64encode(self.svg).decode()
