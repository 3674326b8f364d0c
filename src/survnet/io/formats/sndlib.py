"""SNDlib networks, native and XML: nodes and links. Capacities and demands are not used."""

import re
from typing import Any

import networkx as nx

from survnet.errors import InputError
from survnet.io.formats.attributed import Entry, attributed_graph
from survnet.io.formats.xml_tree import parse_xml
from survnet.io.links import on_earth
from survnet.io.numbers import parse_number
from survnet.io.options import Reading
from survnet.io.text import decode
from survnet.runtime.files import excerpt

SECTION = re.compile(r"([A-Z_]+) ?\( ?(\))?")
NODE = re.compile(r"([^ ()]+)(?: ?\( ?([^ ()]+) ([^ ()]+) ?\))?")
LINK = re.compile(r"[^ ()]+ ?\( ?([^ ()]+) ([^ ()]+) ?\).*")


def parse_sndlib(data: bytes, reading: Reading) -> nx.Graph:
    """The format does not mark pixel coordinates: they are degrees if all lie on Earth."""
    sections: dict[str, list[tuple[int, str]]] = {}
    depth = 0
    body = []
    for line, raw in enumerate(decode(data).split("\n"), 1):
        text = " ".join(raw.partition("#")[0].split())
        if not text or text.startswith("?"):
            continue
        if depth == 0:
            if not (opened := SECTION.fullmatch(text)):
                raise InputError(f"line {line}: expected a section, not {excerpt(text)!r}")
            body = sections.setdefault(opened[1], [])
        elif text != ")":
            body.append((line, text))
        depth += text.count("(") - text.count(")")
    if depth:
        raise InputError(f"line {line}: a ( is never closed; the file seems cut off")
    for name in ("NODES", "LINKS"):
        if name not in sections:
            raise InputError(f"line {line}: the file ends without a section {name}")
    nodes: list[Any] = [
        (line, *_fields(NODE, "node", line, text)) for line, text in sections["NODES"]
    ]
    links = [Entry(line, _fields(LINK, "link", line, text), {}) for line, text in sections["LINKS"]]
    geographic = all(x is None or _are_degrees(x, y) for _, _, x, y in nodes)
    placed = [_node(line, name, x, y, geographic) for line, name, x, y in nodes]
    return attributed_graph(placed, links, reading)


def parse_sndlib_xml(data: bytes, reading: Reading) -> nx.Graph:
    root = parse_xml(data)
    if root.tag != "network":
        raise InputError(
            f"line {root.line}: expected <graphml> or SNDlib's <network>, not <{root.tag}>"
        )
    structure = root.child("networkStructure")
    geographic = structure.child("nodes").attributes.get("coordinatesType") == "geographical"
    nodes = []
    for node in structure.find("nodes", "node"):
        place = next(node.find("coordinates"), None)
        x, y = (place.child(axis).text if place else None for axis in "xy")
        nodes.append(_node(node.line, node.attribute("id"), x, y, geographic))
    links = [
        Entry(link.line, (link.child("source").text, link.child("target").text), {})
        for link in structure.find("links", "link")
    ]
    return attributed_graph(nodes, links, reading)


def _fields(pattern: re.Pattern[str], what: str, line: int, text: str) -> tuple[str, ...]:
    if not (match := pattern.fullmatch(text)):
        raise InputError(f"line {line}: expected a {what}, not {excerpt(text)!r}")
    return match.groups()


def _are_degrees(x: str, y: str) -> bool:
    try:
        return on_earth((parse_number(x, "x"), parse_number(y, "y")))
    except InputError:
        return False


def _node(line: int, name: str, x: str | None, y: str | None, geographic: bool) -> Entry:
    east, north = ("longitude", "latitude") if geographic else ("x", "y")
    return Entry(line, (name,), {} if x is None or y is None else {east: x, north: y})
