"""What GraphML and GML share: nodes and links with named values, as in the Topology Zoo."""

import logging
from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from itertools import compress
from typing import Any, NamedTuple

import networkx as nx

from survnet.errors import InputError
from survnet.io.coordinates import state_crs
from survnet.io.directions import Listed, undirected
from survnet.io.links import MAX_NODES, Links, composed, require_size
from survnet.io.options import Reading
from survnet.io.tables.columns import name_columns
from survnet.io.tables.ducts import question_shared_ducts
from survnet.io.tables.needs import question_requirements, read_root
from survnet.io.tables.sheets import find_heading, table_of_records
from survnet.io.tables.unexplained import question_defaults
from survnet.io.tables.values import link_values, site_values
from survnet.runtime.files import excerpt

logger = logging.getLogger(__name__)


class Entry(NamedTuple):
    """A node's id or a link's two, and its values by their names."""

    line: int
    ids: tuple[Hashable, ...]
    values: dict[str, str]
    directed: bool = False


def attributed_graph(
    nodes: list[Entry],
    links: list[Entry],
    reading: Reading,
    crs: str | None = None,
    root: str | None = None,
) -> nx.Graph:
    """A node is named by its label. One that repeats gets its id added, as in `London (7)`."""
    if not nodes:
        raise InputError("the graph has no nodes")
    require_size(len(nodes), MAX_NODES, "nodes")
    graph: nx.Graph = nx.Graph(geographic=False)
    sites = name_columns(table_of_records("sites", [(n.line, n.values) for n in nodes]), reading)
    question_defaults(sites, reading)
    places = site_values(graph, sites, reading)
    labels = distinct_names([n.ids[0] for n in nodes], [n.values for n in nodes], reading, "label")
    names: dict[Hashable, Hashable] = {}
    for (line, (key,), *_), name, data in zip(nodes, labels, places, strict=True):
        if composed(key) in names or name in graph:
            raise InputError(f"line {line}: node {excerpt(str(name))!r} is listed twice")
        names[composed(key)] = name
        graph.add_nodes_from([(name, data)])
    if root is not None:
        by_id = {str(key): name for key, name in names.items()}
        graph.graph["root"] = root if root in graph else by_id.get(root, root)
    read_root(graph, sites, labels, reading)
    question_requirements(graph, sites, labels, reading)
    of_streets = any("osmid" in link.values for link in links)
    if crs:
        state_crs(crs, reading)
    sheet = name_columns(table_of_records("links", [(e.line, e.values) for e in links]), reading)
    question_defaults(sheet, reading)
    listed = []
    for (line, ends, *_), data in zip(links, link_values(sheet, reading), strict=True):
        for end in ends:
            if composed(end) not in names:
                raise InputError(f"line {line}: the link's end {excerpt(str(end))!r} is not a node")
        u, v = (names[composed(end)] for end in ends)
        listed.append(Listed(u, v, data, f"line {line}"))
    origins = {id(link): (sheet, row) for row, link in enumerate(listed)}
    are_arcs = [link.directed for link in links]
    if any(are_arcs):  # a cable may run against a one-way street
        arcs = list(compress(listed, are_arcs))
        listed = [link for link, is_arc in zip(listed, are_arcs, strict=True) if not is_arc]
        listed += undirected(arcs, reading.undirected or of_streets or crs is not None)
    question_shared_ducts(listed, origins, reading)
    added = Links(graph)
    for link in listed:
        added.add(*link)
    return added.finish()


def distinct_names(
    ids: Sequence[Hashable], values: Sequence[Mapping[str, Any]], reading: Reading, usual: str
) -> list[Hashable]:
    """Each node's value of the attribute that the user chose, or of the `usual` one, or its id."""
    header = list(dict.fromkeys(key for each in values for key in each))
    k = find_heading(header, reading.columns.get("name", usual))
    if k is None:
        return list(ids)
    labels = [str(label) if (label := each.get(header[k])) is not None else "" for each in values]
    uses = Counter(labels)
    if repeated := [label for label, count in uses.items() if label and count > 1]:
        logger.warning("Nodes that share a label, such as %r, get their ids added.", repeated[0])
    return [
        key if not label else label if uses[label] == 1 else f"{label} ({key})"
        for key, label in zip(ids, labels, strict=True)
    ]
