"""A bound for every root from one dual ascent."""

import numpy as np

from survnet.graph.arrays import Floats, Ints
from survnet.problems.snd.any_root.instance import UnrootedInstance
from survnet.problems.snd.bounds.ascent import dual_ascent
from survnet.problems.snd.instance import SndInstance
from survnet.problems.snd.model.layout import Layout
from survnet.tolerances import rounding_error


def root_bounds(instance: UnrootedInstance, roots: Ints) -> Floats:
    """For each of `roots`, a bound on the networks that have it as their root.

    An artificial root a gets a link of cost M to each. A network with root r, and both arcs between
    a and r, satisfies all forward and backward cuts. With the ascent's bound L and reduced costs c̄,

        objective ≥ L + c̄_ar + c̄_ra - 2M.

    Those cuts ask only for link-disjoint paths. So if r is protected, the bound holds for all
    networks that contain r, whatever their root.

    It is valid for any M. With the sum of the prizes, these arcs never stop the ascent.
    """
    big_m = float(instance.prize.sum())
    extended = SndInstance(
        "2rpcsn",
        [*instance.nodes, None],
        np.vstack([instance.ends, np.c_[np.full(len(roots), instance.n), roots]]),
        np.r_[instance.cost, np.full(len(roots), big_m)],
        np.r_[instance.requirement, 0],
        np.r_[instance.prize, 0],
        root=instance.n,
    )
    layout = Layout(extended, directed=True)
    proof = dual_ascent(layout, layout.model([])).proof
    both_arcs = layout.link_values(proof.reduced_cost)[len(instance.cost) :]
    bounds: Floats = proof.bound + both_arcs - 2 * big_m - rounding_error(big_m)
    return bounds
