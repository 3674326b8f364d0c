"""Parallel ducts and existing links in the Steiner problems. docs/ducts.md has the proofs."""

from collections.abc import Hashable
from typing import Any

import networkx as nx

from survnet.core.attributes import as_number
from survnet.core.definition import Design
from survnet.core.ducts import Duct, Ducts, lay
from survnet.core.layout import Check, Layout
from survnet.problems.snd.check import requirements


def with_second_ducts(
    kind: str, ducts: Ducts, root: Hashable | None = None, best_effort: bool = False
) -> nx.Graph:
    """Each pair's cheapest duct, and its next one through a Steiner node wherever that may help.

    Two ducts are two link-disjoint paths. They are node-disjoint paths only between their own
    ends: the root and a neighbour, or in 2ncon the only two protected sites.
    """
    graph = _sites(ducts)
    stated = {v: as_number(data.get("requirement")) for v, data in graph.nodes.items()}
    protected = {v for v in graph if stated[v] == 2 or v == root}
    if root is None:
        root = _default_root(graph)
    for first, *rest in ducts.bundles():
        lay(graph, [first])
        if not rest:
            continue
        if kind == "2econ" or best_effort:  # best effort may protect any of the sites
            helps = True
        elif kind == "2ncon":
            helps = protected == first.pair
        else:
            helps = root in first.pair
        if helps:
            # The paying half is the one away from the root. So in 2rpcsn, a design that ends at
            # the midpoint does not bring in a site.
            second = rest[0]
            lay(graph, [second.reversed() if second.u == root else second])
    return graph


def _default_root(sites: nx.Graph) -> Hashable:
    """The first site of the highest requirement. Bad values are left for `read` to report."""

    def requirement(site: Hashable) -> float:
        data = sites.nodes[site]
        if data.get("requirement") is None:
            return as_number(data.get("prize")) > 0
        return as_number(data["requirement"])

    return max(sites, key=requirement)


def check_layout(
    kind: str, check: Check, layout: Layout, root: Hashable | None = None, **options: Any
) -> float:
    """The network is what is built, with all existing links that are free.

    In 2rpcsn a link can do harm, by bringing in a site that lacks its second path. There the
    network has the existing links that the design names, or else all that do no harm.
    """
    free = layout.free_links()
    if layout.kept is not None and (kind == "2rpcsn" or not layout.ducts.existing_are_free):
        free = layout.kept
    elif kind == "2rpcsn":
        free = _harmless(layout, free, root)
    graph = _sites(layout.ducts)
    used = layout.links + free
    links = lay(graph, used)
    if options.get("best_effort"):  # its checker asks what the whole graph could protect
        lay(graph, layout.others(used))
    return check(graph, Design(links, layout.details))


def _harmless(layout: Layout, free: list[Duct], root: Hashable | None) -> list[Duct]:
    """The free links of the largest valid network: sites that lack their paths leave, in turn."""
    network = _sites(layout.ducts)
    needs = requirements(network)
    root = max(needs, key=needs.__getitem__) if root is None else root
    lay(network, layout.links + free)
    while True:
        blocks: Any = nx.biconnected_components(network)
        protected = {root}.union(*(block for block in blocks if root in block and len(block) > 2))
        reached = nx.node_connected_component(network, root)
        lacking = [v for v in network if v not in (protected if needs.get(v) == 2 else reached)]
        if not lacking:
            return [duct for duct in free if duct.u in network and duct.v in network]
        network.remove_nodes_from(lacking)


def _sites(ducts: Ducts) -> nx.Graph:
    """If no site states a need, each needs two paths. That is spelt out, to spare the midpoints."""
    graph = ducts.sites()
    stated = (data.get(name) for data in graph.nodes.values() for name in ("requirement", "prize"))
    if all(value is None for value in stated):
        nx.set_node_attributes(graph, 2, "requirement")
    return graph
