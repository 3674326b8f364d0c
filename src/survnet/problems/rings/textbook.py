"""The textbook models of bounded rings."""

from dataclasses import replace

import networkx as nx
import numpy as np

from survnet.graph.arrays import Floats, Ints
from survnet.mip.model import Model
from survnet.mip.rows import Rows
from survnet.problems.rings.instance import RingsInstance
from survnet.problems.rings.separation import degree_model
from survnet.problems.textbook import FlowModel, chosen_graph, two_connectivity_cuts


def cut_model(instance: RingsInstance) -> Model:
    """A link on no short ring needs one more link, of those that could share a ring with it."""
    ends, length, distance = instance.ends, instance.length, instance.distance

    def separate(point: Floats, live: Ints) -> list[Rows]:
        if cuts := two_connectivity_cuts(instance.n, ends, point, instance.m):
            return [cuts]
        graph, found = chosen_graph((), ends, point), []
        for e in np.flatnonzero(point > 0.5):
            (u, v), room = ends[e].tolist(), instance.limit - length[e]
            rest = nx.restricted_view(graph, [], [(u, v)])
            near = nx.single_source_dijkstra_path_length(
                rest, u, room, lambda a, b, _: length[instance.link_between[a, b]]
            )
            if v not in near:
                reach = np.array([near.get(w, np.inf) for w in range(instance.n)])
                ways = (reach[ends] + distance[v, ends[:, ::-1]]).min(axis=1) + length
                terms = [(0, np.flatnonzero((ways <= room) & (point < 0.5)), 1), (0, [e], -1)]
                found.append(Rows.of_entries("detour", (1, instance.m), terms, 0))
        return found

    return replace(degree_model(instance), lazy=separate)


def flow_model(instance: RingsInstance) -> Model:
    """Two-connectivity by flows, and for each link a whole path round it that is short enough."""
    model = FlowModel(degree_model(instance), instance.n, instance.ends, np.arange(instance.m))
    model.two_connected()
    for e, pair in enumerate(instance.ends):
        arcs = model.commodity(0, [(pair, e, [-1, 1])], integer=True)
        model.add(1, [(0, arcs[2 * e : 2 * e + 2], 1)], upper=0)
        ring = [
            (0, arcs, instance.length[model.links]),
            (0, [e], instance.length[e] - instance.limit),
        ]
        model.add(1, ring, upper=0)
    return model.finish()
