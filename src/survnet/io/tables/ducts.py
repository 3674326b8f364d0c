"""Which rows of a table are ducts that fail one at a time.

A row that is repeated, or that lists a link's other direction, is no second duct. If it were taken
for one, a single trench would seem to protect itself.
"""

from collections import Counter, defaultdict
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

from survnet.io.directions import Listed, is_mirrored, without_reverses
from survnet.io.options import Reading
from survnet.io.tables.columns import Sheet
from survnet.io.tables.headings import plain
from survnet.runtime.files import excerpt

Origin = tuple[Sheet, int]
"""The table and the row that a link comes from."""


MAX_COMPARED = 20  # earlier ducts of a pair with which a row is compared
OWN_ROLES = {"build", "existing", "backbone", "access"}


def separate_ducts(
    listed: list[Listed], origins: Sequence[Origin], reading: Reading
) -> list[Listed]:
    """The links without their other directions. What else may be a repeat becomes a question."""
    origin_of = {id(link): origin for link, origin in zip(listed, origins, strict=True)}
    has_repeats = len({frozenset(link[:2]) for link in listed}) < len(listed)
    if has_repeats and reading.repeated_rows == "once":
        listed = list({_values(link): link for link in without_reverses(listed)}.values())
    elif has_repeats and reading.repeated_rows is None:
        headings = {plain(heading) for heading in origins[0][0].table.header}
        if reading.undirected or "oneway" in headings or is_mirrored(listed):
            listed = without_reverses(listed)
        _question_repeats(listed, origin_of, reading)
    question_shared_ducts(listed, origin_of, reading)
    return listed


def _question_repeats(
    listed: list[Listed], origin_of: Mapping[int, Origin], reading: Reading
) -> None:
    arcs = {link[:2] for link in listed}
    is_directed = 2 * sum(u != v and (v, u) in arcs for u, v in arcs) > max(len(arcs), 4)
    earlier: dict[frozenset[Hashable], list[Listed]] = defaultdict(list)
    for link in listed:
        sheet, row = origin_of[id(link)]
        if link.source == link.target or "duct" in sheet.roles:
            continue
        for first in earlier[pair := frozenset(link[:2])][-MAX_COMPARED:]:
            its_sheet, its_row = origin_of[id(first)]
            one, other = _line(sheet, row), _line(its_sheet, its_row)
            if one is not None and other is not None:
                is_repeat = one.intersection(other).length > 0
            elif first.source == link.source:
                is_repeat = (
                    sheet is its_sheet and sheet.table.rows[row][1] == sheet.table.rows[its_row][1]
                )
            else:
                is_repeat = is_directed or first.data == link.data
            if is_repeat:
                reading.account.ask(
                    "ducts",
                    f"{link.place} repeats the link {link.source!r}-{link.target!r} of "
                    f"{first.place}; give --repeated-rows once if that is one link, or "
                    "--repeated-rows ducts if these are ducts that fail one at a time",
                )
                return
        earlier[pair].append(link)


def _values(link: Listed) -> Hashable:
    """A drawn length may differ in its last bits with the direction of the line."""
    return frozenset(link[:2]), frozenset((key, f"{x:.9g}") for key, x in link.data.items())


def _line(sheet: Sheet, row: int) -> Any:
    cell = sheet.columns["geometry"][row] if "geometry" in sheet.roles else ""
    return None if isinstance(cell, str) else cell


def question_shared_ducts(
    listed: list[Listed], origin_of: Mapping[int, Origin], reading: Reading
) -> None:
    """In survnet's own tables, and in some others, a duct is only a number within its pair."""
    named = []
    for link in listed:
        sheet, row = origin_of[id(link)]
        if "duct" in sheet.roles:
            cells = sheet.columns
            if "role" not in cells or cells["role"][row] not in OWN_ROLES:
                named.append((str(cells["duct"][row]), link, (id(sheet), row)))
    pairs = {frozenset(link[:2]) for _, link, _ in named}
    firsts = Counter(name for name, _, _ in named)
    if len(pairs) < len(named) and len(pairs) in (firsts["0"], firsts["1"]):
        return
    seen: dict[str, tuple[Listed, Hashable]] = {}
    for cell, link, its_own_row in named:
        for name in filter(None, map(str.strip, cell.replace(";", ",").split(","))):
            first, its_row = seen.setdefault(name, (link, its_own_row))
            if its_row != its_own_row and name != "-":
                reading.account.ask(
                    "shared duct",
                    f"{link.place}: the link shares the duct {excerpt(name)!r} with that of "
                    f"{first.place}, but survnet plans for links that fail one at a time; list the "
                    "ducts themselves as the links, or give --column duct= to plan as if no duct "
                    "were shared",
                )
                return
