"""The degree relaxation of `best`: it chooses y, and ignores connectivity and most links.

Take an independent set of nodes of low degree. Each needs two links, and a neighbour that does not
branch has at most two in all. Twins, which have the same neighbours, are interchangeable. So one
variable, the load, counts the links from a class of twins to a neighbour that does not branch.
A neighbour with two parallel links occurs twice in a neighbourhood, with a load for each.
"""

from collections import Counter
from dataclasses import replace

import numpy as np

from survnet.formulations.branch_vertices import degrees
from survnet.graph.arrays import Floats, Ints, adjacency
from survnet.mip.model import Model
from survnet.mip.rows import Rows
from survnet.problems.ecmbv.cuts.vertex_cuts import MAX_CUT_SIZE, VertexCut, vertex_cut_rows
from survnet.problems.ecmbv.instance import EcmbvInstance
from survnet.runtime.deadline import checkpoint

TwinClasses = Counter[tuple[int, ...]]
"""Neighbourhoods N, and the number t_N of nodes of the independent set that have each."""


def twin_classes(instance: EcmbvInstance) -> TwinClasses:
    """The classes of an independent set that is chosen greedily, lowest degree first."""
    start, neighbour, _ = adjacency(instance.n, instance.ends)
    degree = degrees(instance.n, instance.ends)
    excluded = degree > MAX_CUT_SIZE
    classes: TwinClasses = Counter()
    for v in np.argsort(degree, kind="stable"):
        checkpoint()
        if not excluded[v]:
            neighbourhood = neighbour[start[v] : start[v + 1]]
            excluded[neighbourhood] = True
            classes[tuple(sorted(neighbourhood.tolist()))] += 1
    return classes


def degree_relaxation(
    instance: EcmbvInstance, classes: TwinClasses, needs: dict[VertexCut, int]
) -> Model:
    """Minimise y(V), subject to the vertex-cut inequalities `needs` and

        Σ_{v ∈ N} (load_Nv + t_N y_v) ≥ 2 t_N    for each class N,
        Σ_{N ∋ v} load_Nv + 2 y_v ≤ 2            for each node v,
        0 ≤ load_Nv ≤ min(2, t_N).

    The columns are y, then the loads. A solution is the array of nodes with y_v = 1.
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
    capacity = [(pair_node, load, 1), (nodes, y, 2)]
    rows = [
        Rows.of_entries("demand", (len(classes), width), demand, lower=2 * t),
        Rows.of_entries("capacity", (n, width), capacity, upper=2),
        vertex_cut_rows(needs, y, width),
    ]

    lower = np.zeros(width)
    lower[y[instance.must_branch]] = 1
    # Any other y_v is fixed at 0, unless it can help to satisfy a row.
    upper = lower.copy()
    upper[y[pair_node]] = 1
    for cut in needs:
        upper[y[list(cut)]] = 1
    upper[load] = np.minimum(2, t[pair_class])

    def decode(point: Floats) -> tuple[Ints, float]:
        branch_vertices = np.flatnonzero(point[y] > 0.5)
        return branch_vertices, len(branch_vertices)

    is_y = np.arange(width) < n
    model = Model(is_y.astype(float), lower, upper, is_y, rows, decode)
    return replace(model, priority=is_y.astype(int))
