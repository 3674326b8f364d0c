"""Parallel ducts and existing links in the Steiner problems.

docs/solving/ducts.md has the proofs.
"""

from collections.abc import Hashable, Iterable, Iterator
from typing import Any

import networkx as nx

from survnet.core.definition import Design
from survnet.core.input.attributes import as_number
from survnet.core.input.duct_layout import Check, Layout
from survnet.core.input.ducts import Duct, Ducts, add_ducts
from survnet.errors import InvalidDesignError
from survnet.problems.snd.check import has_no_requirements, requirements


def with_second_ducts(
    kind: str, ducts: Ducts, root: Hashable | None = None, best_effort: bool = False
) -> nx.Graph:
    """Each pair's cheapest duct, and its next one through a Steiner node wherever that may help.

    Two ducts are two link-disjoint paths. They are node-disjoint paths only between their own
    ends: the root and a neighbour, or in 2ncon the only two protected sites. Without a root,
    any site may become it.
    """
    graph = _sites(kind, ducts)
    stated = {v: as_number(data.get("requirement")) for v, data in graph.nodes.items()}
    protected = {v for v in graph if stated[v] == 2 or v == root}
    for first, *rest in ducts.bundles():
        add_ducts(graph, [first])
        if not rest:
            continue
        if kind == "2econ" or best_effort:  # best effort may protect any of the sites
            helps = True
        elif kind == "2ncon":
            helps = protected == first.pair
        else:
            helps = not protected.isdisjoint(first.pair) if root is None else root in first.pair
        if helps:
            # The paying half is the one away from the root. So in 2rpcsn, a design that ends at
            # the midpoint does not bring in a site.
            second = rest[0]
            add_ducts(graph, [second.reversed() if second.u == root else second])
    return graph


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
    elif kind == "2rpcsn" and free:
        root = layout.details.get("root") if root is None else root
        return _best_with_harmless_links(check, layout, free, root)
    graph = _sites(kind, layout.ducts)
    used = layout.links + free
    links = add_ducts(graph, used)
    if options.get("best_effort"):  # its checker asks what the whole graph could protect
        add_ducts(graph, layout.others(used))
    return check(graph, Design(links, layout.details))


def _best_with_harmless_links(
    check: Check, layout: Layout, free: list[Duct], root: Hashable | None
) -> float:
    """The objective of the largest valid network at the root, or the best of any root."""
    network = _sites("2rpcsn", layout.ducts)
    add_ducts(network, layout.links + free)
    needs = requirements("2rpcsn", network)
    roots: Iterable[Hashable] = [root]
    if root is None:
        near = nx.node_connected_component(network, layout.links[0].u) if layout.links else network
        roots = _candidate_roots(network, [v for v in layout.ducts.graph if v in near], needs)
    objectives, faults = [], []
    for each in roots:
        served = _served(network, needs, each)
        harmless = [duct for duct in free if duct.u in served and duct.v in served]
        graph = _sites("2rpcsn", layout.ducts)
        try:
            objectives.append(
                check(graph, Design(add_ducts(graph, layout.links + harmless), {"root": each}))
            )
        except InvalidDesignError as fault:
            faults.append(fault)
    if not objectives:
        raise faults[0]
    return min(objectives)


def _candidate_roots(
    network: nx.Graph, sites: list[Hashable], needs: dict[Hashable, int]
) -> Iterator[Hashable]:
    """Sites that include a best root, by the three classes of networks in docs/problems/snd.md."""
    protected = [site for site in sites if needs[site] == 2]
    others = network.subgraph(site for site in sites if needs[site] < 2)
    yield from protected
    yield from (next(iter(part)) for part in nx.connected_components(others))
    if len(protected) > 1:
        yield from (site for site in others if len(network[site]) >= 4)


def _served(network: nx.Graph, needs: dict[Hashable, int], root: Hashable) -> nx.Graph:
    """The largest valid network, found by repeatedly removing the sites that lack their paths."""
    served = network.subgraph(nx.node_connected_component(network, root)).copy()
    while True:
        blocks: Any = nx.biconnected_components(served)
        protected = {root}.union(*(block for block in blocks if root in block and len(block) > 2))
        reached = nx.node_connected_component(served, root)
        lacking = [v for v in served if v not in (protected if needs[v] == 2 else reached)]
        if not lacking:
            return served
        served.remove_nodes_from(lacking)


def _sites(kind: str, ducts: Ducts) -> nx.Graph:
    """The graph of the sites. A default requirement of 2 is written out, so midpoints lack it."""
    graph = ducts.sites()
    if has_no_requirements(kind, graph):
        nx.set_node_attributes(graph, 2, "requirement")
    return graph
