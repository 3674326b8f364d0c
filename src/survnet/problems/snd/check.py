"""Judges a network from the problems' definitions. Shares no code with the models."""

from collections.abc import Hashable
from typing import Any

import networkx as nx

from survnet.errors import InvalidDesignError
from survnet.problems.checking import distinct_links, total
from survnet.problems.definition import Design


def check_network(
    kind: str, graph: nx.Graph, design: Design, root: Hashable | None = None
) -> float:
    """The links' cost, less the prizes in 2rpcsn, if every customer has its paths."""
    network, needs = distinct_links(graph, design.edges), _requirements(graph)
    rooted = kind in ("2rsn", "2rpcsn")
    if root is None:
        root = max(needs, key=needs.__getitem__)
    elif not rooted:
        needs[root] = 2
    network.add_node(root)
    amounts = [graph[u][v]["cost"] for u, v in network.edges]
    if kind == "2rpcsn":
        needs = {node: max(1, needs[node]) for node in network}
        amounts += [-(graph.nodes[node].get("prize") or 0) for node in network]

    reached = nx.node_connected_component(network, root)
    for node, need in needs.items():
        if need and node not in reached:
            raise InvalidDesignError(f"node {node!r} is not connected to node {root!r}")
    protected = {node for node, need in needs.items() if need == 2} | {root}
    _require_no_bridge(network, root, protected)
    if kind != "2econ":
        _require_no_cut_vertex(network, root, protected, rooted)
    return total(amounts)


def _requirements(graph: nx.Graph) -> dict[Hashable, int]:
    stated = {
        node: (data.get("requirement"), data.get("prize")) for node, data in graph.nodes.items()
    }
    if set(stated.values()) == {(None, None)}:
        return dict.fromkeys(graph, 2)
    return {
        node: int(bool(prize) if need is None else need) for node, (need, prize) in stated.items()
    }


def _require_no_bridge(network: nx.Graph, root: Hashable, protected: set[Hashable]) -> None:
    bridges = set(nx.bridges(network))
    safe = nx.node_connected_component(nx.restricted_view(network, [], bridges), root)
    for node in (node for node in network if node in protected - safe):
        path = nx.utils.pairwise(nx.shortest_path(network, root, node))
        u, v = next(link for link in path if link in bridges or link[::-1] in bridges)
        raise InvalidDesignError(
            f"the failure of link {u!r}-{v!r} separates node {node!r} from node {root!r}"
        )


def _require_no_cut_vertex(
    network: nx.Graph, root: Hashable, protected: set[Hashable], rooted: bool
) -> None:
    shared: list[Any] = [block for block in nx.biconnected_components(network) if root in block]
    if protected <= {root}.union(*shared) and (rooted or len(protected) == 1):
        return
    if any(protected <= block for block in shared):
        return
    for failed in nx.articulation_points(network):
        others = [node for node in (root, *network) if node in protected and node != failed]
        if others and not (rooted and failed == root):
            left = nx.node_connected_component(nx.restricted_view(network, [failed], []), others[0])
            for node in (node for node in others if node not in left):
                raise InvalidDesignError(
                    f"the failure of node {failed!r} separates node {node!r} from node "
                    f"{others[0]!r}"
                )
