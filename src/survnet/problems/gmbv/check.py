"""Checks a tree against the problem's definition. It shares no code with the models."""

from collections.abc import Hashable

import networkx as nx

from survnet.core.checking import distinct_links, require_connected
from survnet.core.definition import Design
from survnet.errors import InvalidDesignError


def check_tree(graph: nx.Graph, design: Design) -> float:
    """The number of branch vertices, if the links are a tree on one node of each cluster."""
    tree = distinct_links(graph, design.edges)
    if len(tree) == 0:  # no links: the tree is one node, which is enough for one cluster
        tree.add_node(next(iter(graph)))
    require_connected(tree)
    if not nx.is_tree(tree):
        u, v = nx.find_cycle(tree)[0][:2]
        raise InvalidDesignError(f"link {u!r}-{v!r} closes a cycle")
    _require_one_node_of_each_cluster(graph, tree)
    return len([node for node, degree in tree.degree if degree > 2])


def _require_one_node_of_each_cluster(graph: nx.Graph, tree: nx.Graph) -> None:
    chosen: dict[Hashable, Hashable] = {}
    for node in tree:
        cluster = graph.nodes[node].get("cluster")
        if cluster is None:
            continue
        if cluster in chosen:
            raise InvalidDesignError(f"nodes {chosen[cluster]!r} and {node!r} share a cluster")
        chosen[cluster] = node
    for node, data in graph.nodes.items():
        cluster = data.get("cluster")
        if cluster is None and node not in tree:
            raise InvalidDesignError(f"node {node!r} is not in the tree")
        if cluster is not None and cluster not in chosen:
            raise InvalidDesignError(f"no node of cluster {cluster!r} is in the tree")
