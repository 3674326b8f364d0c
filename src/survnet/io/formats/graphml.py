"""GraphML: the one graph of a file."""

import networkx as nx

from survnet.errors import InputError
from survnet.io.formats.attributed import Entry, attributed_graph
from survnet.io.formats.xml_tree import Element, parse_xml
from survnet.io.options import Reading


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
