"""Checks a network against the problem's definition. It shares no code with the models."""

import heapq
import math
from collections.abc import Hashable
from itertools import count

import networkx as nx

from survnet.core.checking import distinct_links, require_no_cut_vertex, total
from survnet.core.definition import Design
from survnet.errors import InputError, InvalidDesignError

ROUNDING = 1.1e-12  # the relative tolerance on K, plus the checker's own rounding error


def check_rings(graph: nx.Graph, design: Design, max_ring: float | None = None) -> float:
    """The cost of the links, if they survive any node's failure and each lies on a short ring."""
    if max_ring is None:
        raise InputError("rings needs the longest ring allowed: --max-ring, or max_ring in Python")
    network = distinct_links(graph, design.edges)
    network.add_nodes_from(graph)
    if len(network) < 3:
        raise InvalidDesignError("a ring needs three nodes")
    require_no_cut_vertex(network)
    lengths: dict[Hashable, dict[Hashable, float]] = {node: {} for node in network}
    for u, v in network.edges:
        data = graph[u][v]
        length = data["cost"] if data.get("length") is None else data["length"]
        lengths[u][v] = lengths[v][u] = float(length)
    limit = float(max_ring) * (1 + ROUNDING)
    on_short_ring: set[frozenset[Hashable]] = set()
    for u, v in network.edges:
        if frozenset((u, v)) in on_short_ring:
            continue
        ring = short_ring(lengths, u, v, limit, lengths[u][v])
        if ring:
            for link in nx.utils.pairwise(ring, cyclic=True):
                on_short_ring.add(frozenset(link))
            continue
        rest = nx.restricted_view(network, [], [(u, v)])
        detour = nx.dijkstra_path_length(rest, u, v, lambda a, b, _: lengths[a][b])
        raise InvalidDesignError(
            f"if link {u!r}-{v!r} fails, its shortest ring has length "
            f"{lengths[u][v] + detour:.15g}, above {float(max_ring):.15g}"
        )
    return total(graph[u][v]["cost"] for u, v in network.edges)


def short_ring(
    lengths: dict[Hashable, dict[Hashable, float]],
    u: Hashable,
    v: Hashable,
    limit: float,
    own_length: float,
) -> list[Hashable]:
    """The nodes of some ring within the limit through a link u-v of `own_length`, or none.

    This is Dijkstra's algorithm from the end with fewer links. It stops at the first neighbour of
    the other end that is near enough, so a node with thousands of links is seldom scanned.
    """
    source, target = sorted((u, v), key=lambda node: len(lengths[node]))
    distance = {source: own_length}  # from the target, over the link itself
    predecessor = {source: target}
    tie_break = count()  # node ids need not be comparable
    heap = [(distance[source], next(tie_break), source)]
    while heap:
        reached, _, node = heapq.heappop(heap)
        if reached > distance[node]:
            continue
        for neighbour, length in lengths[node].items():
            farther = reached + length
            is_shorter = farther < distance.get(neighbour, math.inf)
            if neighbour == target or farther > limit or not is_shorter:
                continue
            distance[neighbour] = farther
            predecessor[neighbour] = node
            if target in lengths[neighbour] and farther + lengths[neighbour][target] <= limit:
                ring = [neighbour]
                while ring[-1] != target:
                    ring.append(predecessor[ring[-1]])
                return ring
            heapq.heappush(heap, (farther, next(tie_break), neighbour))
    return []
