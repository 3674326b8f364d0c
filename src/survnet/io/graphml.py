"""GraphML: the one graph of a file."""

import io
from collections import Counter
from collections.abc import Hashable

import networkx as nx

from survnet.errors import InputError
from survnet.graph.geometry import positions
from survnet.io.attributed import Entry, attributed_graph
from survnet.io.design import Drawing, printable, without_none
from survnet.io.options import Reading
from survnet.io.xml_tree import Element, parse_xml


def parse_graphml(data: bytes, reading: Reading) -> nx.Graph:
    root = parse_xml(data)
    graph = root.child("graph")
    graphs = [*root.find("graph"), *root.find("graph", "node", "graph")]
    if unread := [*graphs[1:], *graph.find("hyperedge")]:
        raise InputError(f"line {unread[0].line}: further graphs and hyperedges are not read")
    keys = {key.attribute("id"): key for key in root.find("key")}
    names = {name: key.attributes.get("attr.name", name) for name, key in keys.items()}

    def entries(tag: str, *ids: str) -> list[Entry]:
        defaults = {
            names[name]: default.text
            for name, key in keys.items()
            if key.attributes.get("for", "all") in (tag, "all")
            for default in key.find("default")
        }
        return [
            Entry(each.line, tuple(map(each.attribute, ids)), defaults | _values(each, names))
            for each in graph.find(tag)
        ]

    nodes, links = entries("node", "id"), entries("edge", "source", "target")
    directed = graph.attributes.get("edgedefault") == "directed"
    return attributed_graph(nodes, links, reading, directed, _values(graph, names).get("crs"))


def _values(element: Element, names: dict[str, str]) -> dict[str, str]:
    values = {}
    for value in element.find("data"):
        if (key := value.attribute("key")) not in names:
            raise InputError(f"line {value.line}: the key {key!r} is not declared")
        if value.text:
            values[names[key]] = value.text
    return values


def as_graphml(drawing: Drawing) -> bytes:
    """All nodes, and the design's links with their roles."""
    graph, result = drawing.graph, drawing.result
    kind = nx.MultiGraph if graph.is_multigraph() else nx.Graph
    network: nx.Graph = kind(problem=result.problem, status=result.status)
    network.graph["objective"] = result.objective
    axes = ("Longitude", "Latitude") if graph.graph.get("geographic") else ("x", "y")
    ids = _distinct_ids(graph)
    places = positions(graph)
    for node in graph:
        place = dict(zip(axes, map(float, places.get(node, ())), strict=False))
        network.add_node(ids[node], **place, **without_none(role=drawing.node_roles.get(node)))
    for u, v, role, cost, key in drawing.links:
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
