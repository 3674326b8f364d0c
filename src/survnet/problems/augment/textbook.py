"""The textbook models of augmentation, on the graph itself, and networkx's own heuristic."""

from dataclasses import replace

import networkx as nx
import numpy as np

from survnet.core.compact import CompactModel, Variables
from survnet.core.definition import Method
from survnet.formulations.flows import FlowModel
from survnet.formulations.textbook import textbook_methods, two_connectivity_cuts
from survnet.graph.arrays import Floats, Ints
from survnet.mip.model import Model
from survnet.mip.rows import Rows
from survnet.mip.search import Search
from survnet.problems.augment.instance import AugmentInstance
from survnet.runtime.deadline import checkpoint


def cut_model(instance: AugmentInstance) -> Model:
    """x(δ(S)) ≥ 2, and x(δ(S)) ≥ 1 in G − v for each node v, separated at integer points."""
    ends = _all_links(instance)

    def separate(x: Floats, unfixed_columns: Ints) -> list[Rows]:
        return [two_connectivity_cuts(len(instance.nodes), ends, x, width=len(ends))]

    return replace(_base_model(instance, ends), lazy=separate)


def flow_model(instance: AugmentInstance) -> Model:
    """Two node-disjoint paths from each of two nodes to every other, as flows on built links."""
    n = len(instance.nodes)
    ends = _all_links(instance)
    model = FlowModel(_base_model(instance, ends), n, ends, link_columns=np.arange(len(ends)))
    if n > 2:  # two nodes need only their one link, which the degree rows ask for
        model.two_connected()
    return model.finish()


def _all_links(instance: AugmentInstance) -> Ints:
    """The link of each column: the candidates, and then the existing links."""
    return np.vstack([instance.links, instance.existing])


def _base_model(instance: AugmentInstance, ends: Ints) -> Model:
    """Minimise Σ c_e x_e with x(δ(v)) ≥ 2 at each node, and x_e = 1 on the existing links."""
    n = len(instance.nodes)
    candidates = len(instance.cost)
    columns = np.arange(len(ends))

    def decode(x: Floats) -> tuple[Ints, float]:
        chosen = np.flatnonzero(x[:candidates] > 0.5)
        return chosen, instance.total(chosen)

    terms = [(ends, columns[:, None], 1)]
    degree_rows = Rows.of_entries("degree", (n, len(ends)), terms, lower=min(2, n - 1))
    cost = np.r_[instance.cost, np.zeros(len(instance.existing))]
    return Model.binary(cost, [degree_rows], decode).fixing(columns[candidates:], 1)


def solve_networkx(instance: AugmentInstance, search: Search) -> None:
    """Offer the answer of `k_edge_augmentation`, if it happens to survive a node's failure.

    That function only protects against link failures, so its cost is also recorded in `counts`.
    """
    search.engine = "networkx"
    graph: nx.Graph = nx.empty_graph(len(instance.nodes))
    graph.add_edges_from(instance.existing.tolist())
    position = {}
    cost = {}
    for e, link in enumerate(instance.links):
        checkpoint()
        pair = tuple(link.tolist())
        position[pair] = e
        cost[pair] = float(instance.cost[e])
    try:
        added = list(nx.k_edge_augmentation(graph, k=2, avail=cost))
    except nx.NetworkXUnfeasible:
        return
    pairs = [(u, v) if (u, v) in position else (v, u) for u, v in added]  # networkx may swap ends
    chosen = np.array([position[pair] for pair in pairs], np.int64)
    search.statistics.add("edge_augmentation_cost", instance.total(chosen))
    graph.add_edges_from(added)
    if nx.is_biconnected(graph):
        search.offer(chosen, instance.total(chosen))


def compact_model(instance: AugmentInstance) -> CompactModel:
    links = Variables.of_links(_all_links(instance))
    return CompactModel(flow_model(instance), instance.nodes, [links])


METHODS = {
    **textbook_methods(cut_model, flow_model, preprocessing="none"),
    "networkx": Method(solve_networkx, preprocessing="none", exact=False),
}
