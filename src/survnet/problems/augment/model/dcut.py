"""The directed model DCUT, (8) to (14) of Ljubić (2010). Its LP bound equals UCUT's."""

from dataclasses import replace

import numpy as np

from survnet.formulations.orientation_cuts import OrientationCuts
from survnet.graph.arrays import Floats, Ints
from survnet.mip.model import Model
from survnet.mip.rows import Rows
from survnet.problems.augment.instance import AugmentInstance
from survnet.problems.augment.tree import BlockCutTree, cut_component_counts, is_connected


def dcut_model(instance: AugmentInstance) -> Model:
    """Minimise (8), Σ c_ij z_ij, over binary z (14), with (9), (10) and these cuts:

        (11)   z(δ⁻(S)) ≥ 1                                for S without the root r
        (12)   z(δ⁺(S)) ≥ 1
        (13)   z(δ⁻(S₁) in G − v) + z(δ⁺(S₂) in G − v) ≥ 1   for a cut vertex v, if S₁ meets S₂

    `OrientationCuts` separates them exactly, by maximum flows. Columns 2e and 2e + 1 are the two
    arcs of edge e, and the candidates come before the tree's edges.
    """
    tree = instance.tree
    size = len(tree.parent)
    candidates = len(instance.cost)
    tree_edges = _tree_edges(tree)
    edges = np.vstack([instance.ends, tree_edges])
    width = 2 * len(edges)

    def decode(z: Floats) -> tuple[Ints, float]:
        x = z[0 : 2 * candidates : 2] + z[1 : 2 * candidates : 2]
        chosen = np.flatnonzero(x > 0.5)
        return chosen, instance.total(chosen)

    rows = [one_way_rows(len(edges), candidates)]
    # Theorem 3 takes any root that cannot fail. A forest may have no such node.
    can_fail = cut_component_counts(tree) > 0
    root = int(can_fail.argmin())
    if can_fail[root]:
        rows.append(root_row(edges, root))
    others = np.delete(np.arange(size), root)
    separator = OrientationCuts(size, edges, root, others, others, can_fail, width)
    edge_cost = np.r_[instance.cost, np.zeros(len(tree_edges))]
    model = Model.binary(np.repeat(edge_cost, 2), rows, decode)
    return replace(model, offset=instance.fixed_total(), lazy=separator, cuts=separator)


def one_way_rows(edge_count: int, candidates: int) -> Rows:
    """(9), z_ij + z_ji = 1 for each tree edge, and (10), z_ij + z_ji ≤ 1 for each candidate."""
    edge = np.arange(edge_count)
    terms = [(edge, 2 * edge, 1), (edge, 2 * edge + 1, 1)]
    lower = np.where(edge < candidates, -np.inf, 1)
    return Rows.of_entries("one_way", (edge_count, 2 * edge_count), terms, lower, upper=1)


def root_row(edges: Ints, root: int) -> Rows:
    """z(δ⁻(r)) = 1, so that a root that can fail is no cut vertex. Theorem 2, arcs reversed."""
    heads = edges[:, ::-1].ravel()
    entering = np.flatnonzero(heads == root)
    return Rows.of_entries("root", (1, len(heads)), [(0, entering, 1)], lower=1, upper=1)


def _tree_edges(tree: BlockCutTree) -> Ints:
    """The edges E_T. In a forest, those at blocks are doubled: a node has two paths into each."""
    child = np.flatnonzero(tree.parent >= 0)
    if not is_connected(tree):
        at_block = tree.is_block[child] | tree.is_block[tree.parent[child]]
        child = np.r_[child, child[at_block]]
    return np.c_[child, tree.parent[child]]
