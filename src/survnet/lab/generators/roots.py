"""The root that the studies give a generated graph."""

import networkx as nx


def with_root(graph: nx.Graph) -> nx.Graph:
    """Name the first node of the highest requirement as the root: without any, the first node."""
    graph.graph["root"] = max(graph, key=lambda node: graph.nodes[node].get("requirement", 0))
    return graph
