"""A design as GraphML."""

import io
from collections import Counter
from collections.abc import Hashable

import networkx as nx

from survnet.graph.geometry import positions
from survnet.io.export.design import SolvedInstance, printable, without_none


def as_graphml(solved: SolvedInstance) -> bytes:
    """All nodes, and the design's links with their roles."""
    graph, result = solved.graph, solved.result
    kind = nx.MultiGraph if graph.is_multigraph() else nx.Graph
    network: nx.Graph = kind(problem=result.problem, status=result.status)
    network.graph["objective"] = result.objective
    axes = ("Longitude", "Latitude") if graph.graph.get("geographic") else ("x", "y")
    ids = _distinct_ids(graph)
    pos = positions(graph)
    for node in graph:
        position = dict(zip(axes, map(float, pos.get(node, ())), strict=False))
        network.add_node(ids[node], **position, **without_none(role=solved.node_roles.get(node)))
    for u, v, role, cost, key in solved.links:
        known = without_none(role=role, cost=None if cost is None else float(cost))
        if key is not None:
            known["duct"] = printable(key)
        network.add_edge(ids[u], ids[v], existing=role == "existing", **known)
    content = io.BytesIO()
    nx.write_graphml_xml(network, content, named_key_ids=True)
    return content.getvalue()


def _distinct_ids(graph: nx.Graph) -> dict[Hashable, str]:
    """Ids are text in GraphML, so of the nodes 7 and "7", the second keeps its quotes."""
    uses = Counter(map(printable, graph))
    return {node: printable(node if uses[printable(node)] == 1 else repr(node)) for node in graph}
