"""A matrix of costs or distances, with the same sites along its top and down its side."""

import logging
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from survnet.errors import InputError
from survnet.io.cells import is_blank, read_numbers
from survnet.io.columns import Sheet
from survnet.io.headings import Ends, meaning
from survnet.io.links import composed
from survnet.io.numbers import parse_amount
from survnet.io.sheets import MOST_TITLE_ROWS, Row, Table

MOST_MARGIN = 5  # columns to the left of the names
NO_LINK = re.compile("x|inf|infinity|∞", re.IGNORECASE)

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class Matrix:
    """`cells` has a row for each entry: two sites and a value. `titles` stand around it."""

    cells: Table
    titles: list[str]

    def links(self, decimal: str | None) -> Table:
        """One link for each pair with a value in either triangle."""
        sheet = Sheet(self.cells, {"cost": 2}, decimal)
        pairs: dict[frozenset[str], list[tuple[float | None, int]]] = {}
        for row, value in enumerate(read_numbers(sheet, "cost", parse_amount)):
            u, v, _ = self.cells.rows[row][1]
            pairs.setdefault(frozenset((composed(u), composed(v))), []).append((value, row))
        # Where no pair is left blank, 0 is the only way to say that there is no link.
        has_blanks = any(all(value is None for value, _ in each) for each in pairs.values())
        rows: list[Row] = []
        for entries in pairs.values():
            values = {value for value, _ in entries if value}
            line, (u, v, _) = self.cells.rows[entries[0][1]]
            if len(values) > 1:
                raise InputError(
                    f"{sheet.place(entries[-1][1])}: the matrix has {min(values):g} and "
                    f"{max(values):g} between {u!r} and {v!r}, but links have no direction; fill "
                    "one triangle, or both alike"
                )
            if values or (has_blanks and any(value == 0 for value, _ in entries)):
                rows.append((line, (u, v, max(values, default=0))))
        if not has_blanks and len(rows) < len(pairs):
            logger.warning("In the matrix, 0 is taken for no link (%d).", len(pairs) - len(rows))
        header = ["source", "target", self._heading()]
        if (
            not has_blanks
            and all(cells[2] == 1 for _, cells in rows)
            and header[2] == "matrix cost"
        ):
            header.pop()  # it only says which sites are linked
        return Table("links", header, rows, self.cells.name, self.cells.line, ends=Ends(0, 1, True))

    def _heading(self) -> str:
        for title in self.titles:
            each = meaning(title, "links")
            if each and each.role in ("cost", "cost_per_km", "length"):
                return title
        return "matrix cost"


def find_matrix(rows: Sequence[Row], name: str | None, usual: str | None = None) -> Matrix | None:
    """`rows` are the filled ones."""
    for start, (line, header) in enumerate(rows[:MOST_TITLE_ROWS]):
        for side in range(min(MOST_MARGIN, len(header) - 2)):
            across = {k: str(cell) for k, cell in enumerate(header) if k > side and cell != ""}
            below = rows[start + 1 : start + 2 + len(across)]
            down = [str(_at(cells, side)) for _, cells in below]
            if not _same_sites(list(across.values()), down, header[side]):
                continue
            entries: list[Row] = [
                (number, (u, v, _entry(_at(cells, k))))
                for number, cells in rows[start + 1 :]
                if (u := str(_at(cells, side))) and u.lower() != "total"
                for k, v in across.items()
                if composed(u) != composed(v) and v.lower() != "total"
            ]
            if sum(_is_word(cells[2]) for _, cells in entries) * 2 >= len(entries):
                continue
            above = [str(cell) for _, cells in rows[:start] for cell in cells if cell != ""]
            titles = [str(header[side]), name or "", *above]
            table = Table("links", ("source", "target", "cost"), entries, name, line, usual)
            return Matrix(table, titles)
    return None


def _same_sites(across: list[str], down: list[str], corner: Any) -> bool:
    """A triangle may leave out its empty row and column. Numbers in a table may match by chance."""
    top, side = set(map(composed, across)), set(map(composed, down))
    if len(top) < max(len(across), 2) or len(side) < len(down):
        return False
    if not any(letter.isalpha() for name in across for letter in name):
        return len(top) > 2 and top == side and not str(corner)[:1].isdigit()
    return len(top & side) >= max(len(top) - 1, 2)


def _at(cells: Sequence[Any], k: int) -> Any:
    return cells[k] if k < len(cells) else ""


def _entry(cell: Any) -> Any:
    return "" if isinstance(cell, str) and (is_blank(cell) or NO_LINK.fullmatch(cell)) else cell


def _is_word(cell: Any) -> bool:
    return isinstance(cell, str) and cell[:1].isalpha()
