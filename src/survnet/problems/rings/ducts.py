"""Parallel ducts and existing links in `rings`. docs/solving/ducts.md has the proofs.

A ring passes at least three sites, so two ducts between the same sites do not form one.
"""

import heapq
from collections.abc import Hashable
from typing import Any

import networkx as nx

from survnet.core.checking import total
from survnet.core.definition import Design
from survnet.core.input.duct_layout import Check, Layout, first_of_each_pair
from survnet.core.input.ducts import Duct, Ducts, add_ducts
from survnet.errors import InputError, InvalidDesignError
from survnet.problems.rings.check import ROUNDING, short_ring


def dominant_ducts(ducts: Ducts, **_: Any) -> nx.Graph:
    """Each pair's cheapest duct, if a shorter one cannot help. The models cannot weigh the two."""
    graph = ducts.sites()
    bundles = list(ducts.bundles())
    # A ring has at most one link for each site.
    longest_ring = sum(heapq.nlargest(len(graph), (bundle[0].length for bundle in bundles)))
    lengths_matter = longest_ring > ducts.longest_ring
    for bundle in bundles:
        cheapest = bundle[0]
        shortest = min(bundle, key=lambda duct: duct.length)
        if lengths_matter and shortest.length < cheapest.length and ducts.may_fit(cheapest):
            raise InputError(
                f"of the ducts {cheapest.u!r}-{cheapest.v!r}, one is cheaper ({_terms(cheapest)}) "
                f"and one is shorter ({_terms(shortest)}). rings cannot choose between them: "
                "leave one of them out"
            )
        add_ducts(graph, [cheapest])
    return graph


def _terms(duct: Duct) -> str:
    return f"cost {duct.amount('cost'):g}, length {duct.length:g}"


def check_layout(check: Check, layout: Layout, max_ring: float) -> float:
    """The network is what is listed, with the free links that lie on a short ring.

    The other existing links stay in the ground, but protect nothing.
    """
    listed = layout.links
    if not layout.ducts.existing_are_free:
        listed = listed + (layout.kept or [])
    shortest_first = sorted(listed + layout.free_links(), key=lambda duct: duct.length)
    shortest, _ = first_of_each_pair(shortest_first)
    lengths: dict[Hashable, dict[Hashable, float]] = {node: {} for node in layout.ducts.graph}
    for duct in shortest:
        lengths[duct.u][duct.v] = lengths[duct.v][duct.u] = duct.length

    def is_on_short_ring(duct: Duct) -> bool:
        limit = float(max_ring) * (1 + ROUNDING)
        return bool(short_ring(lengths, duct.u, duct.v, limit, duct.length))

    listed_pairs = {duct.pair for duct in listed}
    network = [duct for duct in shortest if duct.pair in listed_pairs or is_on_short_ring(duct)]
    graph = layout.ducts.sites()
    check(graph, Design(add_ducts(graph, network)))
    for duct in listed:
        if duct.length > lengths[duct.u][duct.v] and not is_on_short_ring(duct):
            raise InvalidDesignError(
                f"duct {duct.key!r} of link {duct.u!r}-{duct.v!r} lies on no ring within "
                f"{float(max_ring):.15g}"
            )
    return total(duct.data["cost"] for duct in listed)
