"""One table model, rendered to HTML, LaTeX and CSV. `columns.tabulate` fills one from runs."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import groupby
from typing import Literal

from survnet.io.export.delimited import csv_text, name_cell
from survnet.lab.report.exhibits import layout
from survnet.lab.report.exhibits.templating import templates, without_code_marks

Mark = Literal["better", "conflict", "unproven", "against"]
ABSENT = "–"
NUMBER = re.compile(r"−?[\d,.]+|∞")
LONGEST_UNWRAPPED = 28  # characters
MAX_KEY_COLUMNS = 3  # that each part of a split table repeats; more would crowd out the rest


@dataclass(frozen=True)
class Cell:
    """One cell. `better` and `against` are bold, `unproven` is italic, `conflict` has a dagger.

    Attributes:
        is_code: Whether all of it is set as code, as a method's label is.
        has_code: Whether it is a sentence of ours, in which words between backticks are.
    """

    text: str
    mark: Mark | None = None
    link: str | None = None
    is_code: bool = False
    has_code: bool = False

    @property
    def width(self) -> float:
        """The width in points. Every mark is assumed to widen the text as much as bold does."""
        dagger = "†" if self.mark == "conflict" else ""
        width = layout.text_width(self.text + dagger)
        if self.is_code:
            width = max(width, layout.TYPEWRITER * len(self.text))
        return width * (layout.BOLD if self.mark else 1)


@dataclass(frozen=True)
class Column:
    """Neighbouring columns of one `group` share a heading above their own."""

    heading: str
    group: str = ""
    numeric: bool = True

    @property
    def name(self) -> str:
        return f"{self.group}: {self.heading}" if self.group else self.heading


@dataclass(frozen=True)
class Table:
    """A table. In its caption, headings and note, a word between backticks is set as code.

    Attributes:
        origin: How a paper's table relates to its instances.
        runs: For each row, the names of the runs behind it. It is empty if they are not known.
    """

    caption: str
    columns: list[Column]
    rows: list[list[Cell]]
    note: str = ""
    origin: str = ""
    runs: Sequence[Sequence[str]] = field(default=(), compare=False)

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
    def extents(self) -> list[layout.Extent]:
        extents = []
        for place, column in enumerate(self.columns):
            cells = {row[place] for row in self.rows}
            width = max((cell.width for cell in cells), default=0)
            is_prose = any(len(cell.text) > LONGEST_UNWRAPPED for cell in cells)
            extents.append(layout.Extent(column.heading, column.group, width, is_prose))
        return extents

    @property
    def is_upright(self) -> bool:
        """Whether the table fits a LaTeX page in portrait orientation."""
        return layout.min_width(self.extents) <= layout.PORTRAIT

    @cached_property
    def is_wordy(self) -> bool:
        """Whether several columns hold sentences, so that its rows need setting apart."""
        return sum(extent.is_prose for extent in self.extents) > 1

    def parts(self, line: float = layout.SCREEN) -> list["Table"]:
        """The table, or if it is wider than `line`, tables of some of its columns each."""
        if layout.min_width(self.extents) <= line:
            return [self]
        splits = layout.split(self.extents, self.key_count, line)
        return [self._with_columns(places) for places in splits]

    def without_empty_columns(self) -> "Table":
        """Drop the columns that have no value, and name them in the note."""
        filled = []
        empty = []
        for place, column in enumerate(self.columns):
            if any(row[place].text != ABSENT for row in self.rows):
                filled.append(place)
            else:
                empty.append(column.name)
        if not empty or not self.rows:
            return self
        note = f"{self.note} Left out, since no row has a value: {'; '.join(empty)}."
        return replace(self._with_columns(filled), note=note.strip())

    def to_html(self) -> str:
        return templates().get_template("table.html.j2").render(table=self)

    def to_csv(self) -> str:
        """Write plain numbers. A column with marks is followed by one that names them."""
        columns = []
        for place, column in enumerate(self.columns):
            cells = [row[place] for row in self.rows]
            name = name_cell(without_code_marks(column.name))
            columns.append([name, *(_csv_field(cell, column) for cell in cells)])
            if any(cell.mark for cell in cells):
                columns.append([f"{name} (mark)", *(cell.mark or "" for cell in cells)])
        return csv_text(zip(*columns, strict=True), line_end="\n")

    def to_latex(self, name: str = "") -> str:
        """Write it with the label tab:`name`. A wide table is set in landscape, or split."""
        template = templates(latex=True).get_template("table.tex.j2")
        return template.render(
            table=self,
            name=name or self.caption,
            line=layout.PORTRAIT if self.is_upright else layout.LANDSCAPE,
            layout=layout,
        )

    def _with_columns(self, places: list[int]) -> "Table":
        return replace(
            self,
            columns=[self.columns[place] for place in places],
            rows=[[row[place] for place in places] for row in self.rows],
        )

    @cached_property
    def key_count(self) -> int:
        """How many of the first columns it takes to tell the rows apart."""
        max_count = min(MAX_KEY_COLUMNS, max(len(self.columns) - 1, 1))
        for count in range(1, max_count):
            if len({tuple(row[:count]) for row in self.rows}) == len(self.rows):
                return count
        return max_count


def _csv_field(cell: Cell, column: Column) -> str:
    if cell.text == ABSENT:
        return ""
    if column.numeric and NUMBER.fullmatch(cell.text):
        return cell.text.replace(",", "").replace("−", "-").replace("∞", "inf")
    return name_cell(without_code_marks(cell.text) if cell.has_code else cell.text)


def text_columns(*headings: str) -> list[Column]:
    return [Column(heading, numeric=False) for heading in headings]


def number_cell(value: float | None, decimals: int | None = None, mark: Mark | None = None) -> Cell:
    """Format a number. Without `decimals`, integers get no decimals and others two."""
    if value is None:
        return Cell(ABSENT)
    if value == math.inf:
        return Cell("∞", mark)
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
