"""Metric inequalities (6) and (7). They hold for networks whose links all lie on short rings."""

from typing import Any

import numpy as np

from survnet.graph.arrays import Floats, Ints
from survnet.problems.rings.cuts.rows import MIN_COEFFICIENT, DenseRows, may_share_a_ring
from survnet.runtime.deadline import checkpoint, time_is_up
from survnet.runtime.jit import inner_kernel, kernel
from survnet.tolerances import DEEP_VIOLATION, FEASIBILITY, SUPPORT, is_gain

MAX_PATHS_PER_NODE = 3  # a guard on the augmentations of one flow; stopping early only loses cuts


@kernel
def metric_inequalities(
    n: int, ends: Ints, length: Floats, distance: Floats, limit: float, x: Floats, max_rows: int
) -> DenseRows:
    """Separate Σ v_f x_f ≥ x_e, summed over f ≠ e, with v_f from node potentials α by (7).

    Inequality (6). A heuristic, with at most one row for each link e. A link that can share no
    short ring with e gets v_f = 0, which the paper's row does not have.
    """
    support: Any = np.flatnonzero(x > SUPPORT)
    rows = np.empty((min(len(support), max_rows), len(ends)))
    count = 0
    potential = np.empty(n)
    for e in support:
        if count == max_rows or time_is_up():
            break
        if not _find_potentials(ends, length, limit, x, support, e, potential):
            continue
        excess = potential[ends[e, 1]] - (limit - length[e])
        for f in range(len(ends)):
            v_f = _coefficient(potential, ends, length, f, excess)
            if v_f > 0 and may_share_a_ring(ends, length, distance, limit, e, f):
                rows[count, f] = max(v_f, MIN_COEFFICIENT)
            else:
                rows[count, f] = 0
        rows[count, e] = -1
        count += 1
    return rows[:count], np.zeros(count)


@inner_kernel
def _coefficient(potential: Floats, ends: Ints, length: Floats, f: int, excess: float) -> float:
    """(7): v_f = min(1, max(0, (|α_l - α_k| - d_f) / excess)) for the link f = {k, l}.

    For the row of e = {i, j}, the `excess` is α_i - α_j + d_e - K, which must be positive.
    """
    difference = abs(potential[ends[f, 0]] - potential[ends[f, 1]])
    return float(min(1.0, max(0.0, (difference - length[f]) / excess)))


@kernel
def _find_potentials(
    ends: Ints, length: Floats, limit: float, x: Floats, support: Ints, e: int, potential: Floats
) -> bool:
    """Whether a violated row for e was found. If so, `potential` is its α, with 0 at the source.

    A flow of x_e is routed around e by successive shortest paths, with capacities x and costs d.
    The residual distances before each augmentation are tried as α, and the best are kept.
    """
    n = len(potential)
    source, sink = ends[e, 0], ends[e, 1]
    longest_path = limit - length[e]
    flow = np.zeros(len(x))  # positive from a link's first end to its second
    distance = np.empty(n)
    last_link = np.empty(n, np.int64)
    trial = np.empty(n)
    sent = 0.0
    min_left_side = x[e] - DEEP_VIOLATION
    found = False
    for _ in range(MAX_PATHS_PER_NODE * n):
        _residual_distances(ends, length, x, support, flow, e, distance, last_link)
        is_cut_off = distance[sink] == np.inf
        # With no path left, any potential well above K will do for the sink's side.
        at_sink = 2 * limit + 1 if is_cut_off else distance[sink]
        # The excess divides the row, so one near zero would magnify rounding errors.
        if at_sink > longest_path + FEASIBILITY * limit:
            excess = at_sink - longest_path
            for node in range(n):
                trial[node] = min(distance[node], at_sink)
            left_side = 0.0
            for f in support:
                if f != e:
                    left_side += _coefficient(trial, ends, length, f, excess) * x[f]
            if left_side < min_left_side:
                min_left_side = left_side
                found = True
                for node in range(n):
                    potential[node] = trial[node]
        if is_cut_off or sent >= x[e] - SUPPORT or not _is_path(ends, last_link, source, sink):
            break
        sent += _augment(ends, x, flow, last_link, source, sink, x[e] - sent)
    return found


@inner_kernel
def _other_end(ends: Ints, f: int, node: int) -> int:
    return int(ends[f, 1] if ends[f, 0] == node else ends[f, 0])


@inner_kernel
def _is_path(ends: Ints, last_link: Ints, source: int, sink: int) -> bool:
    """Whether `last_link` leads back to the source. Flows that count as zero can leave a cycle."""
    node = sink
    for _ in range(len(last_link)):
        if node == source:
            return True
        node = _other_end(ends, last_link[node], node)
    return False


@inner_kernel
def _augment(
    ends: Ints, x: Floats, flow: Floats, last_link: Ints, source: int, sink: int, wanted: float
) -> float:
    """Send as much of `wanted` as the path takes at its present length, and return that amount."""
    amount = wanted
    node = sink
    while node != source:
        f = last_link[node]
        flow_ahead = flow[f] if ends[f, 1] == node else -flow[f]
        cancels_flow = flow_ahead < -SUPPORT
        amount = min(amount, -flow_ahead if cancels_flow else x[f] - flow_ahead)
        node = _other_end(ends, f, node)
    node = sink
    while node != source:
        f = last_link[node]
        flow[f] += amount if ends[f, 1] == node else -amount
        node = _other_end(ends, f, node)
    return amount


@inner_kernel
def _residual_distances(
    ends: Ints,
    length: Floats,
    x: Floats,
    support: Ints,
    flow: Floats,
    e: int,
    distance: Floats,
    last_link: Ints,
) -> None:
    """Bellman and Ford's shortest paths from the first end of e, in the residual graph without e.

    A link counts as -d_f in the direction that cancels its flow.
    """
    distance[:] = np.inf
    distance[ends[e, 0]] = 0.0
    total_length = 0.0  # bounds the terms of any path, whose sum may cancel to zero
    for f in support:
        total_length += length[f]
    for sweep in range(len(distance)):
        checkpoint()
        changed = False
        backwards = sweep % 2 == 0  # alternating, so that paths grow quickly in either link order
        for place in range(len(support)):
            f = support[len(support) - 1 - place if backwards else place]
            if f == e:
                continue
            for side in range(2):
                tail, head = ends[f, side], ends[f, 1 - side]
                flow_ahead = flow[f] if side == 0 else -flow[f]
                has_room = flow_ahead < x[f] - SUPPORT / 2
                farther = distance[tail] + (-length[f] if flow_ahead < -SUPPORT else length[f])
                if has_room and is_gain(distance[head] - farther, total_length):
                    distance[head] = farther
                    last_link[head] = f
                    changed = True
        if not changed:
            return
