"""The textbook models of the Steiner networks. The flow model is the paper's UFLOW."""

from dataclasses import replace

import networkx as nx
import numpy as np

from survnet.formulations.textbook import chosen_graph, crossing
from survnet.graph.arrays import Floats, Ints
from survnet.mip.model import Model
from survnet.mip.rows import Rows
from survnet.problems.snd.instance import SndInstance
from survnet.problems.snd.layout import Layout
from survnet.runtime.deadline import checkpoint


def cut_model(instance: SndInstance) -> Model:
    """Cuts around the pieces that are left after no failure, a link's or a node's."""
    layout, ends, root = Layout(instance, 1), instance.ends, instance.root

    def cuts_around(
        graph: nx.Graph, least: int, point: Floats, failed: int | None = None
    ) -> list[Rows]:
        checkpoint()
        wanted = [v for v in np.flatnonzero(instance.need >= least).tolist() if v in graph]
        served = {v for v in wanted if point[layout.first_node + v] > 0.5}
        home = root if root in graph else min(served, default=None)
        cuts = []
        for side in nx.connected_components(graph):
            if home not in side and side & served:
                node = max(side & served, key=lambda v: instance.need[v])
                paths = instance.need[node] if failed is None else 1
                terms = [
                    (0, crossing(ends, side, failed), 1),
                    (0, [layout.first_node + node], -paths),
                ]
                cuts.append(Rows.of_entries("cut", (1, layout.width), terms, 0))
        return cuts

    def separate(point: Floats, live: Ints) -> list[Rows]:
        graph = chosen_graph(range(instance.n), ends, point[: instance.m])
        cuts = cuts_around(graph, 1, point)
        for bridge in () if cuts else nx.bridges(graph):
            cuts += cuts_around(nx.restricted_view(graph, [], [bridge]), 2, point)
        for failed in nx.articulation_points(graph) if instance.nodes_fail and not cuts else ():
            if failed != root or instance.root_fails:
                cuts += cuts_around(nx.restricted_view(graph, [failed], []), 2, point, failed)
        return cuts

    return replace(layout.model([]), lazy=separate)
