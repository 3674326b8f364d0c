"""Parallel ducts in an augmentation: both fail with either end, so a second one is of no use."""

from typing import Any

from survnet.core.checking import total
from survnet.core.definition import Design
from survnet.core.input.duct_layout import Check, Layout, first_of_each_pair
from survnet.core.input.ducts import add_ducts
from survnet.errors import InvalidDesignError


def check_layout(check: Check, layout: Layout, best_effort: bool = False, **_: Any) -> float:
    """A duct that is parallel to another adds to the cost, but not to the connectivity."""
    for duct in layout.links:
        if duct.exists:
            raise InvalidDesignError(f"link {duct.u!r}-{duct.v!r} exists already")
    used = layout.free_links() + layout.links
    network, _spare = first_of_each_pair(used)
    graph = layout.ducts.sites()
    add_ducts(graph, network)
    if best_effort:  # its checker asks what the whole graph could protect
        others = layout.others(used)
        graph.add_edges_from((u, v, data) for u, v, _key, data in others if v not in graph[u])
    check(graph, Design([(duct.u, duct.v) for duct in network if not duct.exists], layout.details))
    return total(duct.data["cost"] for duct in layout.links)
