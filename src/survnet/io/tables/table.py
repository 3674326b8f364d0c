"""Finding the table among a sheet's rows: its header, its kind and its body."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain, islice, zip_longest
from typing import Any, Literal

from survnet.errors import InputError
from survnet.io.limits import MAX_LINKS, require_size
from survnet.io.tables.headings import Ends, canonical, end_coordinates, find_ends, meaning, words

MAX_TITLE_ROWS = 50
MAX_COLUMNS = 1000
NO_HEADER = (
    "no header row found: a table of links needs the columns source and target (or from and to), "
    "and a table of sites the column name; name others with --column source=HEADING --column "
    "target=HEADING"
)
TOTAL = re.compile(r"((grand|sub) ?)?(totals?|totale|totaal|sum|summe|gesamt\w*|somme|suma)\b.*")
SUM = re.compile("(grand )?totals?|sum|summe|gesamt")
FOOTNOTE = re.compile(r"[*#].*|(notes?|source|remarks?)\s*:.*|(\S+\s+){4}.*", re.I | re.S)
UNITS = re.compile(r"(km|m|mi|miles|ft|[km]?(eur|usd|gbp|chf)|deg|degrees|per|[$€£¥°/(\[ ])*")
NUMBER = re.compile(r"[-+]?[0-9][0-9., ]*")
LINE = re.compile(r"(?i)(SRID=\d+;)?(MULTI)?LINESTRING[ZM ]*\(")  # as well-known text

Kind = Literal["links", "sites"]
Row = tuple[int, Sequence[Any]]
"""A line number, and cells that are text or, from a workbook, numbers. Blank ones are ''."""


@dataclass
class Table:
    """Rows under their headings. Every format that names its values is brought into this form.

    Attributes:
        name: The name of the worksheet or layer, if any.
        line: The line number of the header.
        usual: The decimal mark that the format suggests.
        ends: The columns of a link's ends, where the table holds them.
        where: The format of a line's location in error messages.
        from_attributes: The columns are attributes of a graph or layer, so unused ones are normal.
        is_layer: The table comes from a GIS layer.
        in_degrees: The layer's coordinate system is known, and it was converted to degrees.
        notes: The text above and below the table.
    """

    kind: Kind
    header: Sequence[Any]
    rows: list[Row]
    name: str | None = None
    line: int = 1
    usual: str | None = None
    ends: Ends | None = None
    where: str = "line {}"
    from_attributes: bool = False
    is_layer: bool = False
    in_degrees: bool = False
    notes: list[str] = field(default_factory=list)
    _columns: dict[int, list[Any]] = field(default_factory=dict)

    def column(self, k: int) -> list[Any]:
        if k not in self._columns:
            self._columns[k] = [cells[k] if k < len(cells) else "" for _, cells in self.rows]
        return self._columns[k]

    def locate(self, line: int) -> str:
        return self.locations([line])[0]

    def locations(self, lines: Iterable[int]) -> list[str]:
        if self.name is not None and not self.is_layer:
            return [f"sheet {self.name!r}, row {line}" for line in lines]
        return list(map(self.where.format, lines))


def table_of_records(
    kind: Kind, records: Sequence[tuple[int, Mapping[str, Any]]], where: str = "line {}"
) -> Table:
    """Build a table from the attributes of nodes or links. Nested values are left out."""
    header = list(dict.fromkeys(key for _, record in records for key in record))
    require_size(len(header), MAX_COLUMNS, "attributes")
    rows: list[Row] = [
        (line, [_cell(record.get(key)) for key in header]) for line, record in records
    ]
    line = rows[0][0] if rows else 1
    return Table(kind, header, rows, line=line, usual="point", where=where, from_attributes=True)


def find_heading(header: Sequence[Any], wanted: str | None) -> int | None:
    """The index of the column that the user names: an exact match, else a normalised one."""
    if not wanted:
        return None
    for spelt in (str, words, canonical):
        for k, heading in enumerate(header):
            if spelt(heading) == spelt(wanted) != "":
                return k
    return None


def header_strength(cells: Sequence[Any], chosen: Mapping[str, str]) -> int:
    """How many known columns a row would name as a header. A title such as `Site` names one."""
    cells = cells[:MAX_COLUMNS]
    if ends := ends_in(cells, chosen):
        others = _roles(cells, "links", chosen)
        if ends.worded:
            return 2 + len(others)
        # By themselves, A and B are more likely a link than its header. So is a row with a number.
        is_bare = len(str(cells[ends.source])) == 1 and not others
        if not is_bare and not any(NUMBER.fullmatch(str(cell)) for cell in cells):
            return 2 + len(others)
    roles = _roles(cells, "sites", chosen)
    named = (
        roles & {"name", "id", "point"} or roles >= {"x", "y"} or roles >= {"latitude", "longitude"}
    )
    return len(roles) if named else 0


def find_table(
    rows: Iterable[Row], name: str | None, chosen: Mapping[str, str], usual: str | None = None
) -> Table | None:
    """Find the table, or None if no header is near the top. `chosen` are the user's headings."""
    filled = (row for row in rows if row[1].count("") < len(row[1]))
    top = list(islice(filled, MAX_TITLE_ROWS))
    start = _header_row(top, chosen)
    if start is None:
        return None
    line, header = top[start]
    ends = ends_in(header[:MAX_COLUMNS], chosen)
    has_degrees = _roles(header, "sites", chosen) >= {"latitude", "longitude"}
    if ends and not ends.worded and has_degrees and not end_coordinates(header[:MAX_COLUMNS]):
        ends = None
    body = top[start + 1 :]
    if body and _holds_units(body[0][1], header):
        header = [
            f"{heading} ({unit})" if unit not in ("", heading) else heading
            for heading, unit in zip_longest(header, body.pop(0)[1], fillvalue="")
        ]
    has_lines = any(LINE.match(str(cell)) for _, cells in body for cell in cells)
    table = Table("links" if ends or has_lines else "sites", header, [], name, line, usual, ends)
    table.notes = [str(cell) for _, cells in top[:start] for cell in cells if cell != ""]
    if len(header) > MAX_COLUMNS:
        raise InputError(f"{table.locate(line)}: more than the limit of {MAX_COLUMNS:,} columns")
    table.rows = list(islice(_body_rows(table, chain(body, filled), top[start][1]), MAX_LINKS + 1))
    require_size(len(table.rows), MAX_LINKS, "rows")
    _drop_footer(table)
    return table


def points_and_lines(table: Table) -> list[Table]:
    """Split a table of well-known text that mixes points and lines into sites and links."""
    if table.kind != "links" or table.ends:
        return [table]
    points: list[Row] = []
    lines: list[Row] = []
    for row in table.rows:
        is_point = any(str(cell).upper().startswith("POINT") and "(" in cell for cell in row[1])
        (points if is_point else lines).append(row)
    if not points:
        return [table]
    sites = replace(table, kind="sites", rows=points, _columns={})
    return [sites, replace(table, rows=lines, _columns={})]


def _body_rows(table: Table, rows: Iterable[Row], header: Sequence[Any]) -> Iterator[Row]:
    """The rows that are neither totals nor repeats of the header."""
    width, ends = len(table.header), table.ends
    for row in rows:
        line, cells = row
        if len(cells) > width and table.name is None and any(cell != "" for cell in cells[width:]):
            raise InputError(
                f"line {line}: there are {len(cells)} values under {width} headings; put "
                "quotes round a value that holds the separator"
            )
        if cells != header and not (ends and _is_total(cells, ends)):
            yield row


def _header_row(top: list[Row], chosen: Mapping[str, str]) -> int | None:
    strengths = [min(header_strength(cells, chosen), 2) for _, cells in top]
    for k, (_, cells) in enumerate(top):
        ends = ends_in(cells, chosen) if strengths[k] else None
        if ends and not ends.worded and _is_a_link(top, k, ends, chosen):
            strengths[k] = 0
        elif strengths[k] == 2 and (ends or not _is_title_block(top, k, chosen)):
            return k
    return strengths.index(1) if 1 in strengths else None


def _holds_units(cells: Sequence[Any], header: Sequence[Any]) -> bool:
    """Whether the row below the header gives units. A merged heading appears in both rows."""
    pairs = list(zip_longest(header, cells, fillvalue=""))
    has_gap = any(heading != "" and cell in ("", heading) for heading, cell in pairs)
    others = [cell for heading, cell in pairs if cell not in ("", heading)]
    # M and Mi may be sites, so there must be a column with no unit, and a unit beside the first.
    return has_gap and others != [cells[0]] and all(UNITS.fullmatch(words(c)) for c in others)


def _is_title_block(top: list[Row], k: int, chosen: Mapping[str, str]) -> bool:
    """Whether row k is a title such as `Name: ... ID: ...` above a table of links."""
    below = (ends_in(cells, chosen) for _, cells in top[k + 1 :])
    is_bare = _roles(top[k][1], "sites", chosen) <= {"name", "id", "cluster"}
    return is_bare and any(ends and ends.worded for ends in below)


def _is_a_link(top: list[Row], k: int, ends: Ends, chosen: Mapping[str, str]) -> bool:
    """Whether `Node 1` and `Node 2` in row k are sites, which other rows name too."""
    header = top[k][1]
    pairs = [_pair(cells, ends) for _, cells in top if cells != header]
    recur = any(name in pair for pair in pairs for name in _pair(header, ends))
    follows_a_link = k > 0 and "" not in _pair(top[k - 1][1], ends)
    return recur and (follows_a_link or not _roles(header, "links", chosen))


def ends_in(cells: Sequence[Any], chosen: Mapping[str, str]) -> Ends | None:
    if chosen.get("source") == chosen.get("target") == "":
        return None
    source, target = (find_heading(cells, chosen.get(end)) for end in ("source", "target"))
    if source is not None and target is not None:
        return Ends(source, target, True)
    if ends := find_ends(cells):
        return ends._replace(
            source=ends.source if source is None else source,
            target=ends.target if target is None else target,
        )
    return None


def _roles(cells: Sequence[Any], kind: Kind, chosen: Mapping[str, str]) -> set[str]:
    roles = {each.role for cell in cells if cell != "" and (each := meaning(cell, kind))}
    if kind == "sites":
        for role in ("name", "id", "x", "y", "latitude", "longitude"):
            roles |= {role} if find_heading(cells, chosen.get(role)) is not None else set()
    return roles


def _pair(cells: Sequence[Any], ends: Ends) -> tuple[Any, ...]:
    return tuple(cells[k] if k < len(cells) else "" for k in ends[:2])


def _is_total(cells: Sequence[Any], ends: Ends) -> bool:
    """Whether a row is a total. A site may be called Total, but then its row has two ends."""
    try:
        if "" != cells[ends.source] != cells[ends.target] != "":
            return False
    except IndexError:
        pass  # a short row lacks an end
    return any(TOTAL.fullmatch(words(cell)) for cell in cells if isinstance(cell, str))


def _drop_footer(table: Table) -> None:
    """Remove trailing notes and totals. In a table of links, a total needs no label."""
    while table.rows:
        cells = table.rows[-1][1]
        filled = list(dict.fromkeys(str(cell) for cell in cells if cell != ""))
        if table.ends:
            is_sum = _pair(cells, table.ends) == ("", "") and all(map(NUMBER.fullmatch, filled))
        else:
            is_sum = bool(SUM.fullmatch(words(filled[0]))) and not _has_own_coordinates(
                table, cells
            )
        is_note = len(filled) == 1 and table.ends and FOOTNOTE.fullmatch(filled[0])
        if not (is_sum or is_note):
            return
        table.rows.pop()
        table.notes += filled


def _has_own_coordinates(table: Table, cells: Sequence[Any]) -> bool:
    """Whether a last row called Total is a site: its coordinates are not the others' sum."""
    for k, (heading, cell) in enumerate(zip(table.header, cells, strict=False)):
        each = meaning(heading, "sites")
        if each and each.role in ("x", "y", "latitude", "longitude") and cell != "":
            try:
                *above, last = (float(str(c[k]).replace(",", ".") or 0) for _, c in table.rows)
            except (ValueError, IndexError):
                return True
            return not math.isclose(sum(above), last, rel_tol=1e-3)
    return False


def _cell(value: Any) -> Any:
    if value is None or isinstance(value, list | dict | tuple):
        return ""
    return str(value).strip() if isinstance(value, str | bool) else value
