"""Dual ascent (Wong 1984) on the forward and backward cuts, and the reduced-cost test for arcs.

Each cut (10) or (11), or in 2rpcsn (16) or (17), has a dual variable u ≥ 0. The duals are feasible
if those of the cuts through each arc sum to at most its cost, and in 2rpcsn those of each customer
to at most its prize. Then

    objective ≥ Σ u - Σ p_v + Σ (reduced cost of a) x_a + Σ (reduced prize of v) (1 - y_v).
"""

import heapq
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from survnet.graph.arrays import Adjacency, Bools, Floats, Ints, adjacency
from survnet.mip.lp.result import LPResult
from survnet.mip.model import Model
from survnet.mip.rows import Rows
from survnet.mip.search import Search
from survnet.problems.snd.bounds.distances import arcs_at_nodes, distances_from
from survnet.problems.snd.instance import SndInstance
from survnet.problems.snd.model.layout import Layout
from survnet.runtime.deadline import time_is_up
from survnet.runtime.jit import inner_kernel, kernel
from survnet.tolerances import ROUNDING

# These limit time and memory on huge graphs. The bound is valid wherever the ascent stops.
MAX_STORED_NONZEROS = 4_000_000  # in the cuts that are stored for the LP
MAX_ARC_SCANS = 1_000_000_000
MAX_MARKS = 200_000_000  # bytes for the sets S, one for each path and node
MAX_CUT_ARCS = 50_000_000  # in the current cuts of all paths together

# Cuts with few arcs gain the most bound for the reduced cost that they use. A cut is raised if it
# is at most this factor larger than the smallest one, which saves most heap operations.
CUT_SIZE_TOLERANCE = 1.25
RAISES_PER_ROUNDING = 5000  # each raise makes two rounding errors, and ROUNDING covers 10,000


@dataclass(frozen=True)
class Ascent:
    """The lower bound with its reduced costs, and the cuts whose duals were raised."""

    proof: LPResult
    cuts: Rows


def dual_ascent(layout: Layout, model: Model) -> Ascent:
    """Raise the duals of these cuts, for sets S that contain the customer v but not the root:

        x(δ⁻(S)) ≥ y_v    (10), (16)
        x(δ⁺(S)) ≥ y_v    (11), (17), if v needs two paths

    Arcs that `model` has fixed at 0 are ignored. The duals are feasible after every step, so the
    bound is valid if time runs out.
    """
    instance = layout.instance
    arcs = slice(layout.first_node)
    paths = np.r_[2 * instance.customers, 2 * instance.protected + 1]
    paths = paths[: MAX_MARKS // instance.n]
    arc_slack = np.where(model.upper[arcs] > 0, model.cost[arcs], np.inf)
    prize_slack = instance.prize.copy() if instance.collects_prizes else np.full(instance.n, np.inf)
    graph = adjacency(instance.n, instance.ends)
    is_target = np.arange(instance.n) == instance.root
    dual_sum, raises, customer_of_cut, _, cut_starts, cut_arcs = ascend(
        graph, instance.ends, arc_slack, prize_slack, paths, is_target
    )

    # Rounding errors may have overcharged an arc or a prize by this fraction of its value.
    error = ROUNDING * max(1, raises / RAISES_PER_ROUNDING)
    bound = dual_sum * (1 - error) + instance.trivial_bound * (1 + error)
    reduced_cost = model.cost.copy()
    reduced_cost[arcs] = np.where(np.isfinite(arc_slack), arc_slack * (1 - error), 0)
    if instance.collects_prizes:
        reduced_cost[layout.y] = -prize_slack

    row = np.arange(len(customer_of_cut))
    shape = len(row), layout.width
    x_of_cut = sparse.csr_array((np.ones(len(cut_arcs)), cut_arcs, cut_starts), shape)
    minus_y = Rows.of_entries("", shape, [(row, layout.y[customer_of_cut], -1)]).matrix
    cuts = Rows.of("ascent", x_of_cut + minus_y, lower=0)
    return Ascent(LPResult(None, np.inf, bound, reduced_cost), cuts)


def apply_arc_test(instance: SndInstance, model: Model, proof: LPResult, search: Search) -> Model:
    """The arc test: fix x_ij = 0 if bound + d(r, i) + c̄_ij + d(j, nearest customer) > cutoff.

    Here c̄ is the reduced cost, and d the shortest distance under c̄. The test is valid because,
    in the orientation of a minimal network, each arc lies on a simple path from the root to a
    customer or back to the root. In 2econ, that path may also begin at a customer of requirement 2.
    """
    is_unfixed = model.upper[: 2 * instance.m] > 0
    links = np.flatnonzero(is_unfixed[::2] | is_unfixed[1::2])
    arcs = np.column_stack([2 * links, 2 * links + 1]).ravel()
    length = np.where(is_unfixed[arcs], proof.reduced_cost[arcs].clip(0), np.inf)
    ends = instance.ends[links]
    out, into = arcs_at_nodes(instance.n, ends)

    sources = np.array([instance.root])
    if not instance.nodes_fail:
        sources = np.r_[sources, instance.protected]
    sinks = instance.customers
    if len(instance.protected):
        sinks = np.r_[sinks, instance.root]
    to_tail = distances_from(out, length, sources)[ends.ravel()]
    from_head = distances_from(into, length, sinks)[ends[:, ::-1].ravel()]
    path_length = to_tail + length + from_head
    is_too_far = search.prunes(proof.bound + path_length * (1 - ROUNDING))
    return model.fixing(arcs[is_too_far], 0)


@kernel
def ascend(
    graph: Adjacency,
    ends: Ints,
    arc_slack: Floats,
    prize_slack: Floats,
    paths: Ints,
    is_target: Bools,
) -> tuple[float, int, Ints, Floats, Ints, Ints]:
    """Repeatedly raise the dual of a small cut, until an arc is saturated or the prize is used up.

    Path 2v leads to node v, and path 2v + 1 back from it. Each path has a set S that grows from v
    until it contains a target. The root is a target. The caller may also mark customers, which are
    targets for as long as their own sets still grow.

    Invariant: `arc_slack` and `prize_slack` are the slacks of the dual, and are nonnegative.
    Returns Σ u, the number of raises, and the cuts: their customers, values u, starts and arcs.
    """
    inside = np.zeros((len(paths), len(prize_slack)), np.bool_)
    last_cut = [np.empty(0, np.int64) for _ in paths]
    heap = [(0.0, k) for k in range(len(paths))]  # by the size of the last cut
    cut = np.empty(len(arc_slack) + 1, np.int64)
    # Each raise saturates an arc or finishes a path, so there are no more cuts than this.
    customer_of_cut = np.empty(len(arc_slack) + len(paths), np.int64)
    value_of_cut = np.empty(len(customer_of_cut))
    cut_starts = np.zeros(len(customer_of_cut) + 1, np.int64)
    cut_arcs = np.empty(MAX_STORED_NONZEROS, np.int64)
    dual_sum = 0.0
    raises = 0
    stored = 0
    arc_scans = 0
    arcs_held = 0
    while heap and arc_scans < MAX_ARC_SCANS and arcs_held < MAX_CUT_ARCS and not time_is_up():
        _, k = heapq.heappop(heap)
        v = paths[k] // 2
        size = _next_cut(graph, ends, arc_slack, inside[k], last_cut[k], paths[k], is_target, cut)
        arcs_held -= len(last_cut[k])
        if size <= 0 or prize_slack[v] <= 0:
            last_cut[k] = cut[:0].copy()
            is_target[v] = False
            continue
        arcs_held += size
        last_cut[k] = cut[:size].copy()
        arc_scans += size
        if heap and size > CUT_SIZE_TOLERANCE * heap[0][0]:
            heapq.heappush(heap, (float(size), k))
            continue

        u = prize_slack[v]
        for arc in cut[:size]:
            u = min(u, arc_slack[arc])
        for arc in cut[:size]:
            arc_slack[arc] -= u
        prize_slack[v] -= u
        dual_sum += u
        raises += 1

        first = cut_starts[stored]
        if first + size <= MAX_STORED_NONZEROS:
            for place in range(size):
                cut_arcs[first + place] = cut[place]
            customer_of_cut[stored] = v
            value_of_cut[stored] = u
            stored += 1
            cut_starts[stored] = first + size
        heapq.heappush(heap, (float(size), k))
    starts = cut_starts[: stored + 1]
    arcs = cut_arcs[: starts[stored]]
    return dual_sum, raises, customer_of_cut[:stored], value_of_cut[:stored], starts, arcs


@kernel
def _next_cut(
    graph: Adjacency,
    ends: Ints,
    arc_slack: Floats,
    inside: Bools,
    last_cut: Ints,
    path: int,
    is_target: Bools,
    cut: Ints,
) -> int:
    """Grow a path's set S along saturated arcs, and write δ⁻(S), or δ⁺(S) if backward, to `cut`.

    Returns the size of the cut, in which no arc is saturated, or -1 once S contains a target.
    """
    start, _, edge = graph
    customer = path // 2
    outer_side = path % 2  # the end of a cut's arc that is outside S: 0 its tail, 1 its head
    size = len(last_cut)
    for place in range(size):
        cut[place] = last_cut[place]
    scanned = 0
    joining = -1 if inside[customer] else customer
    while joining >= 0 or scanned < size:
        if joining >= 0 and joining != customer and is_target[joining]:
            return -1
        if joining >= 0:
            inside[joining] = True
            for slot in range(start[joining], start[joining + 1]):
                e = edge[slot]
                arc = 2 * e + 1 if ends[e, outer_side] == joining else 2 * e
                if arc_slack[arc] < np.inf:
                    cut[size] = arc
                    size += 1
            joining = -1
        else:
            arc = cut[scanned]
            outer = _end_of_arc(ends, arc, outer_side)
            if arc_slack[arc] <= 0 and not inside[outer]:
                joining = outer
            scanned += 1

    # Arcs that now have both ends in S leave the cut.
    kept = 0
    for arc in cut[:size]:
        if not inside[_end_of_arc(ends, arc, outer_side)]:
            cut[kept] = arc
            kept += 1
    return kept


@inner_kernel
def _end_of_arc(ends: Ints, arc: int, side: int) -> int:
    """An arc's tail (side 0) or head (side 1). An odd arc has its link's ends swapped."""
    return ends[arc // 2, (arc + side) % 2]
