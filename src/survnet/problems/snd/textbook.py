"""The textbook methods: UCUT separated with networkx on integer points, and UFLOW."""

from dataclasses import replace

import networkx as nx
import numpy as np

from survnet.core.compact import CompactModel, Variables
from survnet.formulations.textbook import chosen_graph, crossing, textbook_methods
from survnet.graph.arrays import Floats, Ints
from survnet.mip.model import Model
from survnet.mip.rows import Rows
from survnet.problems.snd.instance import SndInstance
from survnet.problems.snd.model.flows import uflow_model
from survnet.problems.snd.model.layout import Layout
from survnet.problems.snd.model.rows import prize_collecting_rows
from survnet.runtime.deadline import checkpoint


def cut_model(instance: SndInstance) -> Model:
    """z(δ(S)) ≥ ρ_v y_v, and z(δ(S)) ≥ y_v in G - w where ρ_v = 2: (22) to (24), for v in S.

    Exact at integer points: S is a component of the network, or of it minus one link or node.
    """
    layout = Layout(instance, directed=False)
    y = layout.y

    def cuts_around_components(
        graph: nx.Graph, min_requirement: int, point: Floats, failed: int | None = None
    ) -> list[Rows]:
        checkpoint()
        customers = np.flatnonzero(instance.requirement >= min_requirement).tolist()
        served = {v for v in customers if v in graph and point[y[v]] > 0.5}
        # If the root has failed, the customers must still reach each other.
        root = instance.root if instance.root in graph else min(served, default=None)
        cuts = []
        for component in nx.connected_components(graph):
            if root not in component and component & served:
                v = max(component & served, key=lambda node: instance.requirement[node])
                paths = instance.requirement[v] if failed is None else 1
                terms = [(0, crossing(instance.ends, component, failed), 1), (0, [y[v]], -paths)]
                cuts.append(Rows.of_entries("cut", (1, layout.width), terms, lower=0))
        return cuts

    def separate(point: Floats, unfixed_columns: Ints) -> list[Rows]:
        graph = chosen_graph(range(instance.n), instance.ends, point[: instance.m])
        cuts = cuts_around_components(graph, 1, point)
        if cuts:
            return cuts
        for bridge in nx.bridges(graph):
            cuts += cuts_around_components(nx.restricted_view(graph, [], [bridge]), 2, point)
        if cuts or not instance.nodes_fail:
            return cuts
        for w in nx.articulation_points(graph):
            if w != instance.root or instance.root_fails:
                cuts += cuts_around_components(
                    nx.restricted_view(graph, [w], []), 2, point, failed=w
                )
        return cuts

    return replace(layout.model(prize_collecting_rows(layout)), lazy=separate)


def compact_model(instance: SndInstance) -> CompactModel:
    served = Variables.of_each_node("node", Layout(instance, directed=False).y)
    variables = [Variables.of_links(instance.ends), served]
    return CompactModel(uflow_model(instance), instance.nodes, variables)


METHODS = textbook_methods(cut_model, uflow_model)
