"""GraphML: the one undirected graph of a file."""

import networkx as nx

from survnet.errors import InputError
from survnet.io.attributed import Entry, attributed_graph
from survnet.io.xml_tree import Element, parse_xml


def parse_graphml(data: bytes) -> nx.Graph:
    root = parse_xml(data)
    graph, graphs = root.child("graph"), [*root.find("graph"), *root.find("graph", "node", "graph")]
    for other in (*graphs[1:], *graph.find("hyperedge")):
        raise InputError(f"line {other.line}: further graphs and hyperedges are not read")
    if graph.attributes.get("edgedefault") == "directed":
        raise InputError(f"line {graph.line}: the graph is directed, but links have no direction")
    keys = {key.attribute("id"): key for key in root.find("key")}
    names = {name: key.attributes.get("attr.name", "").lower() for name, key in keys.items()}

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

    return attributed_graph(entries("node", "id"), entries("edge", "source", "target"))


def _values(element: Element, names: dict[str, str]) -> dict[str, str]:
    values = {}
    for value in element.find("data"):
        if (key := value.attribute("key")) not in names:
            raise InputError(f"line {value.line}: the key {key!r} is not declared")
        if value.text:
            values[names[key]] = value.text
    return values
