"""Building a graph from nodes and links with named attributes, for GraphML, GML and SNDlib."""

import logging
from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from itertools import compress
from typing import Any, NamedTuple

import networkx as nx

from survnet.errors import InputError, excerpt
from survnet.io.limits import MAX_NODES, require_size
from survnet.io.network.builder import GraphBuilder
from survnet.io.network.coordinates import set_crs
from survnet.io.network.directions import ListedLink, undirected
from survnet.io.options import ReadContext
from survnet.io.tables.columns import map_columns
from survnet.io.tables.ducts import check_shared_ducts
from survnet.io.tables.requirements import check_requirements, read_root
from survnet.io.tables.table import find_heading, table_of_records
from survnet.io.tables.unexplained import check_defaults
from survnet.io.tables.values import link_values, site_values
from survnet.io.text import to_nfc

logger = logging.getLogger(__name__)


class Entry(NamedTuple):
    """A node with its id, or a link with the ids of its ends, and its attributes as text."""

    line: int
    ids: tuple[Hashable, ...]
    values: dict[str, str]
    directed: bool = False


def attributed_graph(
    nodes: list[Entry],
    links: list[Entry],
    context: ReadContext,
    crs: str | None = None,
    root: str | None = None,
) -> nx.Graph:
    """Build the graph. Nodes are named by label, with the id added to repeats: `London (7)`."""
    if not nodes:
        raise InputError("the graph has no nodes")
    require_size(len(nodes), MAX_NODES, "nodes")
    graph: nx.Graph = nx.Graph(geographic=False)
    sites = map_columns(table_of_records("sites", [(n.line, n.values) for n in nodes]), context)
    check_defaults(sites, context)
    node_data = site_values(graph, sites, context)
    labels = distinct_names([n.ids[0] for n in nodes], [n.values for n in nodes], context, "label")
    names: dict[Hashable, Hashable] = {}
    for (line, (key,), *_), name, data in zip(nodes, labels, node_data, strict=True):
        if to_nfc(key) in names or name in graph:
            raise InputError(f"line {line}: node {excerpt(str(name))!r} is listed twice")
        names[to_nfc(key)] = name
        graph.add_nodes_from([(name, data)])
    if root is not None:
        by_id = {str(key): name for key, name in names.items()}
        graph.graph["root"] = root if root in graph else by_id.get(root, root)
    read_root(graph, sites, labels, context)
    check_requirements(graph, sites, labels, context)
    is_street_network = any("osmid" in link.values for link in links)
    if crs:
        set_crs(crs, context)
    mapped = map_columns(table_of_records("links", [(e.line, e.values) for e in links]), context)
    check_defaults(mapped, context)
    listed = []
    for (line, ends, *_), data in zip(links, link_values(mapped, context), strict=True):
        for end in ends:
            if to_nfc(end) not in names:
                raise InputError(f"line {line}: the link's end {excerpt(str(end))!r} is not a node")
        u, v = (names[to_nfc(end)] for end in ends)
        listed.append(ListedLink(u, v, data, f"line {line}"))
    origins = {id(link): (mapped, row) for row, link in enumerate(listed)}
    are_arcs = [link.directed for link in links]
    if any(are_arcs):  # a cable may run against a one-way street
        arcs = list(compress(listed, are_arcs))
        listed = [link for link, is_arc in zip(listed, are_arcs, strict=True) if not is_arc]
        listed += undirected(arcs, context.undirected or is_street_network or crs is not None)
    check_shared_ducts(listed, origins, context)
    builder = GraphBuilder(graph)
    builder.add_all(listed)
    return builder.finish()


def distinct_names(
    ids: Sequence[Hashable], values: Sequence[Mapping[str, Any]], context: ReadContext, usual: str
) -> list[Hashable]:
    """Name each node by the attribute that the user chose, else by `usual`, else by its id."""
    header = list(dict.fromkeys(key for each in values for key in each))
    k = find_heading(header, context.columns.get("name", usual))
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
