"""Parallel ducts and existing links in the stars. docs/solving/ducts.md has the proofs."""

from typing import Any

import networkx as nx

from survnet.core.checking import star_link_cost, total
from survnet.core.definition import Design
from survnet.core.input.duct_layout import Check, Layout, first_of_each_pair
from survnet.core.input.ducts import Ducts, add_ducts
from survnet.errors import InvalidDesignError


def cheapest_in_each_role(ducts: Ducts, **_: Any) -> nx.Graph:
    """A pair is a backbone link or an access link, never both, so each role has its own duct."""
    graph = ducts.sites()
    for backbone, *rest in ducts.bundles():
        u, v, _key, data = backbone
        if rest:
            access = ducts.between(u, v, ducts.access_price)[0]
            data = data | {"access_cost": access.data.get("access_cost")}
        graph.add_edges_from([(u, v, data)])
    return graph


def check_layout(
    is_ring: bool, check: Check, layout: Layout, alpha: float | None = None, **_: Any
) -> float:
    """An existing link counts only if the design uses it as a backbone or access link.

    A second duct in the backbone is paid for, and does nothing against a hub's failure.
    """
    backbone, spare = first_of_each_pair(layout.links + (layout.kept or []))
    if spare and is_ring:
        u, v = spare[0][:2]
        raise InvalidDesignError(f"the backbone is not a ring: it has two ducts {u!r}-{v!r}")
    access = layout.access + layout.kept_access
    graph = layout.ducts.sites()
    links = add_ducts(graph, backbone)
    graph.add_edges_from((u, v, data) for u, v, _key, data in access if not graph.has_edge(u, v))
    design = Design(links, layout.details | {"access": [(duct.u, duct.v) for duct in access]})
    try:
        cost = check(graph, design)
    except InvalidDesignError as fault:
        if layout.kept is None and layout.free_links():
            hint = "a star's design must also list the existing links that it uses"
            raise InvalidDesignError(f"{fault} ({hint})") from None
        raise
    return total([cost, *(star_link_cost(duct.data, False, alpha) for duct in spare)])
