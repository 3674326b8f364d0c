"""Checks a network against the problems' definitions. It shares no code with the models."""

from collections.abc import Hashable
from contextlib import suppress
from typing import Any

import networkx as nx

from survnet.core.best_effort.check import require_possible_paths
from survnet.core.checking import distinct_links, total
from survnet.core.definition import Design
from survnet.errors import InvalidDesignError
from survnet.runtime.garbage import no_garbage_collection


@no_garbage_collection()
def check_network(
    kind: str, graph: nx.Graph, design: Design, root: Hashable | None = None
) -> float:
    """The links' cost, less the prizes in 2rpcsn, if every customer has its paths.

    The paths are not searched for: by Observation 3 of the paper, the blocks tell if they exist.
    """
    network = distinct_links(graph, design.edges)
    needs = requirements(kind, graph)
    rooted = kind in ("2rsn", "2rpcsn")
    if root is None and kind == "2rpcsn":
        stated = design.details.get("root")
        root = _best_root(graph, network, needs) if stated is None else stated
    elif root is None:
        root = max(needs, key=needs.__getitem__)
    elif not rooted:
        needs[root] = 2
    network.add_node(root)
    amounts = [graph.get_edge_data(u, v)["cost"] for u, v in design.edges]
    if kind == "2rpcsn":
        # Only the nodes in the network count, but also those that it merely passes through.
        needs = {node: max(1, needs[node]) for node in network}
        amounts += [-(graph.nodes[node].get("prize") or 0) for node in network]

    reached = nx.node_connected_component(network, root)
    for node, need in needs.items():
        if need and node not in reached:
            raise InvalidDesignError(f"node {node!r} is not connected to node {root!r}")
    protected = {node for node, need in needs.items() if need == 2} | {root}
    blocks: list[Any] = list(nx.biconnected_components(network)) if len(protected) > 1 else []
    _require_no_bridge(network, blocks, root, protected)
    if kind != "2econ":
        _require_no_cut_vertex(network, blocks, root, protected, rooted)
    return total(amounts)


def check_best_effort(
    kind: str, graph: nx.Graph, design: Design, root: Hashable | None = None
) -> float:
    """The links' cost, if every customer has those of its paths that the whole graph has."""
    with suppress(InvalidDesignError):  # a design with all paths needs no look at the other links
        return check_network(kind, graph, design, root)
    network = distinct_links(graph, design.edges)
    network.add_nodes_from(graph)
    needs = requirements(kind, graph)
    if root is not None:
        needs[root] = 2
    elif kind == "2rsn":
        root = max(needs, key=needs.__getitem__)
    nodes_fail = kind != "2econ"
    require_possible_paths(graph, network, needs, nodes_fail, root if kind == "2rsn" else None)
    return total(graph[u][v]["cost"] for u, v in network.edges)


def requirements(kind: str, graph: nx.Graph) -> dict[Hashable, int]:
    """The stated requirements, by default 1 with a prize and 0 without; all 2 if none is stated."""
    if has_no_requirements(kind, graph):
        return dict.fromkeys(graph, 2)
    needs = {}
    for node, data in graph.nodes.items():
        if data.get("requirement") is not None:
            needs[node] = int(data["requirement"])
        else:
            needs[node] = 1 if data.get("prize") else 0
    return needs


def has_no_requirements(kind: str, graph: nx.Graph) -> bool:
    """Whether no node has a requirement or, in 2rpcsn, a prize. Then each needs two paths."""
    names = ("requirement", "prize") if kind == "2rpcsn" else ("requirement",)
    return all(data.get(name) is None for data in graph.nodes.values() for name in names)


def _best_root(graph: nx.Graph, network: nx.Graph, needs: dict[Hashable, int]) -> Hashable:
    """The node that the most protected nodes have two paths to. It is a valid root if any is.

    A network without links is one node, at best that of the highest prize.
    """
    if len(network) == 0:
        return max(graph, key=lambda node: graph.nodes[node].get("prize") or 0)
    served = {node: int(needs[node] == 2) for node in network}
    blocks: Any = nx.biconnected_components(network)
    for block in (block for block in blocks if len(block) > 2):
        protected = {node for node in block if needs[node] == 2}
        for node in block:
            served[node] += len(protected) - (node in protected)
    return max(served, key=served.__getitem__)


def _require_no_bridge(
    network: nx.Graph, blocks: list[set[Hashable]], root: Hashable, protected: set[Hashable]
) -> None:
    """The bridges are the blocks of two nodes. The other blocks must join the protected nodes."""
    at_root = [block for block in blocks if root in block and len(block) > 2]
    if protected <= {root}.union(*at_root):
        return
    joined: Any = nx.utils.UnionFind()
    for block in blocks:
        if len(block) > 2:
            joined.union(*block)
    for node in network:
        if node in protected and joined[node] != joined[root]:
            path = nx.utils.pairwise(nx.shortest_path(network, root, node))
            u, v = next((u, v) for u, v in path if joined[u] != joined[v])
            raise InvalidDesignError(
                f"the failure of link {u!r}-{v!r} separates node {node!r} from node {root!r}"
            )


def _require_no_cut_vertex(
    network: nx.Graph,
    blocks: list[set[Hashable]],
    root: Hashable,
    protected: set[Hashable],
    rooted: bool,
) -> None:
    """Each protected node shares a block with the root: the same one, if the root can fail."""
    at_root = [block for block in blocks if root in block]
    beside_root = {root}.union(*at_root)
    for node in network:
        if node in protected and node not in beside_root:
            path = nx.shortest_path(network, node, root)
            raise _separated(next(v for v in path if v in beside_root), node, root)
    if not rooted:
        customers = [node for node in network if node in protected and node != root]
        for block in at_root:
            if customers and customers[0] in block and not protected <= block:
                outside = next(v for v in customers if v not in block)
                raise _separated(root, outside, customers[0])


def _separated(failed: Hashable, node: Hashable, other: Hashable) -> InvalidDesignError:
    return InvalidDesignError(
        f"the failure of node {failed!r} separates node {node!r} from node {other!r}"
    )
