"""The undirected model UCUT, with one column for each open candidate."""

from dataclasses import replace
from functools import partial

import numpy as np

from survnet.graph.arrays import Floats, Ints
from survnet.graph.certificates import cheapest_at_nodes
from survnet.mip.model import Model
from survnet.problems.augment.cuts import leaf_rows, two_stage_cuts
from survnet.problems.augment.instance import AugmentInstance


def ucut_model(instance: AugmentInstance) -> Model:
    def decode(x: Floats) -> tuple[Ints, float]:
        chosen = np.flatnonzero(x > 0.5)
        return chosen, instance.total(chosen)

    separator = partial(two_stage_cuts, instance)
    model = Model.binary(instance.cost, [leaf_rows(instance)], decode)
    return replace(model, offset=float(instance.fixed_cost.sum()), lazy=separator, cuts=separator)


def encode(instance: AugmentInstance, chosen: Ints) -> Floats:
    return np.bincount(chosen, minlength=len(instance.cost)).astype(np.float64)


def nearest_links(instance: AugmentInstance, k: int) -> Ints:
    """The candidates that are among the k cheapest at one of their tree nodes."""
    size = len(instance.tree.parent)
    return np.flatnonzero(cheapest_at_nodes(size, instance.ends, instance.cost, k))
