"""The definition of a best-effort design. It uses networkx, and nothing of the split into parts."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import networkx as nx

from survnet.errors import InvalidDesignError

Group = set[Hashable]


def require_possible_paths(
    graph: nx.Graph,
    network: nx.Graph,
    needs: Mapping[Hashable, int],
    nodes_fail: bool,
    root: Hashable | None = None,
) -> None:
    """Each pair u, v has min(needs[u], needs[v], its disjoint paths in `graph`) in `network`.

    With a `root`, only the pairs of a node and the root count, and only the node's need. The
    paths are not searched for: by Menger's theorem, components and blocks tell if they exist.
    """
    connected = nx.connected_components(graph), nx.connected_components(network)
    if pair := _separated_pair(*connected, [v for v in graph if needs[v] >= 1], root):
        raise InvalidDesignError(f"node {pair[0]!r} is not connected to node {pair[1]!r}")
    protected = _with_two_paths(graph, nodes_fail), _with_two_paths(network, nodes_fail)
    if pair := _separated_pair(*protected, [v for v in graph if needs[v] == 2], root):
        raise InvalidDesignError(
            f"nodes {pair[0]!r} and {pair[1]!r} lack two {'node' if nodes_fail else 'link'}-"
            "disjoint paths, which other links would give them"
        )


def _with_two_paths(graph: nx.Graph, nodes_fail: bool) -> list[Group]:
    """The largest groups of nodes in which every pair has two disjoint paths."""
    blocks_and_bridges: Any = nx.biconnected_components(graph)
    blocks = [block for block in blocks_and_bridges if len(block) > 2]
    if nodes_fail:
        return blocks
    joined: nx.Graph = nx.Graph()
    for block in blocks:
        nx.add_path(joined, block)
    return list(nx.connected_components(joined))


def _separated_pair(
    possible: Iterable[Group],
    built: Iterable[Group],
    customers: list[Hashable],
    root: Hashable | None,
) -> tuple[Hashable, Hashable] | None:
    """Two customers that share a `possible` group, but share no `built` one."""
    groups_of: dict[Hashable, set[int]] = defaultdict(set)
    for number, group in enumerate(built):
        for node in group:
            groups_of[node].add(number)
    place = {node: k for k, node in enumerate(customers)}
    for group in possible:
        members = sorted(filter(place.__contains__, group), key=place.__getitem__)
        if root is not None and root not in group:
            continue
        # Blocks form a tree, so a node that shares one with each of two others shares theirs.
        anchors = members[:2] if root is None else [root]
        for anchor in anchors:
            for node in members:
                if node != anchor and groups_of[node].isdisjoint(groups_of[anchor]):
                    return node, anchor
    return None
