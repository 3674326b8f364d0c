"""A digest of a graph's content, which shows whether two runs were on the same graph.

Stored records hold it, so a graph must keep its digest from one release to the next.
"""

import hashlib
from collections.abc import Mapping
from typing import Any

import networkx as nx
import numpy as np

DIGITS = 16
NUMBER = (int, float, np.integer, np.floating)
# A name, and what a reader notes about a file beside its nodes and links.
IGNORED_ATTRIBUTES = ("name", "unsettled", "as_built", "length_per_distance")
MAX_EXACT_INTEGER = 2**53  # beyond this, two integers can round to the same double


def has_digest(graph: nx.Graph, stored: str | None) -> bool:
    """Release 0.1 counted a root that the file stated, even where it was the implied one."""
    return stored == graph_digest(graph) or stored == graph_digest(graph, with_any_root=True)


def graph_digest(graph: nx.Graph, with_any_root: bool = False) -> str:
    """A digest of the nodes, the links and all attributes but `IGNORED_ATTRIBUTES`.

    It does not depend on their order, nor on how a value is stored: 3 or 3.0, a tuple or a list.
    """
    attributes = {key: value for key, value in graph.graph.items() if key not in IGNORED_ATTRIBUTES}
    # Stored digests lack the root where it was implied: the first node of the highest requirement.
    implied = max(graph, key=lambda node: graph.nodes[node].get("requirement") or 0, default=None)
    if attributes.get("root") == implied and not with_any_root:
        attributes.pop("root", None)
    nodes = sorted(graph, key=_canonical)
    content = hashlib.sha256(_canonical([attributes, nodes]).encode())
    content.update(_canonical([graph.nodes[node] for node in nodes]).encode())

    # There may be millions of links, so they are taken an attribute at a time.
    position = {node: index for index, node in enumerate(nodes)}
    adjacency = dict(graph.adjacency())
    links: list[dict[str, Any]] = []
    for node in nodes:
        neighbours = adjacency[node]
        later = sorted(
            index for index in map(position.__getitem__, neighbours) if index >= position[node]
        )
        content.update(f"{later}".encode())
        entries = [neighbours[nodes[index]] for index in later]
        if graph.is_multigraph():  # an entry is all the links of a pair
            content.update(f"{[len(entry) for entry in entries]}".encode())
            entries = [link for entry in entries for link in sorted(entry.values(), key=_canonical)]
        links += entries
    for key in sorted(set().union(*links), key=_canonical):
        content.update(_canonical(key).encode())
        content.update(_packed([link.get(key) for link in links]))
    return content.hexdigest()[:DIGITS]


def _packed(values: list[Any]) -> bytes:
    if all(issubclass(kind, NUMBER) for kind in set(map(type, values))):
        doubles = np.array(values, dtype="<f8")
        if np.abs(doubles).max() < MAX_EXACT_INTEGER:
            return doubles.tobytes()
    return _canonical(values).encode()


def _canonical(value: Any) -> str:
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, float) and value.is_integer():
        return repr(int(value))
    if value is None or isinstance(value, str | int | float):
        return repr(value)
    if isinstance(value, Mapping):
        entries = sorted(f"{_canonical(key)}:{_canonical(item)}" for key, item in value.items())
        return "{" + ",".join(entries) + "}"
    if isinstance(value, list | tuple):
        return "[" + ",".join(map(_canonical, value)) + "]"
    return repr(value)
