"""SNDlib networks, native and XML: nodes and links, which cost their distance.

What a link costs in SNDlib's own problems depends on the traffic routed over it, and on a separate
model file that says whether set-up costs are charged. So a link's own values are used only when
`--column` names them.
"""

import re
from collections import Counter
from typing import Any

import networkx as nx

from survnet.errors import InputError, excerpt
from survnet.io.formats.attributed_graph import Entry, attributed_graph
from survnet.io.formats.xml_document import attribute, child, line_of, parse_xml, text_in
from survnet.io.network.coordinates import on_earth
from survnet.io.numbers import parse_amount, parse_number
from survnet.io.options import ReadContext
from survnet.io.text import decode

SECTION = re.compile(r"([A-Z_]+) ?\( ?(\))?")
NODE = re.compile(r"([^ ()]+)(?: ?\( ?([^ ()]+) ([^ ()]+) ?\))?(?: ?\( ?\))*")
LINK = re.compile(r"[^ ()]+ ?\( ?([^ ()]+) ([^ ()]+) ?\)([^(]*).*")
# A link's values in the native format's order, and their paths in XML.
LINK_VALUES = {
    "pre_installed_capacity": "preInstalledModule/capacity",
    "pre_installed_capacity_cost": "preInstalledModule/cost",
    "routing_cost": "routingCost",
    "setup_cost": "setupCost",
}


def parse_sndlib(data: bytes, context: ReadContext) -> nx.Graph:
    """Parse the native format. It has no type of coordinates, so valid degrees count as degrees."""
    sections = _sections(decode(data, context.encoding))
    nodes: list[Any] = [
        (line, *_fields(NODE, "node", line, text)) for line, text in sections["NODES"]
    ]
    links = []
    for line, text in sections["LINKS"]:
        source, target, values = _fields(LINK, "link", line, text)
        links.append(
            Entry(line, (source, target), dict(zip(LINK_VALUES, values.split(), strict=False)))
        )
    geographic = all(x is None or _are_degrees(x, y) for _, _, x, y in nodes)
    return _network(nodes, links, geographic, context)


def parse_sndlib_xml(data: bytes, context: ReadContext) -> nx.Graph:
    root = parse_xml(data, context.encoding)
    if root.tag != "network":
        raise InputError(
            f"line {line_of(root)}: expected <graphml> or SNDlib's <network>, not <{root.tag}>"
        )
    structure = child(root, "networkStructure")
    geographic = child(structure, "nodes").get("coordinatesType") == "geographical"
    nodes = []
    for node in structure.findall("nodes/node"):
        coordinates = node.find("coordinates")
        x, y = (None if coordinates is None else text_in(child(coordinates, axis)) for axis in "xy")
        nodes.append((line_of(node), attribute(node, "id"), x, y))
    links = [
        Entry(
            line_of(link),
            (text_in(child(link, "source")), text_in(child(link, "target"))),
            {name: link.findtext(path, "0").strip() for name, path in LINK_VALUES.items()},
        )
        for link in structure.findall("links/link")
    ]
    return _network(nodes, links, geographic, context)


def _network(
    nodes: list[tuple[int, str, str | None, str | None]],
    links: list[Entry],
    geographic: bool,
    context: ReadContext,
) -> nx.Graph:
    east, north = ("longitude", "latitude") if geographic else ("x", "y")
    placed = [
        Entry(line, (name,), {} if x is None or y is None else {east: x, north: y})
        for line, name, x, y in nodes
    ]
    # A network for the directed link model lists each link once in each direction.
    directed = Counter(link.ids for link in links) == Counter(link.ids[::-1] for link in links)
    links = [Entry(link.line, link.ids, _chosen(link, context), directed) for link in links]
    context.state.is_plane = not geographic
    return attributed_graph(placed, links, context)


def _chosen(link: Entry, context: ReadContext) -> dict[str, str]:
    """The values that the user names. As a status, any amount but 0 means that a link exists."""
    values = {name: text for name, text in link.values.items() if name in context.columns.values()}
    if (status := context.columns.get("existing")) in values:
        amount = parse_amount(values[status], f"line {link.line}: {status}")
        values[status] = "yes" if amount else "no"
    return values


def _sections(text: str) -> dict[str, list[tuple[int, str]]]:
    sections: dict[str, list[tuple[int, str]]] = {}
    depth = 0
    body = []
    for line, raw in enumerate(text.split("\n"), 1):
        content = " ".join(raw.partition("#")[0].split())
        if not content or content.startswith("?"):
            continue
        if depth == 0:
            if not (opened := SECTION.fullmatch(content)):
                raise InputError(f"line {line}: expected a section, not {excerpt(content)!r}")
            body = sections.setdefault(opened[1], [])
        elif content != ")":
            body.append((line, content))
        depth += content.count("(") - content.count(")")
    if depth:
        raise InputError(f"line {line}: a ( is never closed; the file seems truncated")
    for name in ("NODES", "LINKS"):
        if name not in sections:
            raise InputError(f"line {line}: the file ends without a section {name}")
    return sections


def _fields(pattern: re.Pattern[str], what: str, line: int, text: str) -> tuple[str, ...]:
    if not (match := pattern.fullmatch(text)):
        raise InputError(f"line {line}: expected a {what}, not {excerpt(text)!r}")
    return match.groups()


def _are_degrees(x: str, y: str) -> bool:
    try:
        return on_earth((parse_number(x, "x"), parse_number(y, "y")))
    except InputError:
        return False
