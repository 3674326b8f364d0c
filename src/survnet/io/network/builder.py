"""Adding links to a graph, with the same treatment of loops and parallel links in every format."""

import logging
import math
from collections.abc import Hashable, Iterable
from typing import Any

import networkx as nx

from survnet.io.limits import MAX_LINKS, require_size

# A temporary attribute of a link: the number of parallel links that its row stands for, or 0 if it
# is retired.
DUCT_COUNT = "number of ducts"


logger = logging.getLogger(__name__)


class GraphBuilder:
    """Adds links to a graph, but no loops. `finish` gives a `MultiGraph` if any are parallel."""

    def __init__(self, graph: nx.Graph) -> None:
        self.graph = graph
        self._parallel: list[tuple[Hashable, Hashable, dict[str, Any]]] = []
        self._count = 0
        self._loops: list[str] = []

    def add(self, u: Hashable, v: Hashable, data: dict[str, Any], location: str) -> None:
        self.add_all([(u, v, dict(data), location)])

    def add_all(self, links: Iterable[tuple[Hashable, Hashable, dict[str, Any], str]]) -> None:
        """The graph takes over each link's `data`, which no other link may share."""
        graph: Any = self.graph
        adjacency = graph._adj  # `add_edges_from` copies each `data`, and takes twice as long
        for u, v, data, location in links:
            count = data.pop(DUCT_COUNT, 1)
            self._count += count
            if self._count > MAX_LINKS:
                require_size(self._count, MAX_LINKS, "links")
            if u == v:
                self._loops.append(location)
            elif count:
                if u not in adjacency:
                    graph.add_node(u)
                if v not in adjacency:
                    graph.add_node(v)
                if v not in (neighbours := adjacency[u]):
                    neighbours[v] = adjacency[v][u] = data
                    count -= 1
                if count:
                    self._parallel += [(u, v, data)] * count

    def finish(self) -> nx.Graph:
        if loops := self._loops:
            logger.warning(
                "Links from a node to itself are left out (%d of them, first at %s).",
                len(loops),
                loops[0],
            )
        if not self._parallel:
            return self.graph
        ducts: nx.MultiGraph = nx.MultiGraph(self.graph)
        ducts.add_edges_from(self._parallel)
        return ducts


def without_parallel_links(multigraph: nx.Graph) -> nx.Graph:
    """Keep one link for each pair of nodes: an existing one, else the cheapest, else the first."""
    simple: nx.Graph = nx.Graph()
    simple.graph.update(multigraph.graph)
    simple.add_nodes_from(multigraph.nodes(data=True))
    bundles: Any = multigraph.adj
    simple.add_edges_from(
        (u, v, min(bundles[u][v].values(), key=preference)) for u, v in multigraph.edges()
    )
    return simple


def preference(data: dict[str, Any]) -> tuple[bool, float]:
    """A sort key that puts existing links first, and then cheap ones."""
    # A cost that is not a number sorts first, so that it is kept and the solver reports it.
    cost = data.get("cost", data.get("length", data.get("cost_per_km", math.inf)))
    return not data.get("existing"), cost if isinstance(cost, int | float) else -math.inf
