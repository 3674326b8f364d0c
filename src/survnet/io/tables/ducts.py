"""Which rows of a table are ducts that fail one at a time.

A row that is repeated, or that lists a link's other direction, is no second duct. If it were taken
for one, a single trench would seem to protect itself.
"""

from collections import Counter
from collections.abc import Hashable, Sequence

from survnet.io.directions import Listed, is_mirrored, without_reverses
from survnet.io.options import Reading
from survnet.io.tables.columns import Sheet
from survnet.io.tables.headings import plain
from survnet.runtime.files import excerpt

Origin = tuple[Sheet, int]
"""The table and the row that a link comes from."""


def separate_ducts(
    listed: list[Listed], origins: Sequence[Origin], reading: Reading
) -> list[Listed]:
    """The links without their other directions. What else may be a repeat becomes a question."""
    _question_shared_ducts(listed, origins, reading)
    pairs = Counter(frozenset(link[:2]) for link in listed)
    if len(pairs) == len(listed) or reading.repeated_rows == "ducts":
        return listed
    if reading.repeated_rows == "once":
        return list({_values(link): link for link in without_reverses(listed)}.values())
    origin_of = {id(link): origin for link, origin in zip(listed, origins, strict=True)}
    headings = {plain(heading) for heading in origins[0][0].table.header}
    if reading.undirected or "oneway" in headings or is_mirrored(listed):
        listed = without_reverses(listed)
    arcs = {link[:2] for link in listed}
    is_directed = 2 * sum(u != v and (v, u) in arcs for u, v in arcs) > max(len(arcs), 4)
    seen: dict[Hashable, Listed] = {}
    for link in (link for link in listed if pairs[frozenset(link[:2])] > 1):
        sheet, row = origin_of[id(link)]
        if link.source == link.target or "duct" in sheet.roles:
            continue
        own, repeated = _signatures(link, sheet, row, is_directed)
        if first := next((seen[each] for each in repeated if each in seen), None):
            reading.account.ask(
                "ducts",
                f"{link.place} repeats the link {link.source!r}-{link.target!r} of {first.place}; "
                "give --repeated-rows once if that is one link, or --repeated-rows ducts if these "
                "are ducts that fail one at a time",
            )
            break
        seen |= dict.fromkeys(own, link)
    return listed


def _values(link: Listed) -> Hashable:
    return frozenset(link[:2]), frozenset(link.data.items())


def _signatures(
    link: Listed, sheet: Sheet, row: int, is_directed: bool
) -> tuple[list[Hashable], list[Hashable]]:
    """What marks this link, and what marks an earlier one that it would repeat."""
    u, v = link[:2]
    line = sheet.columns["geometry"][row] if "geometry" in sheet.roles else ""
    if not isinstance(line, str):
        route = (frozenset((u, v)), line.normalize().wkb)
        return [route], [route]
    whole_row = (u, v, tuple(sheet.table.rows[row][1]))
    values = None if is_directed else _values(link)
    return [whole_row, (u, v, values)], [whole_row, (v, u, values)]


def _question_shared_ducts(
    listed: list[Listed], origins: Sequence[Origin], reading: Reading
) -> None:
    """In survnet's own tables, which have a `role`, a duct is only a number within its pair."""
    named = [
        (sheet.table.column(sheet.roles["duct"])[row], link, (id(sheet), row))
        for link, (sheet, row) in zip(listed, origins, strict=True)
        if "duct" in sheet.roles and "role" not in sheet.roles
    ]
    if not named:
        return
    pairs = {frozenset(link[:2]) for _, link, _ in named}
    first_names = ([name for name, _, _ in named if str(name) == first] for first in "01")
    if any(len(names) == len(pairs) for names in first_names):
        return  # each pair numbers its own ducts
    seen: dict[str, tuple[Listed, Hashable]] = {}
    for cell, link, row in named:
        for name in filter(None, map(str.strip, str(cell).replace(";", ",").split(","))):
            first, its_row = seen.setdefault(name, (link, row))
            if its_row != row and name != "-" and first[:2] != link[1::-1]:
                reading.account.ask(
                    "shared duct",
                    f"{link.place}: the link shares the duct {excerpt(name)!r} with that of "
                    f"{first.place}, but survnet plans for links that fail one at a time; list the "
                    "ducts themselves as the links, or give --column duct= to plan as if no duct "
                    "were shared",
                )
                return
