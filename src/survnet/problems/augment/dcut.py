"""The directed model DCUT, (8) to (14) of Ljubić (2010). Its LP bound equals UCUT's."""

from dataclasses import replace

import numpy as np

from survnet.formulations.orientation_cuts import OrientationCuts
from survnet.graph.arrays import Floats, Ints
from survnet.mip.model import Model
from survnet.mip.rows import Rows
from survnet.problems.augment.instance import AugmentInstance


def dcut_model(instance: AugmentInstance) -> Model:
    """Columns 2e and 2e + 1 are the two arcs of edge e: first the candidates, then the tree."""
    tree, m = instance.tree, len(instance.cost)
    size, below = len(tree.parent), np.flatnonzero(tree.parent >= 0)
    if tree.tree[-1] > 0:
        # In a forest every node hangs on its blocks, and has two ways into each.
        below = np.r_[below, below[tree.is_block[below] | tree.is_block[tree.parent[below]]]]
    edges = np.vstack([instance.ends, np.c_[below, tree.parent[below]]])
    width = 2 * len(edges)

    def decode(z: Floats) -> tuple[Ints, float]:
        chosen = np.flatnonzero(z[0 : 2 * m : 2] + z[1 : 2 * m : 2] > 0.5)
        return chosen, instance.total(chosen)

    arcs = np.arange(width)
    lower = np.where(np.arange(len(edges)) < m, -np.inf, 1)
    rows = [Rows.of_entries("one_way", (len(edges), width), [(arcs // 2, arcs, 1)], lower, 1)]
    # The paper's root is a leaf, which cannot fail. In a forest it can, and then has one arc in.
    can_fail = np.diff(tree.first_slot) > 0
    root = int(can_fail.argmin())
    if can_fail[root]:
        entering = arcs[edges[:, ::-1].ravel() == root]
        rows.append(Rows.of_entries("root", (1, width), [(0, entering, 1)], 1, 1))
    others = np.delete(np.arange(size), root)
    separator = OrientationCuts(size, edges, root, others, others, can_fail, width)
    cost = np.repeat(np.r_[instance.cost, np.zeros(len(below))], 2)
    model = Model.binary(cost, rows, decode)
    return replace(model, offset=float(instance.fixed_cost.sum()), lazy=separator, cuts=separator)
