"""The load relaxation of `best`: it chooses switches, and forgets connectivity and most links.

Take an independent set of nodes of low degree. Each needs two links, and a neighbour without a
switch takes at most two in all. Twins, which have the same neighbours, are interchangeable. So
one variable counts the links from a class of twins to a neighbour without a switch: its load.
A neighbour with two parallel links stands twice in a neighbourhood, with a load for each.
"""

from collections import Counter
from dataclasses import replace

import numpy as np

from survnet.formulations.branch_vertices import degrees
from survnet.graph.arrays import Floats, Ints, adjacency
from survnet.mip.model import Model
from survnet.mip.rows import Rows
from survnet.problems.ecmbv.cuts.vertex_cuts import LARGEST_CUT, VertexCut, vertex_cut_rows
from survnet.problems.ecmbv.instance import EcmbvInstance
from survnet.runtime.deadline import checkpoint

TwinClasses = Counter[tuple[int, ...]]
"""Neighbourhoods N, and the number t_N of nodes of the independent set that have each."""


def twin_classes(instance: EcmbvInstance) -> TwinClasses:
    """The classes of an independent set that is chosen greedily, lowest degree first."""
    start, neighbour, _ = adjacency(instance.n, instance.ends)
    degree = degrees(instance.n, instance.ends)
    excluded = degree > LARGEST_CUT
    classes: TwinClasses = Counter()
    for v in np.argsort(degree, kind="stable"):
        checkpoint()
        if not excluded[v]:
            neighbourhood = neighbour[start[v] : start[v + 1]]
            excluded[neighbourhood] = True
            classes[tuple(sorted(neighbourhood.tolist()))] += 1
    return classes


def load_model(instance: EcmbvInstance, classes: TwinClasses, needs: dict[VertexCut, int]) -> Model:
    """Minimise y(V), subject to the vertex-cut inequalities `needs` and

        Σ_{v ∈ N} (load_Nv + t_N y_v) ≥ 2 t_N    for each class N,
        Σ_{N ∋ v} load_Nv + 2 y_v ≤ 2            for each node v,
        0 ≤ load_Nv ≤ min(2, t_N).

    The columns are y, then the loads. A solution is the array of nodes with a switch.
    """
    n = instance.n
    t = np.array(list(classes.values()))
    # One entry for each pair (N, v) with v in N.
    pair_class = np.repeat(np.arange(len(classes)), [len(each) for each in classes])
    pair_node = np.concatenate(list(classes))
    nodes = np.arange(n)
    y = nodes
    load = n + np.arange(len(pair_node))
    width = n + len(load)

    demand = [(pair_class, load, 1), (pair_class, y[pair_node], t[pair_class])]
    room = [(pair_node, load, 1), (nodes, y, 2)]
    rows = [
        Rows.of_entries("demand", (len(classes), width), demand, lower=2 * t),
        Rows.of_entries("room", (n, width), room, upper=2),
        vertex_cut_rows(needs, y, width),
    ]

    lower = np.zeros(width)
    lower[y[instance.must_branch]] = 1
    # Any other switch stays at 0 unless a row has a use for it.
    upper = lower.copy()
    upper[y[pair_node]] = 1
    for cut in needs:
        upper[y[list(cut)]] = 1
    upper[load] = np.minimum(2, t[pair_class])

    def decode(point: Floats) -> tuple[Ints, float]:
        switches = np.flatnonzero(point[y] > 0.5)
        return switches, len(switches)

    is_switch = np.arange(width) < n
    model = Model(is_switch.astype(float), lower, upper, is_switch, rows, decode)
    return replace(model, priority=is_switch.astype(int))
