"""Real operator networks from the topohub package (SNDlib and the Internet Topology Zoo)."""

import networkx as nx
import topohub

from survnet.errors import InputError
from survnet.lab.generators.roots import with_root


def real_network(key: str) -> nx.Graph:
    """The network `key`, such as sndlib/polska, with its links' whole kilometres as `cost`."""
    try:
        topology = topohub.get(key)
    except KeyError:
        raise InputError(f"topohub has no network {key!r}") from None
    graph: nx.Graph = nx.Graph()
    for node in topology["nodes"]:
        graph.add_node(node["id"], pos=list(node["pos"]))
    for link in topology["edges"]:
        graph.add_edge(link["source"], link["target"], cost=int(link["dist"] + 0.5))
    return with_root(graph)
