"""The textbook models of GMBV, on the thesis's columns."""

from dataclasses import replace

import networkx as nx
import numpy as np

from survnet.formulations.textbook import FlowModel, chosen_graph
from survnet.graph.arrays import Floats, Ints
from survnet.mip.model import Model
from survnet.mip.rows import Rows
from survnet.problems.gmbv.instance import GmbvInstance
from survnet.problems.gmbv.paper import base_model


def _base(instance: GmbvInstance) -> Model:
    """A link needs both of its ends, and a lone node is a tree."""
    model, rows = base_model(instance), np.arange(2 * instance.m)
    terms = [(rows, rows // 2, 1), (rows, instance.m + instance.ends.ravel(), -1)]
    ends = Rows.of_entries("ends", (len(rows), model.width), terms, upper=0)
    return replace(model, rows=[*(each for each in model.rows if each.kind != "branch"), ends])


def cut_model(instance: GmbvInstance) -> Model:
    m, ends = instance.m, instance.ends

    def separate(point: Floats, live: Ints) -> list[Rows]:
        cuts = []
        for cycle in nx.cycle_basis(chosen_graph((), ends, point[:m])):
            inside = np.flatnonzero(np.isin(ends, cycle).all(axis=1))
            terms = [(0, inside, 1), (0, m + np.array(cycle[1:]), -1)]
            cuts.append(Rows.of_entries("subtour", (1, len(point)), terms, upper=0))
        return cuts

    return replace(_base(instance), lazy=separate)


def flow_model(instance: GmbvInstance) -> Model:
    """One flow, from the node chosen in the first cluster to all others."""
    nodes = np.arange(instance.n)
    model = FlowModel(_base(instance), instance.n, instance.ends, np.arange(instance.m))
    demand = np.where(instance.cluster == 0, 1 - instance.k, 1)
    model.commodity(0, [(nodes, instance.m + nodes, demand)], instance.k)
    return model.finish()
