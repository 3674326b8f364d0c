"""The textbook models of augmentation, on the graph itself, and networkx's own heuristic."""

from dataclasses import replace

import networkx as nx
import numpy as np

from survnet.formulations.textbook import FlowModel, two_connectivity_cuts
from survnet.graph.arrays import Floats, Ints
from survnet.mip.model import Model
from survnet.mip.rows import Rows
from survnet.mip.search import Search
from survnet.problems.augment.instance import AugmentInstance
from survnet.runtime.deadline import checkpoint


def unreduced(instance: AugmentInstance) -> AugmentInstance:
    return instance


def _base(instance: AugmentInstance) -> tuple[Model, Ints]:
    """The candidates, and then the existing links."""
    count, ends = len(instance.cost), np.vstack([instance.links, instance.existing])

    def decode(point: Floats) -> tuple[Ints, float]:
        chosen = np.flatnonzero(point[:count] > 0.5)
        return chosen, instance.total(chosen)

    n, links = len(instance.nodes), np.arange(len(ends))
    degrees = Rows.of_entries("degree", (n, len(ends)), [(ends, links[:, None], 1)], min(2, n - 1))
    cost = np.r_[instance.cost, np.zeros(len(instance.existing))]
    return Model.binary(cost, [degrees], decode).fixing(links[count:], 1), ends


def cut_model(instance: AugmentInstance) -> Model:
    (model, ends), n = _base(instance), len(instance.nodes)
    return replace(model, lazy=lambda point, _: [two_connectivity_cuts(n, ends, point, len(ends))])


def flow_model(instance: AugmentInstance) -> Model:
    base, ends = _base(instance)
    model = FlowModel(base, len(instance.nodes), ends, np.arange(len(ends)))
    if model.n > 2:
        model.two_connected()
    return model.finish()


def solve_networkx(instance: AugmentInstance, search: Search) -> None:
    """`k_edge_augmentation` only survives a link's failure, so its cost is kept as a count."""
    search.engine = "networkx"
    graph: nx.Graph = nx.empty_graph(len(instance.nodes))
    graph.add_edges_from(instance.existing.tolist())
    number, offers = {}, {}
    for k, link in enumerate(instance.links):
        checkpoint()
        pair = tuple(link.tolist())
        number[pair], offers[pair] = k, float(instance.cost[k])
    try:
        added = list(nx.k_edge_augmentation(graph, 2, offers))
    except nx.NetworkXUnfeasible:
        return
    chosen = np.array([number[pair if pair in number else pair[::-1]] for pair in added], np.int64)
    search.statistics.add("edge_augmentation_cost", instance.total(chosen))
    graph.add_edges_from(added)
    if nx.is_biconnected(graph):
        search.offer(chosen, instance.total(chosen))
