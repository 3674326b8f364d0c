"""The textbook models of 2ECMBV, on the thesis's columns."""

from dataclasses import replace

import networkx as nx
import numpy as np

from survnet.core.compact import CompactModel, Variables
from survnet.formulations.flows import FlowModel
from survnet.formulations.textbook import crossing, textbook_methods
from survnet.graph.arrays import Floats, Ints
from survnet.mip.model import Model
from survnet.mip.rows import Rows
from survnet.problems.ecmbv.instance import EcmbvInstance
from survnet.problems.ecmbv.model import columns, ecmbv_model


def cut_model(instance: EcmbvInstance) -> Model:
    """x(δ(W)) ≥ 2, (5.2), for each 2-edge-connected component W of an integer point. Exact."""
    x, _ = columns(instance)

    def separate(point: Floats, unfixed_columns: Ints) -> list[Rows]:
        graph: nx.MultiGraph = nx.empty_graph(instance.n, nx.MultiGraph)
        graph.add_edges_from(instance.ends[point[x] > 0.5].tolist())
        graph.remove_edges_from(list(nx.bridges(graph)))
        sides = list(nx.connected_components(graph))
        if len(sides) == 1:  # the point is feasible
            sides = []
        cuts = [crossing(instance.ends, side) for side in sides]
        return [Rows.of_sums("cut", cuts, len(point), lower=2)]

    return replace(ecmbv_model(instance, exact_switches=False), lazy=separate)


def flow_model(instance: EcmbvInstance) -> Model:
    """In place of (5.2), two link-disjoint paths lead from node 0 to each other node."""
    x, _ = columns(instance)
    model = FlowModel(ecmbv_model(instance, exact_switches=False), instance.n, instance.ends, x)
    model.expect(instance.n - 1)
    for sink in range(1, instance.n):
        model.two_paths(0, sink, shared=True)
    return model.finish()


def compact_model(instance: EcmbvInstance) -> CompactModel:
    if instance.n == 1:  # a single node is feasible
        instance = replace(instance, min_degree=np.zeros(1, np.int64))
    _, y = columns(instance)
    variables = [Variables.of_links(instance.ends), Variables.of_each_node("branch", y)]
    return CompactModel(flow_model(instance), instance.nodes, variables)


METHODS = textbook_methods(cut_model, flow_model)
