"""From a planner's network to the graph that a problem reads, and from its design back.

A planner's network may have several *ducts* between two sites, and links that exist already. The
solvers know of neither. docs/solving/ducts.md shows that each transformation keeps the optimum.
"""

import math
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import networkx as nx

from survnet.core.definition import Design, Link
from survnet.core.input.attributes import as_number
from survnet.tolerances import longest_within


class Duct(NamedTuple):
    """One link of the user's graph. `data` has the prices that count; a Graph's `key` is 0."""

    u: Hashable
    v: Hashable
    key: Hashable
    data: dict[str, Any]

    @property
    def pair(self) -> frozenset[Hashable]:
        return frozenset((self.u, self.v))

    @property
    def exists(self) -> bool:
        return bool(self.data.get("existing"))

    @property
    def length(self) -> float:
        """By default the cost. Ranks first if it is no number, so that reading reports it."""
        return self.amount("cost" if self.data.get("length") is None else "length")

    def reversed(self) -> "Duct":
        return self._replace(u=self.v, v=self.u)

    def amount(self, name: str) -> float:
        amount = as_number(self.data.get(name))
        return -math.inf if math.isnan(amount) else amount


@dataclass(frozen=True)
class Midpoint:
    """A node in the middle of a duct, which makes it a path that a simple graph can hold.

    The half from `u` has the whole cost, and the half to `v` has none.
    """

    u: Hashable
    v: Hashable
    key: Hashable

    def __repr__(self) -> str:
        return f"<the middle of duct {self.key!r} from {self.u!r} to {self.v!r}>"


@dataclass(frozen=True)
class Ducts:
    """The user's Graph or MultiGraph, as the ducts between each pair of sites."""

    graph: nx.Graph
    existing_are_free: bool
    access_price: str = "access_cost"  # the attribute that decides a star's access links
    longest_ring: float = math.inf

    def between(self, u: Hashable, v: Hashable, price: str = "cost") -> list[Duct]:
        """The cheapest first. Ties go to a kept duct, then the shortest, then the first.

        Ducts that fit in no ring come last.
        """
        links: Any = self.graph.get_edge_data(u, v)
        if not self.graph.is_multigraph():
            return [Duct(u, v, 0, self._priced(links))]

        def rank(duct: Duct) -> tuple[bool, float, bool, float]:
            return not self.may_fit(duct), duct.amount(price), not self.is_kept(duct), duct.length

        ducts = (Duct(u, v, key, self._priced(data)) for key, data in links.items())
        return sorted(ducts, key=rank)

    def bundles(self) -> Iterator[list[Duct]]:
        """`between` for each pair of sites that has a link."""
        passed = set()
        for u, neighbours in self.graph.adjacency():
            passed.add(u)
            yield from (self.between(u, v) for v in neighbours if v not in passed)

    def existing(self) -> list[Duct]:
        """The ducts that exist, in the order of `between`."""
        links: Any = self.graph.edges(data=True)
        marked = [(u, v, data) for u, v, data in links if data.get("existing") and u != v]
        if not self.graph.is_multigraph():
            return [Duct(u, v, 0, self._priced(data)) for u, v, data in marked]
        pairs = dict.fromkeys((u, v) for u, v, _ in marked)
        return [duct for u, v in pairs for duct in self.between(u, v) if duct.exists]

    def may_fit(self, duct: Duct) -> bool:
        return not duct.length > longest_within(self.longest_ring)

    def is_kept(self, duct: Duct) -> bool:
        return self.existing_are_free and duct.exists

    def sites(self, kind: Callable[[], nx.Graph] = nx.Graph) -> nx.Graph:
        """A new graph with the same nodes in the same order, and no links."""
        sites = kind()
        sites.graph.update(self.graph.graph)
        sites.add_nodes_from(self.graph)  # with attributes, networkx raises an error for each node
        for (_, copy), (_, data) in zip(sites.nodes(True), self.graph.nodes(True), strict=True):
            copy.update(data)
        return sites

    def _priced(self, data: dict[str, Any]) -> dict[str, Any]:
        if not (self.existing_are_free and data.get("existing")):
            return data
        # A length defaults to the cost, and must not vanish with it. A cost of 0 gives no length.
        length = (data.get("cost") or None) if data.get("length") is None else data["length"]
        return data | {"cost": 0, "access_cost": 0, "length": length}


def cheapest_ducts(ducts: Ducts, **_: Any) -> nx.Graph:
    """The simple graph of each pair's cheapest duct: exact where a second one is of no use."""
    graph = ducts.sites()
    add_ducts(graph, (bundle[0] for bundle in ducts.bundles()))
    return graph


def add_ducts(graph: nx.Graph, ducts: Iterable[Duct]) -> list[Link]:
    """Add the ducts to a simple graph, with a `Midpoint` for a parallel one. Returns the links."""
    links: list[Link] = []

    def edges() -> Iterator[tuple[Hashable, Hashable, dict[str, Any]]]:
        """The graph takes each before the next is made."""
        for u, v, key, data in ducts:
            if graph.has_edge(u, v):
                middle = Midpoint(u, v, key)
                yield u, middle, {"cost": data.get("cost")}
                yield middle, v, {"cost": 0}
                links.extend([(u, middle), (middle, v)])
            else:
                yield u, v, data
                links.append((u, v))

    graph.add_edges_from(edges())
    return links


def design_in_ducts(ducts: Ducts, design: Design, lists_kept: bool) -> Design:
    """The design of a solver, with only what to build as `edges` and `access`.

    On a MultiGraph, `ducts` and `access_ducts` hold the keys of those links. With `lists_kept`,
    `kept` and `kept_access` hold the existing links that the design uses.
    """
    found = {"": _links_as_ducts(ducts, design.edges)}
    if "access" in design.details:
        access = design.details["access"]
        found["access"] = [ducts.between(u, v, ducts.access_price)[0] for u, v in access]
    details = dict(design.details)
    for role, used in found.items():
        new = [duct for duct in used if not ducts.is_kept(duct)]
        details[role or "edges"] = [(duct.u, duct.v) for duct in new]
        if ducts.graph.is_multigraph():
            details["access_ducts" if role else "ducts"] = [duct.key for duct in new]
        if lists_kept:
            kept = [(duct.u, duct.v) for duct in used if ducts.is_kept(duct)]
            details["kept_access" if role else "kept"] = kept
    return Design(details.pop("edges"), details)


def _links_as_ducts(ducts: Ducts, links: list[Link]) -> list[Duct]:
    """A pair's first use is its first duct, and so on. A `Midpoint` names its own."""
    uses: Counter[frozenset[Hashable]] = Counter()
    found = []
    for u, v in links:
        middle, end = (u, v) if isinstance(u, Midpoint) else (v, u)
        if not isinstance(middle, Midpoint):
            found.append(ducts.between(u, v)[uses[frozenset((u, v))]])
            uses[frozenset((u, v))] += 1
        elif end == middle.u:  # the half that pays; the other half alone leads nowhere
            found += [each for each in ducts.between(end, middle.v) if each.key == middle.key]
    # In the order of the graph's nodes, which puts the ducts of a pair side by side.
    place = {site: number for number, site in enumerate(ducts.graph)}
    found = [each if place[each.u] < place[each.v] else each.reversed() for each in found]
    return sorted(found, key=lambda duct: (place[duct.u], place[duct.v]))
