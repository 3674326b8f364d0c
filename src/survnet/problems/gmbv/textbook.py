"""The textbook models of GMBV, on the thesis's columns."""

from dataclasses import replace

import networkx as nx
import numpy as np

from survnet.core.compact import CompactModel, Variables
from survnet.formulations.flows import FlowModel
from survnet.formulations.textbook import chosen_graph, textbook_methods
from survnet.graph.arrays import Floats, Ints
from survnet.mip.model import Model
from survnet.mip.rows import Rows
from survnet.problems.gmbv.instance import GmbvInstance
from survnet.problems.gmbv.model.ilp import (
    cluster_rows,
    columns,
    gmbv_model,
    linking_rows,
    size_row,
)


def cut_model(instance: GmbvInstance) -> Model:
    """x(E(S)) - y(S - v) ≤ 0, where S is a cycle of an integer point and v its first node.

    Exact: k - 1 links on k nodes are a tree unless they have a cycle.
    """
    x, y, _, width = columns(instance)

    def separate(point: Floats, unfixed_columns: Ints) -> list[Rows]:
        cuts = []
        for cycle in nx.cycle_basis(chosen_graph((), instance.ends, point[x])):
            within_cycle = np.isin(instance.ends, cycle).all(axis=1)
            terms = [(0, x[within_cycle], 1), (0, y[cycle[1:]], -1)]
            cuts.append(Rows.of_entries("subtour", (1, width), terms, upper=0))
        return cuts

    return replace(_base_model(instance), lazy=separate)


def flow_model(instance: GmbvInstance) -> Model:
    """One flow, from the node chosen in the first cluster, leaves a unit at each other chosen node.

    outflow(v) - inflow(v) + demand_v y_v = 0, with a demand of 1 - k in the first cluster, else 1.
    """
    x, y, _, _ = columns(instance)
    model = FlowModel(_base_model(instance), instance.n, instance.ends, x)
    demand = np.where(instance.cluster == 0, 1 - instance.k, 1)
    model.commodity(0, [(np.arange(instance.n), y, demand)], load=instance.k)
    return model.finish()


def _base_model(instance: GmbvInstance) -> Model:
    """(4.2), (4.3), (4.5), and x_e - y_v ≤ 0 for both ends v of each link e.

    (4.9) is left out, so that a single node is a tree.
    """
    x, y, _, width = columns(instance)
    row = np.arange(2 * instance.m)
    terms = [(row, np.repeat(x, 2), 1), (row, y[instance.tails], -1)]
    end_rows = Rows.of_entries("ends", (len(row), width), terms, upper=0)
    rows = [size_row(instance), cluster_rows(instance), linking_rows(instance), end_rows]
    return gmbv_model(instance, rows)


def compact_model(instance: GmbvInstance) -> CompactModel:
    _, y, z, _ = columns(instance)
    variables = [
        Variables.of_links(instance.ends),
        Variables.of_each_node("node", y),
        Variables.of_each_node("branch", z),
    ]
    return CompactModel(flow_model(instance), instance.nodes, variables)


METHODS = textbook_methods(cut_model, flow_model)
