"""What a user would write instead of `best`: networkx in a lazy callback, or flows on HiGHS."""

from collections.abc import Callable, Iterable
from dataclasses import replace

import networkx as nx
import numpy as np

from survnet.core.definition import Instance, Method
from survnet.formulations.methods import integer_method
from survnet.graph.arrays import NO_NODE, Floats, Ints
from survnet.graph.cuts import crossing_links
from survnet.mip.model import Model
from survnet.mip.rows import Rows
from survnet.runtime.deadline import checkpoint


def textbook_methods(
    cuts: Callable[[Instance], Model],
    flows: Callable[[Instance], Model],
    preprocessing: str = "default",
) -> dict[str, Method[Instance]]:
    """The two textbook methods of a problem, from its model with lazy cuts and its flow model."""
    cut_method = replace(integer_method(cuts), preprocessing=preprocessing)
    flow_method = replace(integer_method(flows), preprocessing=preprocessing, engine="highs")
    return {"textbook-cuts": cut_method, "textbook-flows": flow_method}


def chosen_graph(nodes: Iterable[int], ends: Ints, x: Floats) -> nx.Graph:
    """The links that an integer point builds, and `nodes` even where they have none."""
    graph: nx.Graph = nx.Graph(ends[x > 0.5].tolist())
    graph.add_nodes_from(nodes)
    return graph


def disconnected_sides(graph: nx.Graph) -> list[tuple[set[int], int | None]]:
    """The sets that show that a graph is not 2-connected, each with the node that has failed.

    They are its components, with None, if it has several. Otherwise they are the components of
    G - w for each cut vertex w.
    """
    if not nx.is_connected(graph):
        return [(side, None) for side in nx.connected_components(graph)]
    sides: list[tuple[set[int], int | None]] = []
    for cut_vertex in nx.articulation_points(graph):
        checkpoint()
        rest = nx.restricted_view(graph, [cut_vertex], [])
        sides += [(side, cut_vertex) for side in nx.connected_components(rest)]
    return sides


def crossing(ends: Ints, side: Iterable[int], without: int | None = None) -> Ints:
    """δ(S) in G - without: `crossing_links` for a set of nodes, as networkx gives it."""
    checkpoint()
    members = np.fromiter(side, np.int64)
    last_node = max(ends.max(initial=0), members.max(initial=0))
    inside = np.zeros(last_node + 1, bool)
    inside[members] = True
    return crossing_links(inside, ends, NO_NODE if without is None else without)


def two_connectivity_cuts(n: int, ends: Ints, x: Floats, width: int) -> Rows:
    """Separate x(δ(S)) ≥ 2, and x(δ(S)) ≥ 1 in G - w for each node w. Exact at integer points."""
    cuts = []
    lower = []
    for side, failed_node in disconnected_sides(chosen_graph(range(n), ends, x)):
        cuts.append(crossing(ends, side, failed_node))
        lower.append(2 if failed_node is None else 1)
    return Rows.of_sums("cut", cuts, width, lower)
