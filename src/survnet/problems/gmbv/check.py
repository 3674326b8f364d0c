"""Judges a tree from the problem's definition. Shares no code with the models."""

from collections.abc import Hashable

import networkx as nx

from survnet.core.checking import distinct_links, require_connected
from survnet.core.definition import Design
from survnet.errors import InvalidDesignError


def check_tree(graph: nx.Graph, design: Design) -> float:
    """The number of branch vertices, if the links are a tree on one node of each cluster."""
    tree = distinct_links(graph, design.edges)
    if len(tree) == 0:
        tree.add_node(next(iter(graph)))
    require_connected(tree)
    if not nx.is_tree(tree):
        u, v = nx.find_cycle(tree)[0][:2]
        raise InvalidDesignError(f"link {u!r}-{v!r} closes a cycle")
    chosen: dict[Hashable, Hashable] = {}
    for node in tree:
        cluster = graph.nodes[node].get("cluster")
        if cluster is not None and chosen.setdefault(cluster, node) != node:
            raise InvalidDesignError(f"nodes {chosen[cluster]!r} and {node!r} share a cluster")
    for node, data in graph.nodes.items():
        if data.get("cluster") is None and node not in tree:
            raise InvalidDesignError(f"node {node!r} is not in the tree")
        if data.get("cluster") is not None and data["cluster"] not in chosen:
            raise InvalidDesignError(f"no node of cluster {data['cluster']!r} is in the tree")
    return sum(tree.degree[node] > 2 for node in tree)
