"""The one rule for loops, parallel links and accents, and the limits of every format."""

import logging
import math
import unicodedata
from collections.abc import Hashable, Sequence
from typing import Any, TypeVar, cast

import networkx as nx

from survnet.errors import InputError

MOST_NODES = 2_000_000
MOST_LINKS = 5_000_000
MOST_LEVELS = 50  # of nesting

T = TypeVar("T")

logger = logging.getLogger(__name__)


class Links:
    """Adds links to a graph. A loop is left out, and of parallel links one is kept.

    That is an existing one before a candidate, then the cheapest, then the first. With `parallel`
    all are kept, and `finish` returns a `MultiGraph` if there are any.
    """

    def __init__(self, graph: nx.Graph, parallel: bool = False) -> None:
        self.graph = graph
        self._parallel = parallel
        self._further: list[tuple[Hashable, Hashable, dict[str, Any]]] = []
        self._count = 0
        self._loops: list[str] = []
        self._repeats: list[str] = []

    def add(self, u: Hashable, v: Hashable, data: dict[str, Any], place: str) -> None:
        self._count += 1
        require_size(self._count, MOST_LINKS, "links")
        if u == v:
            self._loops.append(place)
            return
        if self.graph.has_edge(u, v):
            if self._parallel:
                self._further.append((u, v, data))
                return
            self._repeats.append(place)
            if rank(data) >= rank(self.graph[u][v]):
                return
            self.graph[u][v].clear()
        self.graph.add_edges_from([(u, v, data)])

    def finish(self) -> nx.Graph:
        for places, rule in (
            (self._loops, "Links from a node to itself are left out"),
            (self._repeats, "Of parallel links, only an existing one or else the cheapest is kept"),
        ):
            if places:
                logger.warning("%s (%d of them, first at %s).", rule, len(places), places[0])
        if not self._further:
            return self.graph
        ducts: nx.MultiGraph = nx.MultiGraph(self.graph)
        ducts.add_edges_from(self._further)
        return ducts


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
