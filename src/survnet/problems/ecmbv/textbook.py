"""The textbook models of 2ECMBV, on the thesis's columns."""

from dataclasses import replace

import networkx as nx
import numpy as np

from survnet.formulations.textbook import FlowModel, chosen_graph, crossing
from survnet.graph.arrays import Floats, Ints
from survnet.mip.model import Model
from survnet.mip.rows import Rows
from survnet.problems.ecmbv.instance import EcmbvInstance
from survnet.problems.ecmbv.model import ecmbv_model


def cut_model(instance: EcmbvInstance) -> Model:
    def separate(point: Floats, live: Ints) -> list[Rows]:
        graph = chosen_graph(range(instance.n), instance.ends, point[: instance.m])
        sides = list(nx.algorithms.connectivity.bridge_components(graph))
        sums = [crossing(instance.ends, side) for side in sides if len(sides) > 1]
        return [Rows.of_sums("cut", sums, len(point), 2)]

    return replace(ecmbv_model(instance, exact_switches=False), lazy=separate)


def flow_model(instance: EcmbvInstance) -> Model:
    base = ecmbv_model(instance, exact_switches=False)
    model = FlowModel(base, instance.n, instance.ends, np.arange(instance.m))
    model.expect(instance.n - 1)
    for sink in range(1, instance.n):
        model.two_paths(0, sink, shared=True)
    return model.finish()
