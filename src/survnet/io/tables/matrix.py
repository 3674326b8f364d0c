"""A matrix of costs or distances, with the same sites along its top and down its side."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from survnet.errors import InputError
from survnet.io.numbers import parse_amount
from survnet.io.options import ReadContext
from survnet.io.tables.cells import is_blank, read_numbers
from survnet.io.tables.columns import MappedTable
from survnet.io.tables.headings import Ends, meaning
from survnet.io.tables.table import MAX_TITLE_ROWS, SUM, Row, Table
from survnet.io.text import to_nfc

MAX_MARGIN = 5  # columns to the left of the names
NO_LINK = re.compile("x|inf|infinity|∞", re.IGNORECASE)


@dataclass(frozen=True)
class Matrix:
    """`cells` has a row (site, site, value) for each entry. `titles` is the text around them."""

    cells: Table
    titles: list[str]
    across: list[str]
    down: list[str]

    def links(self, context: ReadContext) -> Table:
        """One link for each pair with a value in either triangle."""
        _require_same_sites(self.across, self.down, self.cells.name)
        mapped = MappedTable(self.cells, {"cost": 2}, context.decimal)
        pairs: dict[frozenset[str], list[tuple[float | None, int]]] = {}
        for row, value in enumerate(read_numbers(mapped, "cost", parse_amount)):
            u, v, _ = self.cells.rows[row][1]
            pairs.setdefault(frozenset((to_nfc(u), to_nfc(v))), []).append((value, row))
        numbers = {value for each in pairs.values() for value, _ in each} - {None}
        has_blanks = any(all(value is None for value, _ in each) for each in pairs.values())
        heading = self._heading()
        # A matrix of 0 and 1 only says which sites are linked.
        is_adjacency = not has_blanks and numbers <= {0, 1} and heading == "cost in the matrix"
        # Where no pair is left blank, 0 may be the way to say that there is no link.
        zero = context.matrix_zero or (
            "no-link" if is_adjacency else "free" if has_blanks else None
        )
        rows: list[Row] = []
        for entries in pairs.values():
            values = {value for value, _ in entries if value}
            line, (u, v, _) = self.cells.rows[entries[0][1]]
            if len(values) > 1:
                raise InputError(
                    f"{mapped.location(entries[-1][1])}: the matrix has {min(values):g} and "
                    f"{max(values):g} between {u!r} and {v!r}, but links have no direction; fill "
                    "one triangle, or both alike"
                )
            zeros = [row for value, row in entries if value == 0 and not values]
            if zeros and zero is None:
                raise InputError(
                    f"{mapped.location(zeros[0])}: the matrix has 0 between {u!r} and {v!r}, which "
                    "may be a free link or none; give --matrix-zero free or --matrix-zero no-link"
                )
            if values or (zeros and zero == "free"):
                rows.append((line, (u, v, max(values, default=0))))
        header = ["source", "target"] + [heading] * (zero == "free" or not is_adjacency)
        name, line = self.cells.name, self.cells.line
        return Table("links", header, rows, name, line, ends=Ends(0, 1, True), notes=self.titles)

    def _heading(self) -> str:
        for title in self.titles:
            each = meaning(title, "links")
            if each and each.role in ("cost", "cost_per_km", "length"):
                return title
        return "cost in the matrix"


def find_matrix(rows: Sequence[Row], name: str | None, usual: str | None = None) -> Matrix | None:
    """Find a matrix among a sheet's non-empty rows."""
    for start, (line, header) in enumerate(rows[:MAX_TITLE_ROWS]):
        for side in range(min(MAX_MARGIN, len(header) - 2)):
            across = {k: str(cell) for k, cell in enumerate(header) if k > side and cell != ""}
            body = [row for row in rows[start + 1 : start + 3 + len(across)] if _label(row, side)]
            if not _same_sites(list(across.values()), [_label(row, side) for row in body]):
                continue
            body = [row for row in rows[start + 1 :] if _label(row, side)]
            across = _columns_of_sites(across, body, side)
            entries: list[Row] = [
                (row[0], (_label(row, side), v, _entry(_at(row[1], k))))
                for row in body
                for k, v in across.items()
                if _label(row, side) != v
            ]
            if sum(_is_word(cells[2]) for _, cells in entries) * 2 >= len(entries):
                continue
            above = [str(cell) for _, cells in rows[:start] for cell in cells if cell != ""]
            titles = [str(header[side]), name or "", *above]
            table = Table("links", ("source", "target", "cost"), entries, name, line, usual)
            return Matrix(table, titles, list(across.values()), [_label(r, side) for r in body])
    return None


def _label(row: Row, side: int) -> str:
    label = str(_at(row[1], side))
    return "" if SUM.fullmatch(label.lower()) else label


def _key(name: str) -> str:
    return to_nfc(name).casefold()


def _same_sites(across: list[str], down: list[str]) -> bool:
    """Whether most names stand on both edges. Numbers in a table may match by chance."""
    top, side = set(map(_key, across)), set(map(_key, down))
    if len(set(across)) < max(len(across), 2) or len(set(down)) < len(down):
        return False
    if not any(letter.isalpha() for name in down for letter in name):
        return len(side) > 2 and top - {"total"} == side
    return len(top & side) >= max(len(side) - 1, 2)


def _columns_of_sites(across: dict[int, str], body: list[Row], side: int) -> dict[int, str]:
    """The names along the top, spelt as down the side. Totals and remarks are left out."""
    down = [_label(row, side) for row in body]
    spelling = {_key(name): name for name in down}
    return {
        k: name if name in down else spelling.get(_key(name), name)
        for k, name in across.items()
        if _key(name) in spelling
        or not (SUM.fullmatch(name.lower()) or any(_is_word(_entry(_at(c, k))) for _, c in body))
    }


def _require_same_sites(across: list[str], down: list[str], sheet: str | None) -> None:
    """A triangle may leave out its empty row and column."""
    if across[1:] == down[:-1] or across[:-1] == down[1:]:
        return
    if unmatched := sorted(set(across) ^ set(down)):
        prefix = "" if sheet is None else f"in sheet {sheet!r}, "
        raise InputError(
            f"{prefix}the matrix has {unmatched[0]!r} on only one of its edges; give it the same "
            "sites along its top and down its side"
        )


def _at(cells: Sequence[Any], k: int) -> Any:
    return cells[k] if k < len(cells) else ""


def _entry(cell: Any) -> Any:
    return "" if isinstance(cell, str) and (is_blank(cell) or NO_LINK.fullmatch(cell)) else cell


def _is_word(cell: Any) -> bool:
    return isinstance(cell, str) and cell[:1].isalpha()
