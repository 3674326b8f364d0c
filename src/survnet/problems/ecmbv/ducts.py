"""Parallel ducts in 2ECMBV stay parallel links: a subdividing node would have to be spanned."""

import networkx as nx

from survnet.core.input.ducts import Ducts


def two_ducts_of_each_pair(ducts: Ducts) -> nx.Graph:
    """No cut needs more than two links, so a third duct would only add to degrees."""
    graph = ducts.sites(nx.MultiGraph)
    graph.add_edges_from((duct.u, duct.v) for bundle in ducts.bundles() for duct in bundle[:2])
    return graph
