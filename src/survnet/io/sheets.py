"""A table of links or sites, with its header found and its columns named."""

import logging
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any, Literal

from survnet.errors import InputError
from survnet.io.links import MOST_LINKS, require_size
from survnet.runtime.files import excerpt

MOST_TITLE_ROWS = 50
MOST_COLUMNS = 1000
# Headings are compared in lower case, without spaces, punctuation and units in brackets.
LINK_COLUMNS = {
    "source": "source from src origin start u a node1 site1 nodea sitea aend fromnode fromsite",
    "target": "target to dst dest destination end v b z node2 site2 nodeb siteb bend zend "
    "tonode tosite",
    "cost": "cost costs price weight capex linkcost",
    "length": "length distance dist km",
    "existing": "existing exists built installed isexisting",
    "access_cost": "accesscost",
    "role": "role",
}
SITE_COLUMNS = {
    "name": "name site node label city location sitename nodename",
    "id": "id siteid nodeid",
    "x": "x easting",
    "y": "y northing",
    "latitude": "latitude lat",
    "longitude": "longitude lon long lng",
    "requirement": "requirement req",
    "prize": "prize profit revenue",
    "cluster": "cluster group",
    "hub_cost": "hubcost",
}
UNIT = re.compile("(in)?(eur|usd|gbp|chf|km|deg|degrees)$")
NO_HEADER = (
    "no header row found: a table of links needs the columns source and target (or from and to), "
    "and a table of sites the column name"
)

logger = logging.getLogger(__name__)

Row = tuple[int, Sequence[Any]]
"""A line number, and cells that are text or, from a workbook, numbers. Blank ones are ''."""


@dataclass(frozen=True)
class Sheet:
    """`decimal` is the mark that the user gave, and `usual` the one that the delimiter suggests."""

    kind: Literal["links", "sites"]
    name: str | None
    lines: list[int]
    columns: dict[str, list[Any]]
    decimal: str | None
    usual: str | None

    def place(self, row: int) -> str:
        return _place(self.name, self.lines[row])


def header_strength(cells: Sequence[Any]) -> int:
    """How many columns a row names, if it is a header. A title such as `Site` names one."""
    kind = _kind(cells)
    return 0 if kind is None else len(set(_fields(cells, kind)) - {None})


def make_sheet(
    rows: Iterable[Row], name: str | None, decimal: str | None, usual: str | None
) -> Sheet | None:
    """None if the first rows hold no header."""
    filled = (row for row in rows if any(cell != "" for cell in row[1]))
    top = list(islice(filled, MOST_TITLE_ROWS))
    strengths = [min(header_strength(cells), 2) for _, cells in top]
    if not any(strengths):
        return None
    start = strengths.index(max(strengths))
    line, header = top[start]
    kind: Any = _kind(header)
    places = _columns(header, kind, _place(name, line))
    sheet = Sheet(kind, name, [], {field: [] for field in places}, decimal, usual)
    for part in (top[start + 1 :], filled):
        for line, cells in part:
            if any(cell != "" for cell in cells[len(header) :]) and name is None:
                raise InputError(
                    f"line {line}: there are {len(cells)} values under {len(header)} headings; put "
                    "quotes round a value that holds the separator"
                )
            if cells == header:
                continue
            sheet.lines.append(line)
            require_size(len(sheet.lines), MOST_LINKS, "rows")
            for field, k in places.items():
                sheet.columns[field].append(cells[k] if k < len(cells) else "")
    if not sheet.lines:
        raise InputError(f"{_place(name, line)}: the table has a header, but no {kind}")
    return sheet


def _place(sheet: str | None, line: int) -> str:
    return f"line {line}" if sheet is None else f"sheet {sheet!r}, row {line}"


def _kind(cells: Sequence[Any]) -> str | None:
    named = dict(zip(_fields(cells, "links"), cells, strict=False))
    # By themselves, A and B are more likely a link than its header.
    if {"source", "target"} <= named.keys() and (
        len(str(named["source"])) > 1 or len(named.keys() - {None}) > 2
    ):
        return "links"
    return "sites" if {"name", "id"} & set(_fields(cells, "sites")) else None


def _fields(cells: Sequence[Any], kind: str) -> list[str | None]:
    table = LINK_COLUMNS if kind == "links" else SITE_COLUMNS
    known = {heading: field for field, headings in table.items() for heading in headings.split()}
    plain = (re.sub(r"[(\[].*|[\W_]", "", str(cell)[:100].lower()) for cell in cells[:MOST_COLUMNS])
    return [known.get(heading) or known.get(UNIT.sub("", heading)) for heading in plain]


def _columns(header: Sequence[Any], kind: str, place: str) -> dict[str, int]:
    if len(header) > MOST_COLUMNS:
        raise InputError(f"{place}: more than the limit of {MOST_COLUMNS:,} columns")
    fields = _fields(header, kind)
    places = {}
    for field in filter(None, dict.fromkeys(fields)):
        found = [k for k, each in enumerate(fields) if each == field]
        # A column under the attribute's own name goes before one under a synonym.
        own = [k for k in found if str(header[k]).lower() == field] or found
        if len(own) > 1:
            both = " and ".join(repr(excerpt(str(header[k]))) for k in own[:2])
            raise InputError(f"{place}: the columns {both} both mean {field}; keep one")
        places[field] = own[0]
    if unused := [h for k, h in enumerate(header) if h != "" and k not in places.values()]:
        logger.warning("These columns are not used: %s.", excerpt(", ".join(map(repr, unused))))
    return places
