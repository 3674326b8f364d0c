"""Telling parallel links (ducts), which fail independently, from rows that repeat one link.

A repeated row, or one that lists a link's other direction, is not a parallel link. If it were taken
for one, a single trench would seem to protect itself.
"""

from collections import Counter, defaultdict
from collections.abc import Hashable, Mapping, Sequence
from operator import itemgetter
from typing import Any

import numpy as np

from survnet.errors import excerpt
from survnet.io.network.directions import ListedLink, is_mirrored, without_reverses
from survnet.io.options import ReadContext
from survnet.io.tables.columns import MappedTable
from survnet.io.tables.headings import canonical

Origin = tuple[MappedTable, int]
"""The table and the row that a link comes from."""


MAX_COMPARED = 20  # earlier ducts of a pair with which a row is compared
OWN_ROLES = {"build", "existing", "backbone", "access"}


def separate_ducts(
    listed: list[ListedLink], origins: Sequence[Origin], context: ReadContext
) -> list[ListedLink]:
    """Merge reverse directions, and record an ambiguity for any other row that may be a repeat."""
    has_repeats = _has_repeats(listed)
    if not (has_repeats or any("duct" in mapped.roles for mapped, _ in origins)):
        return listed
    origin_of = dict(zip(map(id, listed), origins, strict=True))
    if has_repeats and context.repeated_rows == "once":
        listed = list({_values(link): link for link in without_reverses(listed)}.values())
    elif has_repeats and context.repeated_rows is None:
        headings = {canonical(heading) for heading in origins[0][0].table.header}
        if context.undirected or "oneway" in headings or is_mirrored(listed):
            listed = without_reverses(listed)
        _check_repeated_rows(listed, origin_of, context)
    check_shared_ducts(listed, origin_of, context)
    return listed


def _has_repeats(listed: list[ListedLink]) -> bool:
    """Whether a pair of sites is listed twice, in either direction."""
    # Distinct sums of hashes rule that out, and take a fraction of the time of a set of pairs.
    sources, targets = (
        np.fromiter(map(hash, map(itemgetter(k), listed)), np.int64) for k in (0, 1)
    )
    if np.diff(np.sort(sources + targets)).all():
        return False
    return len({frozenset(link[:2]) for link in listed}) < len(listed)


def _check_repeated_rows(
    listed: list[ListedLink], origin_of: Mapping[int, Origin], context: ReadContext
) -> None:
    arcs = {link[:2] for link in listed}
    is_directed = 2 * sum(u != v and (v, u) in arcs for u, v in arcs) > max(len(arcs), 4)
    earlier: dict[frozenset[Hashable], list[ListedLink]] = defaultdict(list)
    for link in listed:
        mapped, row = origin_of[id(link)]
        if link.source == link.target or "duct" in mapped.roles:
            continue
        for first in earlier[pair := frozenset(link[:2])][-MAX_COMPARED:]:
            first_mapped, first_row = origin_of[id(first)]
            one, other = _line(mapped, row), _line(first_mapped, first_row)
            if one is not None and other is not None:
                is_repeat = one.intersection(other).length > 0
            elif first.source == link.source:
                is_repeat = (
                    mapped is first_mapped
                    and mapped.table.rows[row][1] == mapped.table.rows[first_row][1]
                )
            else:
                is_repeat = is_directed or first.data == link.data
            if is_repeat:
                context.state.add_ambiguity(
                    "ducts",
                    f"{link.location} repeats the link {link.source!r}-{link.target!r} of "
                    f"{first.location}; give --repeated-rows once if that is one link, or "
                    "--repeated-rows ducts if these are ducts that fail one at a time",
                )
                return
        earlier[pair].append(link)


def _values(link: ListedLink) -> Hashable:
    """A key for equal links. It is rounded, since a line's length depends slightly on direction."""
    return frozenset(link[:2]), frozenset((key, f"{x:.9g}") for key, x in link.data.items())


def _line(mapped: MappedTable, row: int) -> Any:
    cell = mapped.columns["geometry"][row] if "geometry" in mapped.roles else ""
    return None if isinstance(cell, str) else cell


def check_shared_ducts(
    listed: list[ListedLink], origin_of: Mapping[int, Origin], context: ReadContext
) -> None:
    """Record an ambiguity if two links name the same duct, and so would fail together.

    This does not apply where ducts are only numbered within each pair, as in survnet's own tables.
    """
    named = []
    for link in listed:
        mapped, row = origin_of[id(link)]
        if "duct" in mapped.roles:
            cells = mapped.columns
            if "role" not in cells or cells["role"][row] not in OWN_ROLES:
                named.append((str(cells["duct"][row]), link, (id(mapped), row)))
    pairs = {frozenset(link[:2]) for _, link, _ in named}
    firsts = Counter(name for name, _, _ in named)
    if len(pairs) < len(named) and len(pairs) in (firsts["0"], firsts["1"]):
        return
    seen: dict[str, tuple[ListedLink, Hashable]] = {}
    for cell, link, origin in named:
        for name in filter(None, map(str.strip, cell.replace(";", ",").split(","))):
            first, first_row = seen.setdefault(name, (link, origin))
            if first_row != origin and name != "-":
                context.state.add_ambiguity(
                    "shared duct",
                    f"{link.location}: the link shares the duct {excerpt(name)!r} with that of "
                    f"{first.location}, but survnet plans for links that fail one at a time; list "
                    "the ducts themselves as the links, or give --column duct= to plan as if no "
                    "duct were shared",
                )
                return
