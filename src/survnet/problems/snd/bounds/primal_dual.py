"""A first-order method for the LP behind the path bound:

    min Σ c_a x_a - Σ p_v y_v                                      multiplier
    (2)  inflow - outflow of path k = y_v at its sink, -y_v at its source    potential
    (4)  f_ka ≤ x_a                                                share
    (5)  x_vw + x_wv ≤ 1                                           toll

It is the primal-dual hybrid gradient method (PDHG) with the diagonal step sizes of Pock and
Chambolle (2011), Halpern's anchoring and restarts. The lower bound is valid however inexact the
result is, so the matrices are in single precision.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from survnet.graph.arrays import Bools, Floats, Ints
from survnet.runtime.deadline import time_is_up
from survnet.runtime.jit import inner_kernel, kernel
from survnet.runtime.phases import Progress, first_part, next_part, part_count, run_in_parts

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


class _Iterate(NamedTuple):
    flow: Singles
    x: Floats
    y: Floats
    share: Singles
    toll: Floats
    potential: Singles


class _Shared(NamedTuple):
    """What the threads pass to each other.

    Attributes:
        total_share: For each thread, Σ_k share[k] over its paths.
        is_stopped: One flag, which is set when the time is up.
    """

    total_share: Singles
    extrapolated_x: Singles
    extrapolated_y: Floats
    is_stopped: Bools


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
    number of entries in the variable's column or row.
    """
    now = _Iterate(flow, x, y, share, toll, potential)
    anchor = _Iterate(*(values.copy() for values in now))
    parts = part_count(_steps, flow.size)
    total_share = np.zeros((parts, len(arcs)), np.float32)
    total_share[0] = share.sum(axis=0)
    shared = _Shared(total_share, total_share[0].copy(), y.copy(), np.zeros(1, bool))
    step_sizes = _step_sizes(ends, usable, len(y), weight)
    lp = arcs, ends, paths, usable, cost, prize
    run_in_parts(_steps, parts, *lp, now, anchor, shared, *step_sizes, weight, steps)


@kernel
def _step_sizes(
    ends: NDArray[np.uint32], usable: Singles, n: int, weight: float
) -> tuple[Floats, Singles]:
    """Those of x and of the potentials."""
    rows_of_x = np.ones(usable.shape[1])
    potential_step = np.ones((len(usable), n), np.float32)
    for k in range(len(usable)):
        for a in range(len(rows_of_x)):
            rows_of_x[a] += usable[k, a]
            potential_step[k, ends[0, a]] += usable[k, a]
            potential_step[k, ends[1, a]] += usable[k, a]
        for v in range(n):
            potential_step[k, v] = weight / potential_step[k, v]
    return 1 / (rows_of_x * weight), potential_step


@kernel
def _steps(
    progress: Progress,
    own_part: int,
    arcs: Ints,
    ends: NDArray[np.uint32],
    paths: Ints,
    usable: Singles,
    cost: Floats,
    prize: Floats,
    now: _Iterate,
    anchor: _Iterate,
    shared: _Shared,
    x_step: Floats,
    potential_step: Singles,
    weight: float,
    steps: int,
) -> None:
    """In each step, one thread updates x, the tolls and y, and then all share the paths."""
    parts = len(shared.total_share)
    tails, heads = ends[0], ends[1]
    flow_step = np.float32(1 / (3 * weight))  # f_ka is in two rows (2) and one row (4)
    share_step = np.float32(weight / 2)  # a row (4) has two entries
    on_arcs = np.empty(len(arcs), np.float32)  # one path's potential differences, then its flow
    overload = np.empty(len(now.toll))  # the violation of (5)
    excess = np.zeros(len(now.y), np.float32)  # the violation of (2)
    profit = np.empty(len(now.y))  # minus the reduced cost of y
    for step in range(steps):
        # Halpern's iteration averages the extrapolated point with the anchor, the first iterate.
        if step < steps - 1:
            of_anchor = 1 / (step + 2)
            of_new = 2 - 2 * of_anchor
            of_old = of_anchor - 1
        else:  # the last step is a plain PDHG step, so that the variables end within their bounds
            of_new, of_old, of_anchor = 1.0, 0.0, 0.0
        exact_blend = of_new, of_old, of_anchor
        blend = np.float32(of_new), np.float32(of_old), np.float32(of_anchor)

        part = first_part(progress, 2 * step, own_part)
        while part >= 0:
            if part == 0 and time_is_up():
                shared.is_stopped[0] = True
            elif part == 0:
                _update_arcs(arcs, cost, now, anchor, shared, x_step, weight, exact_blend, overload)
                _update_y(paths, prize, now, anchor, shared, weight, exact_blend, profit)
            part = next_part(progress, 2 * step, part)
        if shared.is_stopped[0]:
            return

        part = first_part(progress, 2 * step + 1, own_part)
        while part >= 0:
            total_share = shared.total_share[part]
            total_share[:] = 0
            for k in range(part, len(paths), parts):
                v, source, sink = paths[k, 0], paths[k, 1], paths[k, 2]
                share, potential = now.share[k], now.potential[k]
                for a in range(len(arcs)):
                    on_arcs[a] = potential[heads[a]] - potential[tails[a]]
                _update_flow(
                    now.flow[k], anchor.flow[k], share, usable[k], on_arcs, flow_step, blend
                )
                _update_share(
                    share,
                    anchor.share[k],
                    usable[k],
                    shared.extrapolated_x,
                    on_arcs,
                    total_share,
                    share_step,
                    blend,
                )

                excess[source] = shared.extrapolated_y[v]
                excess[sink] = -shared.extrapolated_y[v]
                for a in range(len(arcs)):
                    if on_arcs[a] != 0:
                        excess[heads[a]] += on_arcs[a]
                        excess[tails[a]] -= on_arcs[a]
                _update_potential(potential, anchor.potential[k], excess, potential_step[k], blend)
            part = next_part(progress, 2 * step + 1, part)


@inner_kernel
def _update_arcs(
    arcs: Ints,
    cost: Floats,
    now: _Iterate,
    anchor: _Iterate,
    shared: _Shared,
    x_step: Floats,
    weight: float,
    blend: tuple[float, float, float],
    overload: Floats,
) -> None:
    """x ← clip(x - step · (c + toll - Σ_k share[k]), 0, 1), and then the tolls."""
    of_new, of_old, of_anchor = blend
    x, toll, total_share = now.x, now.toll, shared.total_share[0]
    for part in range(1, len(shared.total_share)):
        for a in range(len(arcs)):
            total_share[a] += shared.total_share[part, a]
    overload[:] = -1.0
    for a in range(len(arcs)):
        arc = arcs[a]
        e = arc // 2
        new = min(1.0, max(0.0, x[arc] - x_step[a] * (cost[arc] + toll[e] - total_share[a])))
        shared.extrapolated_x[a] = 2 * new - x[arc]
        overload[e] += shared.extrapolated_x[a]
        x[arc] = of_new * new + of_old * x[arc] + of_anchor * anchor.x[arc]
    for e in range(len(toll)):
        new = max(0.0, toll[e] + weight / 2 * overload[e])
        toll[e] = of_new * new + of_old * toll[e] + of_anchor * anchor.toll[e]


@inner_kernel
def _update_y(
    paths: Ints,
    prize: Floats,
    now: _Iterate,
    anchor: _Iterate,
    shared: _Shared,
    weight: float,
    blend: tuple[float, float, float],
    profit: Floats,
) -> None:
    """y ← clip(y + step · (p - the potential differences of the customer's paths), 0, 1)."""
    of_new, of_old, of_anchor = blend
    y = now.y
    for k in range(len(paths)):
        profit[paths[k, 0]] = prize[paths[k, 0]]
    for k in range(len(paths)):
        profit[paths[k, 0]] -= now.potential[k, paths[k, 2]] - now.potential[k, paths[k, 1]]
    for k in range(len(paths)):
        v = paths[k, 0]
        if paths[k, 2] == v:  # once for each customer, at its forward path
            new = min(1.0, max(0.0, y[v] + profit[v] / (4 * weight)))
            shared.extrapolated_y[v] = 2 * new - y[v]
            y[v] = of_new * new + of_old * y[v] + of_anchor * anchor.y[v]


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
