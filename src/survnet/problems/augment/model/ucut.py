"""The undirected model UCUT, (2) to (5) of Ljubić (2010). Column e is x_e, for candidate e."""

from dataclasses import replace
from functools import partial

import numpy as np

from survnet.graph.arrays import Floats, Ints
from survnet.graph.sparsification import cheapest_at_nodes
from survnet.mip.model import Model
from survnet.mip.rows import Rows
from survnet.problems.augment.cuts.two_stage import two_stage_cuts
from survnet.problems.augment.instance import AugmentInstance
from survnet.problems.augment.tree import is_connected


def ucut_model(instance: AugmentInstance) -> Model:
    """Minimise (2), Σ c_e x_e, over binary x (4), with (3) and (5) as cuts.

    The links that preprocessing fixed are a constant in the objective.
    """

    def decode(x: Floats) -> tuple[Ints, float]:
        chosen = np.flatnonzero(x > 0.5)
        return chosen, instance.total(chosen)

    separator = partial(two_stage_cuts, instance)
    model = Model.binary(instance.cost, [leaf_rows(instance)], decode)
    return replace(model, offset=instance.fixed_total(), lazy=separator, cuts=separator)


def leaf_rows(instance: AugmentInstance) -> Rows:
    """(5) for the leaves of the tree, with which the paper starts: x(δ_A(v)) ≥ 1.

    A forest gets none, since (5) does not hold there.
    """
    tree = instance.tree
    ends = instance.ends
    degree = np.where(tree.parent >= 0, tree.children + 1, tree.children)
    is_leaf = (degree == 1) & is_connected(tree)
    row_of_leaf = np.cumsum(is_leaf) - 1
    link, end = np.nonzero(is_leaf[ends])
    terms = [(row_of_leaf[ends[link, end]], link, 1)]
    return Rows.of_entries("leaf", (int(is_leaf.sum()), len(ends)), terms, lower=1)


def encode(instance: AugmentInstance, chosen: Ints) -> Floats:
    """The incidence vector x of a solution."""
    x = np.zeros(len(instance.cost))
    x[chosen] = 1
    return x


def nearest_links(instance: AugmentInstance, k: int) -> Ints:
    """The k-nearest-neighbour graph: candidates among the k cheapest at one of their tree nodes."""
    size = len(instance.tree.parent)
    return np.flatnonzero(cheapest_at_nodes(size, instance.ends, instance.cost, k))
