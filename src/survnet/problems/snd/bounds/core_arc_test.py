"""The arc test of `ascent`, for the columns of the core model."""

import math

import numpy as np

from survnet.mip.lp.reduced_cost_fixing import fix_by_reduced_cost
from survnet.mip.lp.result import LPResult
from survnet.mip.model import Model
from survnet.mip.search import Search
from survnet.problems.snd.bounds.distances import arcs_at_nodes, distances_from
from survnet.problems.snd.model.core import CoreLayout
from survnet.tolerances import ROUNDING


def apply_core_arc_test(layout: CoreLayout, model: Model, proof: LPResult, search: Search) -> Model:
    """Apply reduced-cost fixing, and fix at 0 each column whose shortest path exceeds the cutoff.

    A network costs at least the bound plus the positive reduced costs of its columns. In a minimal
    network, a link of the core lies on a simple path in the core whose ends are customers of
    requirement 2 or the root. An arc of a tree lies on a simple path from one of these nodes to a
    customer of requirement 1, which runs first in the core and then down the tree. A node is in the
    core only if one of its links is.
    """
    if not math.isfinite(proof.bound):
        return model
    instance = layout.instance
    tails, heads = instance.tails, instance.heads
    model = fix_by_reduced_cost(model, proof, search)
    # The bound already includes the reduced costs of the columns that are fixed at 1.
    length = np.where(model.upper > 0, proof.reduced_cost.clip(0) * (model.lower == 0), np.inf)
    in_core, in_tree = np.repeat(length[layout.w], 2), length[layout.t]
    out, into = arcs_at_nodes(instance.n, instance.ends)
    core_terminals = np.r_[instance.protected, instance.root]
    to_core_terminal = distances_from(out, in_core, core_terminals)
    from_core_terminal = distances_from(out, np.minimum(in_core, in_tree), core_terminals)
    to_customer = distances_from(into, in_tree, np.flatnonzero(instance.requirement == 1))

    path_length = np.zeros(layout.width)
    path_length[layout.w] = length[layout.w] + to_core_terminal[instance.ends].sum(axis=1)
    path_length[layout.k] = to_core_terminal
    path_length[layout.t] = from_core_terminal[tails] + in_tree + to_customer[heads]
    is_too_far = search.prunes(proof.bound + path_length * (1 - ROUNDING))
    return model.fixing(np.flatnonzero(is_too_far), 0)
