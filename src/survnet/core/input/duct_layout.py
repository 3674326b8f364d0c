"""A design as ducts of the user's own graph, for the checkers.

The check does not rely on the input transformation: a design may name any ducts of the graph.
"""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from typing import Any

import networkx as nx

from survnet.core.checking import known_links
from survnet.core.definition import Design, Link
from survnet.core.input.ducts import Duct, Ducts, add_ducts
from survnet.errors import InvalidDesignError

Check = Callable[[nx.Graph, Design], float]
"""A problem's checker for simple graphs, with its parameters given."""


@dataclass(frozen=True)
class Layout:
    """The ducts that a design names, none of them twice.

    Attributes:
        links, access: What it lists as `edges` and as `access`.
        kept, kept_access: The existing links that it says it uses. `kept` is None if not stated.
    """

    ducts: Ducts
    links: list[Duct]
    access: list[Duct]
    kept: list[Duct] | None
    kept_access: list[Duct]
    details: dict[str, Any]

    def others(self, used: Iterable[Duct]) -> list[Duct]:
        """All ducts of the graph but these."""
        taken = {(duct.pair, duct.key) for duct in used}
        every = (duct for bundle in self.ducts.bundles() for duct in bundle)
        return [duct for duct in every if (duct.pair, duct.key) not in taken]

    def free_links(self) -> list[Duct]:
        """The existing ducts that cost nothing, other than those among `links`."""
        if not self.ducts.existing_are_free:
            return []
        existing = self.ducts.existing()
        if taken := {(duct.pair, duct.key) for duct in self.links if duct.exists}:
            return [duct for duct in existing if (duct.pair, duct.key) not in taken]
        return existing


def layout_of(ducts: Ducts, design: Design) -> Layout:
    """Raises `InvalidDesignError` if a duct is not in the graph, or is listed twice.

    A link without a key is its pair's cheapest duct that is not yet listed, and is to be built.
    """
    details = design.details
    taken: set[tuple[frozenset[Hashable], Hashable]] = set()

    def take(u: Hashable, v: Hashable, choices: list[Duct]) -> Duct:
        for duct in choices:
            if (name := (duct.pair, duct.key)) not in taken:
                taken.add(name)
                return duct
        often = "twice" if len(choices) == 1 else f"more often than its {len(choices)} ducts"
        raise InvalidDesignError(f"link {u!r}-{v!r} is listed {often}")

    def to_build(pairs: list[Link], keys: list[Hashable] | None, price: str) -> list[Duct]:
        if keys is None or not ducts.graph.is_multigraph():
            keys = [None] * len(pairs)
        listed = zip(known_links(ducts.graph, pairs), keys, strict=True)
        found = []
        for (u, v), key in sorted(listed, key=lambda entry: entry[1] is None):  # named ones first
            choices = ducts.between(u, v, price)
            if key is not None:
                choices = [duct for duct in choices if duct.key == key]
            if len(choices) > 1:
                choices.sort(key=ducts.is_kept)
            if not choices:
                raise InvalidDesignError(f"link {u!r}-{v!r} has no duct {key!r}")
            found.append(take(u, v, choices))
        return found

    def to_keep(pairs: list[Link]) -> list[Duct]:
        found = []
        for u, v in known_links(ducts.graph, pairs):
            choices = [duct for duct in ducts.between(u, v) if duct.exists]
            if not choices:
                raise InvalidDesignError(f"link {u!r}-{v!r} is kept, but does not exist")
            found.append(take(u, v, choices))
        return found

    return Layout(
        ducts,
        links=to_build(design.edges, details.get("ducts"), "cost"),
        access=to_build(details.get("access", []), details.get("access_ducts"), ducts.access_price),
        kept=to_keep(details["kept"]) if "kept" in details else None,
        kept_access=to_keep(details.get("kept_access", [])),
        details=details,
    )


def check_by_midpoints(check: Check, layout: Layout, **_: Any) -> float:
    """For problems of links and degrees: a node in the middle of a duct changes neither."""
    graph = layout.ducts.sites()
    return check(graph, Design(add_ducts(graph, layout.links), layout.details))


def first_of_each_pair(ducts: Iterable[Duct]) -> tuple[list[Duct], list[Duct]]:
    """The first duct of each pair of sites, and the rest."""
    first: dict[frozenset[Hashable], Duct] = {}
    rest = [duct for duct in ducts if first.setdefault(duct.pair, duct) is not duct]
    return list(first.values()), rest
