"""One table model, rendered to HTML and to LaTeX. `columns.tabulate` fills one from runs."""

from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from typing import Literal

from survnet.lab.report.templating import templates

Mark = Literal["better", "conflict", "unproven", "against"]
ABSENT = "–"
LONGEST_UNWRAPPED = 28  # characters


@dataclass(frozen=True)
class Cell:
    """`better` and `against` are bold, `unproven` is italic and `conflict` has a dagger."""

    text: str
    mark: Mark | None = None
    link: str | None = None


@dataclass(frozen=True)
class Column:
    """Neighbouring columns of one `group` share a heading above their own."""

    heading: str
    group: str = ""
    numeric: bool = True


@dataclass(frozen=True)
class Table:
    """`origin` says how a paper's table relates to its instances."""

    caption: str
    columns: list[Column]
    rows: list[list[Cell]]
    note: str = ""
    origin: str = ""

    def __post_init__(self) -> None:
        if any(len(row) != len(self.columns) for row in self.rows):
            raise ValueError(f"{self.caption}: a row does not have {len(self.columns)} cells")

    @property
    def groups(self) -> list[tuple[str, int, int]]:
        """(heading, first column, last column), counted from 1; empty if nothing is grouped."""
        spans, last = [], 0
        for heading, members in groupby(column.group for column in self.columns):
            first, last = last + 1, last + len(list(members))
            spans.append((heading, first, last))
        return spans if any(heading for heading, _, _ in spans) else []

    @cached_property
    def wrapped(self) -> list[float]:
        """For each column of long texts, its share of the line's width; for the others, 0."""
        sizes = [max(len(cell.text) for cell in cells) for cells in zip(*self.rows, strict=True)]
        sizes = sizes or [0] * len(self.columns)
        # A short column takes its padding and its characters. The long ones share the rest.
        taken = sum(0.02 + (0.008 * size if size <= LONGEST_UNWRAPPED else 0) for size in sizes)
        weights = [size**0.5 if size > LONGEST_UNWRAPPED else 0 for size in sizes]
        rest = max(1 - taken, 0.3)
        return [round(rest * weight / (sum(weights) or 1), 2) for weight in weights]

    def to_html(self) -> str:
        return templates().get_template("table.html.j2").render(table=self)

    def to_latex(self) -> str:
        return templates(latex=True).get_template("table.tex.j2").render(table=self)


def text_columns(*headings: str) -> list[Column]:
    return [Column(heading, numeric=False) for heading in headings]


def number_cell(value: float | None, decimals: int | None = None, mark: Mark | None = None) -> Cell:
    """With no `decimals`, whole numbers get none and others two."""
    if value is None:
        return Cell(ABSENT)
    if decimals is None:
        decimals = 0 if float(value).is_integer() else 2
    return Cell(f"{value:z,.{decimals}f}".replace("-", "−"), mark)


def outcome_cell(objective: float | None, status: str | None, mark: Mark | None = None) -> Cell:
    """A run's objective, marked if it is unproven, or its status where it has none."""
    if objective is None:
        return Cell(status or ABSENT, mark)
    if mark is None and status != "optimal":
        mark = "unproven"
    return number_cell(objective, mark=mark)
