"""Mapping each role, such as `cost` or `latitude`, to a column of a table."""

import logging
import re
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, islice
from typing import Any

from survnet.errors import InputError, excerpt
from survnet.io.options import ReadContext
from survnet.io.tables.headings import (
    LINK_HEADINGS,
    SITE_HEADINGS,
    canonical,
    end_coordinates,
    km_per_unit,
    meaning,
    words,
)
from survnet.io.tables.status import is_flag, status_rank
from survnet.io.tables.table import LINE, NO_HEADER, Kind, Table, find_heading
from survnet.io.xlsx.special_cells import BadCell

MAX_NAMED = 30  # unused columns in a warning
PRICES = ("cost", "cost_per_km", "length", "access_cost", "money")
END_AXES = ("source x", "source y", "target x", "target y")
AMOUNT = re.compile(r"\W*([A-Za-z]{1,3}\W*)?[0-9]")
SUM_OF_MONEY = re.compile(r"[$€£¥]\s*[0-9][0-9., ]*|[0-9][0-9.,\s]*[$€£¥]")

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class MappedTable:
    """A table, with the index of each role's column. `decimal` is the user's decimal mark."""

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

    def location(self, row: int) -> str:
        return self.table.locate(self.table.rows[row][0])

    def unused(self) -> list[int]:
        """The columns that hold something, and play no role."""
        unused = (k for k in range(len(self.table.header)) if k not in self.roles.values())
        return [k for k in unused if self.table.header[k] != "" or _filled(self.table, k)]

    def warn_of_unused(self) -> None:
        names = [_quoted(self.table, k) for k in self.unused() if self.table.header[k] != ""]
        names += [f"column {k + 1}" for k in self.unused() if k and self.table.header[k] == ""]
        if names := list(dict.fromkeys(names)):
            more = f" and {len(names) - MAX_NAMED} more" if len(names) > MAX_NAMED else ""
            of = f" of sheet {self.table.name!r}" if self.table.name else ""
            logger.warning(
                "These columns%s are not used: %s%s.", of, ", ".join(names[:MAX_NAMED]), more
            )


def map_columns(table: Table, context: ReadContext) -> MappedTable:
    """Map roles to columns: first those that the user names, then the rest by their headings."""
    roles = {"source": table.ends.source, "target": table.ends.target} if table.ends else {}
    own = [*roles, *(LINK_HEADINGS if table.kind == "links" else SITE_HEADINGS)]
    specified = set()
    if table.ends:
        axes = chain.from_iterable(end_coordinates(table.header))
        roles |= zip(END_AXES, axes, strict=False)
    for role in own:
        if (k := find_heading(table.header, context.columns.get(role))) is not None:
            roles[role] = k
            context.state.columns_found.add(role)
        if k is not None or context.columns.get(role) == "":
            specified.add(role)
    if specified & {"cost", "cost_per_km"} & roles.keys():
        specified |= {"cost", "cost_per_km"}
    found: dict[str, list[int]] = defaultdict(list)
    for k, heading in enumerate(table.header):
        each = meaning(heading, table.kind) if k not in roles.values() else None
        if each and each.role not in specified and (each.exact or _holds_amounts(table, k)):
            found[each.role].append(k)
    if not context.needs_costs:
        found = {role: each[:1] if role in PRICES else each for role, each in found.items()}
    found.pop("money", None)
    if table.kind == "links" and "geometry" not in specified:
        lines = (k for k in range(len(table.header)) if _holds_lines(table, k))
        found["geometry"] = list(islice(lines, 1))
        found = {role: each for role, each in found.items() if each}
    for role in sorted(found, key=lambda role: role == "length"):
        if (k := _best(table, role, found[role], "cost" in roles)) is not None:
            roles[role] = k
    mapped = MappedTable(table, roles, context.decimal)
    if table.kind == "sites":
        if "root" in found and not all(is_flag(c) or c == "" for c in mapped.columns["root"]):
            del roles["root"]  # such as the name of each site's depot
        _find_name_column(mapped)
        return mapped
    if "existing" not in roles and "existing" not in specified:
        _find_status(mapped)
    if not (table.ends or "geometry" in roles or table.from_attributes):
        raise InputError(f"{table.locate(table.line)}: {NO_HEADER}")
    return mapped


def looks_like_money(table: Table, k: int) -> bool:
    """Whether a column's heading or cells suggest money, even if only a partial cost or a rate."""
    each = meaning(table.header[k], "links")
    if each and each.role in ("cost", "money"):
        return _filled(table, k) if each.role == "cost" else _holds_amounts(table, k)
    return any(SUM_OF_MONEY.fullmatch(cell) for cell in table.column(k) if isinstance(cell, str))


def _best(table: Table, role: str, found: list[int], has_cost: bool) -> int | None:
    """Choose among the columns that could have a role, or raise `InputError` if that is unclear."""
    header = table.header
    found = [k for k in found if _filled(table, k)] or found[:1]
    if role == "duct":
        return found[0]
    if role in ("name", "id"):
        order = SITE_HEADINGS[role].split()
        found.sort(
            key=lambda k: order.index(canonical(header[k])) if canonical(header[k]) in order else 0
        )
        return next((k for k in found if _is_key(table, k)), found[0])
    exact = [k for k in found if (each := meaning(header[k], table.kind)) and each.exact]
    preferred = [[k for k in found if str(header[k]).lower() == role]]
    if role == "cost":
        preferred.append([k for k in found if "total" in words(header[k]).split()])
        preferred.append([k for k in found if canonical(header[k]) == role])
    else:
        preferred += [exact, [k for k in exact if role == "length" and km_per_unit(header[k]) == 1]]
    for choice in (*preferred, found):
        # gnpy gives each direction a column of distances, under the same heading.
        is_duplicate = role == "length" and len({header[k] for k in choice}) == 1
        if choice and (
            is_duplicate or all(table.column(k) == table.column(choice[0]) for k in choice)
        ):
            return choice[0]
    if role == "length" and has_cost and not exact:
        return None
    raise _ambiguous(table, role, found)


def _find_name_column(mapped: MappedTable) -> None:
    table, roles = mapped.table, mapped.roles
    if "id" not in roles and table.header and table.header[0] == "" and _is_key(table, 0):
        roles["id"] = 0  # the index of a pandas table
    if "name" not in roles and "id" not in roles:
        keys = [k for k in mapped.unused() if _is_key(table, k)]
        if worded := [k for k in keys if not _holds_numbers(table, k)] or keys:
            roles["name"] = worded[0]


def _find_status(mapped: MappedTable) -> None:
    table = mapped.table
    ranks = defaultdict(list)
    for k in mapped.unused() + ([mapped.roles["role"]] if "role" in mapped.roles else []):
        if (rank := status_rank(table.header[k], table.column(k))) is not None:
            ranks[rank].append(k)
    if ranks:
        best = ranks[min(ranks)]
        if any(table.column(k) != table.column(best[0]) for k in best):
            raise _ambiguous(table, "existing", best)
        mapped.roles["existing"] = best[0]


def _ambiguous(table: Table, role: str, found: list[int]) -> InputError:
    both = " and ".join(_quoted(table, k) for k in found[:2])
    return InputError(
        f"{table.locate(table.line)}: the columns {both} both mean {role}; choose with --column "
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
