"""Merging the two directions of a link, which must not be taken for parallel links."""

from collections import defaultdict
from collections.abc import Hashable
from typing import Any, NamedTuple

from survnet.errors import InputError
from survnet.io.network.builder import preference


class ListedLink(NamedTuple):
    """A link as its file lists it. `location` is its line or row, for error messages."""

    source: Hashable
    target: Hashable
    data: dict[str, Any]
    location: str


def is_mirrored(links: list[ListedLink]) -> bool:
    """Whether every link of a table has its reverse, with the same values."""
    pairs = {link[:2] for link in links}
    if len(pairs) < 4 or any((v, u) not in pairs for u, v in pairs):
        return False
    return not _paired(links, lambda one, other: one.data == other.data)[1]


def undirected(links: list[ListedLink], allow_one_way: bool) -> list[ListedLink]:
    """Merge the arcs of a directed graph. Unless `allow_one_way`, each needs an equal reverse."""
    if allow_one_way:
        return without_reverses(links)
    pairs = {link[:2] for link in links}
    for u, v, _, location in links:
        if (v, u) not in pairs:
            raise InputError(
                f"{location}: the graph is directed, and the link from {u!r} to {v!r} has no "
                "reverse; give --undirected to use each link both ways"
            )
    kept, unequal = _merged_with_reverses(links)
    if unequal:
        u, v, _, location = unequal[0]
        raise InputError(
            f"{location}: the graph is directed, and the link from {u!r} to {v!r} differs from its "
            "reverse; give --undirected to use the cheaper of the two both ways"
        )
    return kept


def without_reverses(links: list[ListedLink]) -> list[ListedLink]:
    """Keep the preferred one of each link and its reverse."""
    return _merged_with_reverses(links)[0]


def _merged_with_reverses(links: list[ListedLink]) -> tuple[list[ListedLink], list[ListedLink]]:
    """Return the links that are kept, and those of them that differ from their reverse.

    Equal reverses are paired first, so that parallel links keep their own costs.
    """
    equal, rest = _paired(links, _equally_preferred)
    unequal, one_way = _paired(rest, lambda _one, _other: True)
    kept = {id(link) for link in equal + unequal + one_way}
    return [link for link in links if id(link) in kept], unequal


def _equally_preferred(one: ListedLink, other: ListedLink) -> bool:
    return preference(one.data) == preference(other.data)


def _paired(links: list[ListedLink], match: Any) -> tuple[list[ListedLink], list[ListedLink]]:
    """Return the preferred link of each matching pair of directions, and the unmatched links."""
    waiting: dict[tuple[Hashable, Hashable], list[ListedLink]] = defaultdict(list)
    pairs = []
    for link in (link for link in links if link.source != link.target):
        reverses = waiting[link.target, link.source]
        k = next((k for k, other in enumerate(reverses) if match(link, other)), None)
        if k is None:
            waiting[link.source, link.target].append(link)
        else:
            pairs.append(min(reverses.pop(k), link, key=lambda each: preference(each.data)))
    return pairs, [link for each in waiting.values() for link in each]
