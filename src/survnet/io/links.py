"""The one rule for loops, parallel links and accents, and the limits of every format."""

import logging
import math
import unicodedata
from collections.abc import Hashable, Sequence
from typing import Any, TypeVar, cast

import networkx as nx

from survnet.errors import InputError

MAX_NODES = 2_000_000
MAX_LINKS = 5_000_000
MAX_LEVELS = 50  # of nesting
# Among a link's values until it is added: how many ducts its row stands for, 0 if it is retired.
DUCT_COUNT = "number of ducts"

T = TypeVar("T")

logger = logging.getLogger(__name__)


class Links:
    """Adds links to a graph, but no loop. `finish` gives a `MultiGraph` if any are parallel."""

    def __init__(self, graph: nx.Graph) -> None:
        self.graph = graph
        self._further: list[tuple[Hashable, Hashable, dict[str, Any]]] = []
        self._count = 0
        self._loops: list[str] = []

    def add(self, u: Hashable, v: Hashable, data: dict[str, Any], place: str) -> None:
        count = data.pop(DUCT_COUNT, 1)
        self._count += count
        require_size(self._count, MAX_LINKS, "links")
        if u == v:
            self._loops.append(place)
            return
        for _ in range(count):
            if self.graph.has_edge(u, v):
                self._further.append((u, v, data))
            else:
                self.graph.add_edges_from([(u, v, data)])

    def finish(self) -> nx.Graph:
        if loops := self._loops:
            logger.warning(
                "Links from a node to itself are left out (%d of them, first at %s).",
                len(loops),
                loops[0],
            )
        if not self._further:
            return self.graph
        ducts: nx.MultiGraph = nx.MultiGraph(self.graph)
        ducts.add_edges_from(self._further)
        return ducts


def without_parallel_links(multigraph: nx.Graph) -> nx.Graph:
    """Of each pair's links an existing one stays, else the cheapest, else the first."""
    simple: nx.Graph = nx.Graph()
    simple.graph.update(multigraph.graph)
    simple.add_nodes_from(multigraph.nodes(data=True))
    bundles: Any = multigraph.adj
    simple.add_edges_from(
        (u, v, min(bundles[u][v].values(), key=rank)) for u, v in multigraph.edges()
    )
    return simple


def composed(name: T) -> T:
    """An accent may be part of its letter or follow it. Either way it is the same name."""
    return cast(T, unicodedata.normalize("NFC", name)) if isinstance(name, str) else name


def on_earth(place: Sequence[float]) -> bool:
    """Some sources count longitude from 0 to 360."""
    return -180 <= place[0] <= 360 and abs(place[1]) <= 90


def require_size(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise InputError(f"more than the limit of {limit:,} {what}")


def rank(data: dict[str, Any]) -> tuple[bool, float]:
    # A cost that is no number wins, so that solving reports it.
    cost = data.get("cost", data.get("length", data.get("cost_per_km", math.inf)))
    return not data.get("existing"), cost if isinstance(cost, int | float) else -math.inf
