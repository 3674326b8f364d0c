"""Files that list each direction of a link. A link and its reverse are one link, not two ducts."""

from collections import defaultdict
from collections.abc import Hashable
from typing import Any, NamedTuple

from survnet.errors import InputError
from survnet.io.links import rank


class Listed(NamedTuple):
    source: Hashable
    target: Hashable
    data: dict[str, Any]
    place: str


def is_mirrored(links: list[Listed]) -> bool:
    """Whether every link of a table has its reverse, with the same values."""
    pairs = {link[:2] for link in links}
    if len(pairs) < 4 or any((v, u) not in pairs for u, v in pairs):
        return False
    return not _paired(links, lambda one, other: one.data == other.data)[1]


def undirected(links: list[Listed], allow_one_way: bool) -> list[Listed]:
    """The links of a directed graph."""
    if allow_one_way:
        return without_reverses(links)
    pairs = {link[:2] for link in links}
    for u, v, _, place in links:
        if (v, u) not in pairs:
            raise InputError(
                f"{place}: the graph is directed, and the link from {u!r} to {v!r} has no reverse; "
                "give --undirected to use each link both ways"
            )
    kept, unequal = _merged_with_reverses(links)
    if unequal:
        u, v, _, place = unequal[0]
        raise InputError(
            f"{place}: the graph is directed, and the link from {u!r} to {v!r} differs from its "
            "reverse; give --undirected to use the cheaper of the two both ways"
        )
    return kept


def without_reverses(links: list[Listed]) -> list[Listed]:
    """Of a link and its reverse, the better one stays."""
    return _merged_with_reverses(links)[0]


def _merged_with_reverses(links: list[Listed]) -> tuple[list[Listed], list[Listed]]:
    """The links that stay, and those of them that differ from their reverse.

    Equal reverses are paired first, so that two ducts keep their own costs.
    """
    twins, rest = _paired(links, _rank_alike)
    unequal, one_way = _paired(rest, lambda _one, _other: True)
    kept = {id(link) for link in twins + unequal + one_way}
    return [link for link in links if id(link) in kept], unequal


def _rank_alike(one: Listed, other: Listed) -> bool:
    return rank(one.data) == rank(other.data)


def _paired(links: list[Listed], match: Any) -> tuple[list[Listed], list[Listed]]:
    """The better of each link and its matching reverse, and the links that have none."""
    waiting: dict[tuple[Hashable, Hashable], list[Listed]] = defaultdict(list)
    pairs = []
    for link in (link for link in links if link.source != link.target):
        reverses = waiting[link.target, link.source]
        k = next((k for k, other in enumerate(reverses) if match(link, other)), None)
        if k is None:
            waiting[link.source, link.target].append(link)
        else:
            pairs.append(min(reverses.pop(k), link, key=lambda each: rank(each.data)))
    return pairs, [link for each in waiting.values() for link in each]
