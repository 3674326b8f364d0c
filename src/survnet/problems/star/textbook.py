"""The textbook models of the star: the paper's (3) to (10), with plain cuts or with flows."""

from dataclasses import replace

import numpy as np

from survnet.core.compact import LINK, CompactModel, Variables
from survnet.formulations.flows import FlowModel, check_model_size
from survnet.formulations.textbook import (
    chosen_graph,
    crossing,
    disconnected_sides,
    textbook_methods,
)
from survnet.graph.arrays import NO_NODE, Floats, Ints
from survnet.mip.model import Model
from survnet.mip.rows import Rows
from survnet.problems.star.instance import StarInstance
from survnet.problems.star.model import StarColumns, linked_model


def cut_model(instance: StarInstance) -> Model:
    """x(δ(S)) ≥ 2 (h_i + h_j − 1), which is (11), and x(δ(S) in G − u) ≥ h_i + h_j − 1.

    Hub i is inside S, and hub j is outside S + u. Both are separated at integer points, exactly.
    """
    columns = StarColumns(instance)

    def separate(point: Floats, unfixed_columns: Ints) -> list[Rows]:
        hubs = np.flatnonzero(point[columns.h] > 0.5).tolist()
        backbone = chosen_graph(hubs, columns.links, point[columns.x])
        cuts = []
        for side, u in disconnected_sides(backbone):
            paths = 2 if u is None else 1
            i = min(side)
            j = min(set(backbone) - side - {u})
            terms = [
                (0, columns.x[crossing(columns.links, side, u)], 1),
                (0, columns.h[[i, j]], -paths),
            ]
            cuts.append(Rows.of_entries("cut", (1, columns.width), terms, lower=-paths))
        return cuts

    return replace(linked_model(columns), lazy=separate)


def flow_model(instance: StarInstance) -> Model:
    """For each node u that fails, one source of the model's choice sends a unit to each hub left.

    The flow f and the supplies s are in shares of n units, and the binary z marks the source:

        n (f(δ⁺(v)) − f(δ⁻(v))) = n s_v − h_v   for v ≠ u
        f_ij + f_ji ≤ x_ij,   f(δ⁻(u)) = 0,   z(V) ≤ 1,   s_v ≤ z_v

    A connected backbone whose hubs have two links each is a ring, so there no node need fail.
    """
    n = instance.n
    failures = [NO_NODE] if instance.ring else range(n)
    count = len(failures)
    arc_count = 2 * instance.sizes()["links"]
    check_model_size(count * (arc_count + 2 * n))  # before the columns, which are large themselves
    columns = StarColumns(instance)
    model = FlowModel(linked_model(columns), n, columns.links, columns.x)
    nodes = np.arange(n)
    supplies = model.reserve(count * n).reshape(count, n)
    sources = model.reserve(count * n, integer=True).reshape(count, n)
    for u, s, z in zip(failures, supplies, sources, strict=True):
        alive = nodes[nodes != u]
        flow = model.commodity(more=[(alive, columns.h[alive], 1), (alive, s[alive], -n)], load=n)
        model.add(1, [(0, flow[model.heads == u], 1)], upper=0)  # f(δ⁻(u)) = 0
        model.add(1, [(0, z, 1)], upper=1)  # z(V) ≤ 1
        model.add(n, [(nodes, s, 1), (nodes, z, -1)], upper=0)  # s_v ≤ z_v
    return model.finish()


def compact_model(instance: StarInstance) -> CompactModel:
    model = flow_model(instance)
    columns = StarColumns(instance)
    variables = [
        Variables(LINK, columns.x, columns.links),
        Variables("access", columns.y, columns.ends[columns.y]),
        Variables.of_each_node("hub", columns.h),
    ]
    return CompactModel(model, instance.nodes, variables)


METHODS = {
    name: replace(method, problems=("star",))
    for name, method in textbook_methods(cut_model, flow_model).items()
}
