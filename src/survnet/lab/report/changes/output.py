"""The result of a comparison, and its rendering as text or HTML."""

import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import polars as pl

from survnet.lab.report.exhibits.tables import Table
from survnet.lab.report.exhibits.templating import templates

if TYPE_CHECKING:
    from survnet.drawing.figures import Figure

LINE_WIDTH = 100
GAP = "  "


@dataclass(frozen=True)
class Changes:
    """The result of comparing the runs A with the runs B.

    Attributes:
        sides: What A and B are.
        shared_tasks: On how many tasks the two could be compared.
        alarms: The changed optima.
        titles: Short names of A and B.
        rerun: The pairs of two different records.
        remarks: How seeds, limits and times were matched.
    """

    sides: list[str]
    shared_tasks: int
    alarms: list[str]
    warnings: list[str]
    summary: list[str]
    main_table: Table
    details: Sequence[Table]
    titles: tuple[str, str]
    rerun: pl.DataFrame
    remarks: list[str]

    @property
    def tables(self) -> list[Table]:
        return [table for table in (self.main_table, *self.details) if table.rows]

    @cached_property
    def scatter(self) -> "Figure | None":
        from survnet.lab.report.changes.scatter import scatter_plot  # matplotlib is slow to import

        return scatter_plot(self.rerun, self.titles, self.remarks)

    @property
    def verdict(self) -> str:
        if self.alarms:
            return "An optimum changed: A and B cannot both be right on the same graph."
        return "No optimum changed." if self.shared_tasks else "A and B share no instance."

    def to_text(self) -> str:
        # The answer comes last, where a terminal leaves the reader.
        paragraphs = [
            self.sides,
            *map(_table_lines, self.tables),
            [f"Warning: {warning}" for warning in self.warnings],
            self.summary,
            [*(f"ALARM: {alarm}" for alarm in self.alarms), self.verdict],
        ]
        return "\n\n".join("\n".join(map(_printable, lines)) for lines in paragraphs if lines)

    def to_section(self) -> str:
        return templates().get_template("changes.html.j2").render(changes=self, folded=True)

    def to_page(self) -> str:
        return templates().get_template("changes-page.html.j2").render(changes=self, folded=False)


def _table_lines(table: Table) -> list[str]:
    rows = [[column.heading for column in table.columns]]
    rows += [[_printable(cell.text) for cell in row] for row in table.rows]
    widths = [max(map(len, texts)) for texts in zip(*rows, strict=True)]
    groups = []
    for heading, first, last in table.groups:
        span = sum(widths[first - 1 : last]) + len(GAP) * (last - first)
        widths[first - 1] += max(0, len(heading) - span)
        groups.append(heading.center(span, "-" if heading else " "))
    lines = [table.caption, GAP.join(groups)]
    for row in rows:
        cells = zip(row, widths, table.columns, strict=True)
        padded = [
            text.rjust(width) if column.numeric else text.ljust(width)
            for text, width, column in cells
        ]
        lines.append(GAP.join(padded))
    return [line.rstrip() for line in lines] + textwrap.wrap(table.note, LINE_WIDTH)


def _printable(text: str) -> str:
    """Escape control characters, so that a name from a file cannot control the terminal."""
    return "".join(each if each.isprintable() else ascii(each)[1:-1] for each in text)
