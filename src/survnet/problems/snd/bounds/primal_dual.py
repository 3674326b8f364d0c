"""A first-order method for the LP behind the path bound:

    min Σ c_a x_a - Σ p_v y_v                                      multiplier
    (2)  inflow - outflow of path k = y_v at its sink, -y_v at its source    potential
    (4)  f_ka ≤ x_a                                                share
    (5)  x_vw + x_wv ≤ 1                                           toll

It is the primal-dual hybrid gradient method (PDHG) with the diagonal step sizes of Pock and
Chambolle (2011), Halpern's anchoring and restarts. The lower bound is valid however inexact the
result is, so the matrices are in single precision.
"""

import numpy as np
from numpy.typing import NDArray

from survnet.graph.arrays import Floats, Ints
from survnet.runtime.deadline import time_is_up
from survnet.runtime.jit import kernel

# The primal weight is the ratio of the dual step size to the primal one.
INITIAL_WEIGHT = 10.0  # large, since the multipliers start at 0 and must grow to the paths' lengths
WEIGHT_SMOOTHING = 0.3  # a larger value adapts the weight faster, but lets it oscillate
MAX_WEIGHT = 1e3  # the weight stays between this and its reciprocal
FLUSH_TO_ZERO = np.float32(1e-7)  # smaller values become zero, since denormal numbers are slow

Singles = NDArray[np.float32]
Blend = tuple[np.float32, np.float32, np.float32]
"""The coefficients of the PDHG step, the last iterate and the anchor in the next iterate."""


def updated_weight(weight: float, flow: float, x: float, share: float, potential: float) -> float:
    """The next primal weight, from the squared distance that each kind of variable has moved.

    Each distance is weighted by about the reciprocal of its step size on a sparse graph.
    """
    primal = 3 * flow + 10 * x
    dual = 2 * share + 8 * potential
    if primal > 0 and dual > 0:
        target = (dual / primal) ** 0.5 / 2
        weight *= (target / weight) ** WEIGHT_SMOOTHING
        weight = min(max(weight, 1 / MAX_WEIGHT), MAX_WEIGHT)
    return weight


@kernel
def primal_dual_steps(
    arcs: Ints,
    ends: NDArray[np.uint32],
    paths: Ints,
    usable: Singles,
    cost: Floats,
    prize: Floats,
    flow: Singles,
    x: Floats,
    share: Singles,
    potential: Singles,
    toll: Floats,
    y: Floats,
    weight: float,
    steps: int,
) -> None:
    """Update flow, x, y and the multipliers in place. The arrays are those of `PathBound`.

    In each step a primal variable moves against its reduced cost, and a multiplier with the
    violation of its row at the extrapolated point, 2 · new - old. A step size is one over the
    number of entries in the variable's column or row. Invariant: `total_share` is Σ_k share[k].
    """
    anchor_flow = flow.copy()
    anchor_x = x.copy()
    anchor_y = y.copy()
    anchor_share = share.copy()
    anchor_toll = toll.copy()
    anchor_potential = potential.copy()
    arc_count, n = len(arcs), len(y)
    tails, heads = ends[0], ends[1]

    flow_step = np.float32(1 / (3 * weight))  # f_ka is in two rows (2) and one row (4)
    share_step = np.float32(weight / 2)  # a row (4) has two entries
    rows_of_x = np.ones(arc_count)
    potential_step = np.ones((len(paths), n), np.float32)
    total_share = np.zeros(arc_count, np.float32)
    for k in range(len(paths)):
        for a in range(arc_count):
            rows_of_x[a] += usable[k, a]
            total_share[a] += share[k, a]
            potential_step[k, tails[a]] += usable[k, a]
            potential_step[k, heads[a]] += usable[k, a]
        for v in range(n):
            potential_step[k, v] = weight / potential_step[k, v]

    extrapolated_x = np.empty(arc_count, np.float32)
    extrapolated_y = np.empty(n)
    on_arcs = np.empty(arc_count, np.float32)  # one path's potential differences, then its flow
    overload = np.empty(len(toll))  # the violation of (5)
    excess = np.zeros(n, np.float32)  # the violation of (2)
    profit = np.empty(n)  # minus the reduced cost of y
    for step in range(steps):
        if time_is_up():
            break
        # Halpern's iteration averages the extrapolated point with the anchor, the first iterate.
        if step < steps - 1:
            of_anchor = 1 / (step + 2)
            of_new = 2 - 2 * of_anchor
            of_old = of_anchor - 1
        else:  # the last step is a plain PDHG step, so that the variables end within their bounds
            of_new, of_old, of_anchor = 1.0, 0.0, 0.0
        blend = np.float32(of_new), np.float32(of_old), np.float32(of_anchor)

        overload[:] = -1.0
        for a in range(arc_count):
            arc = arcs[a]
            e = arc // 2
            reduced_cost = cost[arc] + toll[e] - total_share[a]
            new = min(1.0, max(0.0, x[arc] - reduced_cost / (rows_of_x[a] * weight)))
            extrapolated_x[a] = 2 * new - x[arc]
            overload[e] += extrapolated_x[a]
            x[arc] = of_new * new + of_old * x[arc] + of_anchor * anchor_x[arc]
            total_share[a] = 0  # `_update_share` adds the new shares up
        for e in range(len(toll)):
            new = max(0.0, toll[e] + weight / 2 * overload[e])
            toll[e] = of_new * new + of_old * toll[e] + of_anchor * anchor_toll[e]

        for k in range(len(paths)):
            v = paths[k, 0]
            profit[v] = prize[v]
        for k in range(len(paths)):
            v, source, sink = paths[k, 0], paths[k, 1], paths[k, 2]
            profit[v] -= potential[k, sink] - potential[k, source]

        for k in range(len(paths)):
            v, source, sink = paths[k, 0], paths[k, 1], paths[k, 2]
            if sink == v:  # once for each customer: its forward path comes before its backward path
                new = min(1.0, max(0.0, y[v] + profit[v] / (4 * weight)))
                extrapolated_y[v] = 2 * new - y[v]
                y[v] = of_new * new + of_old * y[v] + of_anchor * anchor_y[v]

            path_potential = potential[k]
            for a in range(arc_count):
                on_arcs[a] = path_potential[heads[a]] - path_potential[tails[a]]
            _update_flow(flow[k], anchor_flow[k], share[k], usable[k], on_arcs, flow_step, blend)
            _update_share(
                share[k],
                anchor_share[k],
                usable[k],
                extrapolated_x,
                on_arcs,
                total_share,
                share_step,
                blend,
            )

            excess[source] = extrapolated_y[v]
            excess[sink] = -extrapolated_y[v]
            for a in range(arc_count):
                if on_arcs[a] != 0:
                    excess[heads[a]] += on_arcs[a]
                    excess[tails[a]] -= on_arcs[a]
            _update_potential(path_potential, anchor_potential[k], excess, potential_step[k], blend)


# These loops are separate functions so that the compiler vectorises them.
@kernel
def _update_flow(
    flow: Singles,
    anchor_flow: Singles,
    share: Singles,
    usable: Singles,
    on_arcs: Singles,
    step_size: np.float32,
    blend: Blend,
) -> None:
    """f ← max(0, f + step · (potential difference - share)), for one path.

    `on_arcs` holds the potential differences on entry, and the extrapolated flow on return.
    """
    of_new, of_old, of_anchor = blend
    zero = np.float32(0)
    for a in range(len(flow)):
        new = flow[a] + step_size * (on_arcs[a] - share[a])
        new = usable[a] * (new if new > 0 else zero)
        on_arcs[a] = new + new - flow[a]
        new = of_new * new + of_old * flow[a] + of_anchor * anchor_flow[a]
        flow[a] = new if abs(new) > FLUSH_TO_ZERO else zero


@kernel
def _update_share(
    share: Singles,
    anchor_share: Singles,
    usable: Singles,
    extrapolated_x: Singles,
    extrapolated_flow: Singles,
    total_share: Singles,
    step_size: np.float32,
    blend: Blend,
) -> None:
    """s ← max(0, s + step · (f - x)), for one path. The new shares are added to `total_share`."""
    of_new, of_old, of_anchor = blend
    zero = np.float32(0)
    for a in range(len(share)):
        new = share[a] + step_size * (extrapolated_flow[a] - extrapolated_x[a])
        new = new if new > 0 else zero
        new = of_new * new + of_old * share[a] + of_anchor * anchor_share[a]
        new = usable[a] * (new if abs(new) > FLUSH_TO_ZERO else zero)
        share[a] = new
        total_share[a] += new


@kernel
def _update_potential(
    potential: Singles, anchor_potential: Singles, excess: Singles, step_size: Singles, blend: Blend
) -> None:
    """potential ← potential - step · excess, for one path. `excess` is cleared for the next."""
    of_new, of_old, of_anchor = blend
    for v in range(len(potential)):
        new = potential[v] - step_size[v] * excess[v]
        potential[v] = of_new * new + of_old * potential[v] + of_anchor * anchor_potential[v]
        excess[v] = 0
