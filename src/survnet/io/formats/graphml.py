"""Reading GraphML files that hold a single graph."""

from xml.etree.ElementTree import Element

import networkx as nx

from survnet.errors import InputError
from survnet.io.formats.attributed_graph import Entry, attributed_graph
from survnet.io.formats.xml_document import attribute, child, line_of, parse_xml, text_in
from survnet.io.options import ReadContext


def parse_graphml(data: bytes, context: ReadContext) -> nx.Graph:
    root = parse_xml(data, context.encoding)
    graph = child(root, "graph")
    graphs = [*root.findall("graph"), *graph.findall("*/graph")]
    if unread := [*graphs[1:], *graph.findall("hyperedge")]:
        raise InputError(f"line {line_of(unread[0])}: further graphs and hyperedges are not read")
    keys = {attribute(key, "id"): key for key in root.findall("key")}
    names = {name: key.get("attr.name", name) for name, key in keys.items()}
    by_default = "true" if graph.get("edgedefault") == "directed" else "false"

    def entries(tag: str, *ids: str) -> list[Entry]:
        defaults = {
            names[name]: text_in(default)
            for name, key in keys.items()
            if key.get("for", "all") in (tag, "all")
            for default in key.findall("default")
        }
        return [
            Entry(
                line_of(each),
                tuple(attribute(each, name) for name in ids),
                defaults | _values(each, names),
                each.get("directed", by_default).lower() in ("true", "1"),
            )
            for each in graph.findall(tag)
        ]

    nodes, links = entries("node", "id"), entries("edge", "source", "target")
    own = _values(graph, names)
    return attributed_graph(nodes, links, context, own.get("crs"), own.get("root"))


def _values(element: Element, names: dict[str, str]) -> dict[str, str]:
    values = {}
    for value in element.findall("data"):
        if (key := attribute(value, "key")) not in names:
            raise InputError(f"line {line_of(value)}: the key {key!r} is not declared")
        if text := text_in(value):
            values[names[key]] = text
    return values
