"""Fixing integer columns by the reduced costs of a safe bound."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from survnet.graph.arrays import Floats
from survnet.mip.lp.result import LPResult
from survnet.mip.model import Model
from survnet.mip.search import Search

Propagator = Callable[[Model, LPResult, Search], Model]
"""Tightens the bounds of a model's columns, given the reduced costs of one of its LPs."""


def fixed_bounds(
    bound: float, reduced_cost: Floats, lower: Floats, upper: Floats, search: Search
) -> tuple[Floats, Floats]:
    """The bounds of integer columns in every solution that beats the incumbent.

    The Lagrangian bound has each x_j at its cheaper bound: l_j if d_j > 0, and u_j if d_j < 0.
    Moving x_j by one adds |d_j|. So x_j stays there if a node with  bound + |d_j|  would be pruned.
    """
    is_fixed = search.prunes(bound + np.abs(reduced_cost))
    return (
        np.where(is_fixed & (reduced_cost < 0), np.maximum(lower, upper), lower),
        np.where(is_fixed & (reduced_cost > 0), np.minimum(lower, upper), upper),
    )


def fix_by_reduced_cost(model: Model, proof: LPResult, search: Search) -> Model:
    """The model with the `fixed_bounds` of its integer columns."""
    if not (model.reduced_cost_fixing and np.isfinite(proof.bound)):
        return model
    reduced_cost = np.where(model.moves_in_integer_steps(), proof.reduced_cost, 0.0)
    lower, upper = fixed_bounds(proof.bound, reduced_cost, model.lower, model.upper, search)
    return replace(model, lower=lower, upper=upper)
