"""Which column of a table plays which role."""

import logging
import re
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, islice
from typing import Any

from survnet.errors import InputError
from survnet.io.options import Reading
from survnet.io.tables.headings import (
    LINK_HEADINGS,
    SITE_HEADINGS,
    end_coordinates,
    km_in_unit,
    meaning,
    plain,
    words,
)
from survnet.io.tables.sheets import LINE, NO_HEADER, Kind, Table, find_heading
from survnet.io.tables.status import is_flag, status_rank
from survnet.io.xlsx.odd_cells import BadCell
from survnet.runtime.files import excerpt

MAX_NAMED = 30  # unused columns in a warning
PRICES = ("cost", "cost_per_km", "length", "access_cost", "money")
END_AXES = ("source x", "source y", "target x", "target y")
AMOUNT = re.compile(r"\W*([A-Za-z]{1,3}\W*)?[0-9]")
SUM_OF_MONEY = re.compile(r"[$€£¥]\s*[0-9][0-9., ]*|[0-9][0-9.,\s]*[$€£¥]")

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class Sheet:
    """A table with the column of each role. `decimal` is the mark that the user gave."""

    table: Table
    roles: dict[str, int]
    decimal: str | None

    @property
    def kind(self) -> Kind:
        return self.table.kind

    @cached_property
    def lines(self) -> list[int]:
        return [line for line, _ in self.table.rows]

    @property
    def columns(self) -> dict[str, list[Any]]:
        return {role: self.table.column(k) for role, k in self.roles.items()}

    def heading(self, role: str) -> str:
        return str(self.table.header[self.roles[role]])

    def place(self, row: int) -> str:
        return self.table.cite(self.table.rows[row][0])

    def unused(self) -> list[int]:
        """The columns that hold something, and play no role."""
        spare = (k for k in range(len(self.table.header)) if k not in self.roles.values())
        return [k for k in spare if self.table.header[k] != "" or _filled(self.table, k)]

    def warn_of_unused(self) -> None:
        names = [_quoted(self.table, k) for k in self.unused() if self.table.header[k] != ""]
        names += [f"column {k + 1}" for k in self.unused() if k and self.table.header[k] == ""]
        if names := list(dict.fromkeys(names)):
            more = f" and {len(names) - MAX_NAMED} more" if len(names) > MAX_NAMED else ""
            of = f" of sheet {self.table.name!r}" if self.table.name else ""
            logger.warning(
                "These columns%s are not used: %s%s.", of, ", ".join(names[:MAX_NAMED]), more
            )


def name_columns(table: Table, reading: Reading) -> Sheet:
    roles = {"source": table.ends.source, "target": table.ends.target} if table.ends else {}
    own = [*roles, *(LINK_HEADINGS if table.kind == "links" else SITE_HEADINGS)]
    settled = set()
    if table.ends:
        axes = chain.from_iterable(end_coordinates(table.header))
        roles |= zip(END_AXES, axes, strict=False)
    for role in own:
        if (k := find_heading(table.header, reading.columns.get(role))) is not None:
            roles[role] = k
            reading.account.columns_found.add(role)
        if k is not None or reading.columns.get(role) == "":
            settled.add(role)
    if settled & {"cost", "cost_per_km"} & roles.keys():
        settled |= {"cost", "cost_per_km"}
    found: dict[str, list[int]] = defaultdict(list)
    for k, heading in enumerate(table.header):
        each = meaning(heading, table.kind) if k not in roles.values() else None
        if each and each.role not in settled and (each.sure or _holds_amounts(table, k)):
            found[each.role].append(k)
    if not reading.priced:
        found = {role: each[:1] if role in PRICES else each for role, each in found.items()}
    found.pop("money", None)
    if table.kind == "links" and "geometry" not in settled:
        lines = (k for k in range(len(table.header)) if _holds_lines(table, k))
        found["geometry"] = list(islice(lines, 1))
        found = {role: each for role, each in found.items() if each}
    for role in sorted(found, key=lambda role: role == "length"):
        if (k := _best(table, role, found[role], "cost" in roles)) is not None:
            roles[role] = k
    sheet = Sheet(table, roles, reading.decimal)
    if table.kind == "sites":
        if "root" in found and not all(is_flag(c) or c == "" for c in sheet.columns["root"]):
            del roles["root"]  # such as the name of each site's depot
        _name_the_sites(sheet)
        return sheet
    if "existing" not in roles and "existing" not in settled:
        _find_status(sheet)
    if not (table.ends or "geometry" in roles or table.is_attributes):
        raise InputError(f"{table.cite(table.line)}: {NO_HEADER}")
    return sheet


def looks_like_money(table: Table, k: int) -> bool:
    """By its heading or its cells, though it may be only a part or a rate of a link's cost."""
    each = meaning(table.header[k], "links")
    if each and each.role in ("cost", "money"):
        return _filled(table, k) if each.role == "cost" else _holds_amounts(table, k)
    return any(SUM_OF_MONEY.fullmatch(cell) for cell in table.column(k) if isinstance(cell, str))


def _best(table: Table, role: str, found: list[int], has_cost: bool) -> int | None:
    """One of several columns that could play a role."""
    header = table.header
    found = [k for k in found if _filled(table, k)] or found[:1]
    if role == "duct":
        return found[0]
    if role in ("name", "id"):
        order = SITE_HEADINGS[role].split()
        found.sort(key=lambda k: order.index(plain(header[k])) if plain(header[k]) in order else 0)
        return next((k for k in found if _is_key(table, k)), found[0])
    sure = [k for k in found if (each := meaning(header[k], table.kind)) and each.sure]
    preferred = [[k for k in found if str(header[k]).lower() == role]]
    if role == "cost":
        preferred.append([k for k in found if "total" in words(header[k]).split()])
        preferred.append([k for k in found if plain(header[k]) == role])
    else:
        preferred += [sure, [k for k in sure if role == "length" and km_in_unit(header[k]) == 1]]
    for choice in (*preferred, found):
        # gnpy gives each direction a column of distances, under the same heading.
        twins = role == "length" and len({header[k] for k in choice}) == 1
        if choice and (twins or all(table.column(k) == table.column(choice[0]) for k in choice)):
            return choice[0]
    if role == "length" and has_cost and not sure:
        return None
    raise _ambiguous(table, role, found)


def _name_the_sites(sheet: Sheet) -> None:
    table, roles = sheet.table, sheet.roles
    if "id" not in roles and table.header and table.header[0] == "" and _is_key(table, 0):
        roles["id"] = 0  # the index of a pandas table
    if "name" not in roles and "id" not in roles:
        keys = [k for k in sheet.unused() if _is_key(table, k)]
        if worded := [k for k in keys if not _holds_numbers(table, k)] or keys:
            roles["name"] = worded[0]


def _find_status(sheet: Sheet) -> None:
    table = sheet.table
    ranks = defaultdict(list)
    for k in sheet.unused() + ([sheet.roles["role"]] if "role" in sheet.roles else []):
        if (rank := status_rank(table.header[k], table.column(k))) is not None:
            ranks[rank].append(k)
    if ranks:
        best = ranks[min(ranks)]
        if any(table.column(k) != table.column(best[0]) for k in best):
            raise _ambiguous(table, "existing", best)
        sheet.roles["existing"] = best[0]


def _ambiguous(table: Table, role: str, found: list[int]) -> InputError:
    both = " and ".join(_quoted(table, k) for k in found[:2])
    return InputError(
        f"{table.cite(table.line)}: the columns {both} both mean {role}; choose with --column "
        f"{role}=HEADING"
    )


def _quoted(table: Table, k: int) -> str:
    return repr(excerpt(str(table.header[k])))


def _filled(table: Table, k: int) -> bool:
    return any(cell != "" for cell in table.column(k))


def _holds_amounts(table: Table, k: int) -> bool:
    return any(isinstance(cell, BadCell) or AMOUNT.match(str(cell)) for cell in table.column(k))


def _holds_lines(table: Table, k: int) -> bool:
    """Whether its first filled cell is a layer's geometry, or a line as well-known text."""
    first = next((cells[k] for _, cells in table.rows if k < len(cells) and cells[k] != ""), "")
    return hasattr(first, "geom_type") or bool(LINE.match(str(first)))


def _holds_numbers(table: Table, k: int) -> bool:
    return not any(letter.isalpha() for cell in table.column(k) for letter in str(cell))


def _is_key(table: Table, k: int) -> bool:
    cells = table.column(k)
    return "" not in cells and len(set(cells)) == len(cells)
