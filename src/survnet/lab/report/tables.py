"""One table model, rendered to HTML and to LaTeX."""

from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from typing import Any, Literal

from survnet.lab.report.runs import Runs
from survnet.lab.report.templating import templates

Mark = Literal["better", "conflict", "unproven", "against"]
ABSENT = "–"
LONGEST_UNWRAPPED = 28  # characters
MEANS = "Mean times count an unproven run at its limit, and are then in italics."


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
        long = [size**0.5 * (size > LONGEST_UNWRAPPED) for size in sizes]
        taken = sum(0.02 + 0.008 * size * (size <= LONGEST_UNWRAPPED) for size in sizes)
        return [round(max(1 - taken, 0.3) * each / (sum(long) or 1), 2) for each in long]

    def to_html(self) -> str:
        return templates().get_template("table.html.j2").render(table=self)

    def to_latex(self) -> str:
        return templates(latex=True).get_template("table.tex.j2").render(table=self)


def columns(group: str, *headings: str) -> list[Column]:
    return [Column(heading, group) for heading in headings]


def text_columns(*headings: str) -> list[Column]:
    return [Column(heading, numeric=False) for heading in headings]


def number(value: float | None, decimals: int | None = None, mark: Mark | None = None) -> Cell:
    """With no `decimals`, whole numbers get none and others two."""
    if value is None:
        return Cell(ABSENT)
    if decimals is None:
        decimals = 0 if float(value).is_integer() else 2
    return Cell(f"{value:z,.{decimals}f}".replace("-", "−"), mark)


def percent(share: float | None, mark: Mark | None = None) -> Cell:
    return number(None if share is None else 100 * share, 2, mark)


def ratio(count: int, total: int) -> Cell:
    return Cell(f"{count}/{total}" if total else ABSENT)


def outcome(run: dict[str, Any] | None, mark: Mark | None = None) -> Cell:
    """A run's objective, marked if it is unproven, or its status where it has none."""
    if run is None:
        return Cell(ABSENT)
    if run["objective"] is None:
        return Cell(run["status"], mark)
    return number(
        run["objective"], mark=mark or (None if run["status"] == "optimal" else "unproven")
    )


def seconds(run: dict[str, Any] | None) -> Cell:
    """A run's time, marked if it ended without a proof."""
    if run is None:
        return Cell(ABSENT)
    return number(run["seconds"], 2, None if run["proven"] else "unproven")


def proven_and_time(runs: Runs, decimals: int = 2) -> list[Cell]:
    """How many are proven, and the mean time, marked if it counts some runs at their limit."""
    mark: Mark | None = None if runs.proven == len(runs) else "unproven"
    return [ratio(runs.proven, len(runs)), number(runs.mean("charged"), decimals, mark)]


def mean_optimum(runs: Runs) -> Cell:
    """The mean of each task's best objective, marked unless all are proven."""
    best = runs.winners()
    return number(best.mean("objective"), 1, None if best.proven == len(best) else "unproven")
