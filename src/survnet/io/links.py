"""The one rule for loops and parallel links, which every format follows."""

import logging
import math
from collections.abc import Hashable
from numbers import Real
from typing import Any

import networkx as nx

from survnet.errors import InputError

MOST_NODES = 2_000_000
MOST_LINKS = 5_000_000

logger = logging.getLogger(__name__)


class Links:
    """Adds links to a graph. A loop is left out, and of parallel links one is kept.

    That is an existing one before a candidate, then the cheapest, then the first.
    """

    def __init__(self, graph: nx.Graph) -> None:
        self.graph = graph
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
            self._repeats.append(place)
            if _rank(data) >= _rank(self.graph[u][v]):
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
        return self.graph


def require_size(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise InputError(f"more than the limit of {limit:,} {what}")


def _rank(data: dict[str, Any]) -> tuple[bool, float]:
    # A cost that is no number wins, so that solving reports it.
    cost = data.get("cost", math.inf)
    return not data.get("existing"), float(cost) if isinstance(cost, Real) else -math.inf
