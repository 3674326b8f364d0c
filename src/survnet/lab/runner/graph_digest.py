"""A name for a graph's content, by which two runs are known to be on the same graph."""

import hashlib
from collections.abc import Mapping
from numbers import Real
from typing import Any

import networkx as nx
import numpy as np

DIGITS = 16


def graph_digest(graph: nx.Graph) -> str:
    """A digest of the nodes, the links and all attributes but the graph's name.

    It is blind to their order, and to how a value is stored: 3 or 3.0, a tuple or a list.
    """
    attributes = {key: value for key, value in graph.graph.items() if key != "name"}
    content = hashlib.sha256(_spelling(attributes).encode())
    names = {node: _spelling(node) for node in graph}
    for node in sorted(graph, key=names.__getitem__):
        links = sorted(
            names[other] + _spelling(link)
            for other, link in graph.adj[node].items()
            if graph.is_directed() or names[node] <= names[other]
        )
        content.update(repr((names[node], _spelling(graph.nodes[node]), links)).encode())
    return content.hexdigest()[:DIGITS]


def _spelling(value: Any) -> str:
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, str | int):
        return repr(value)
    if isinstance(value, float | Real):
        return repr(int(value) if float(value).is_integer() else float(value))
    if isinstance(value, Mapping):
        entries = sorted(f"{_spelling(key)}:{_spelling(item)}" for key, item in value.items())
        return "{" + ",".join(entries) + "}"
    if isinstance(value, list | tuple):
        return "[" + ",".join(map(_spelling, value)) + "]"
    if isinstance(value, set | frozenset):
        return "[" + ",".join(sorted(map(_spelling, value))) + "]"
    return repr(value)
