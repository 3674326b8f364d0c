"""Dual ascent (Wong 1984) on the forward and backward cuts, and the arc test that goes with it."""

import heapq
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from survnet.graph.arrays import Adjacency, Bools, Floats, Ints, adjacency
from survnet.mip.model import Model
from survnet.mip.priced_lp import Relaxation
from survnet.mip.rows import Rows
from survnet.mip.search import Search
from survnet.problems.snd.distances import arcs_at_nodes, distances_from
from survnet.problems.snd.instance import SndInstance
from survnet.problems.snd.layout import Layout
from survnet.runtime.deadline import time_is_up
from survnet.runtime.jit import kernel
from survnet.tolerances import ROUNDING

MOST_ENTRIES = 4_000_000  # of the cuts that are kept
MOST_WORK = 1_000_000_000
MOST_MARKS = 200_000_000  # a byte for each path and node
MOST_FRONTIER_ARCS = 50_000_000  # in the current cuts of all paths together
RAISES_PER_ROUNDING = 5000  # each may round an arc's cost and the sum; ROUNDING covers 10,000


@dataclass(frozen=True)
class Ascent:
    proof: Relaxation
    cuts: Rows


def dual_ascent(layout: Layout, model: Model) -> Ascent:
    """The duals are feasible after every step, so the proof holds if time runs out."""
    instance = layout.instance
    paths = np.r_[2 * instance.customers, 2 * instance.protected + 1][: MOST_MARKS // instance.n]
    reduced = model.cost.copy()
    arcs = np.where(model.upper[: layout.first_node] > 0, reduced[: layout.first_node], np.inf)
    budget = instance.prize.copy() if instance.collects_prizes else np.full(instance.n, np.inf)
    graph = adjacency(instance.n, instance.ends)
    raised, raises, owner, starts, entries = _ascend(
        graph, instance.ends, arcs, budget, paths, instance.root
    )
    # Rounding may have charged an arc or a prize too much, by this share of its own amount.
    error = ROUNDING * max(1, raises / RAISES_PER_ROUNDING)
    reduced[: layout.first_node] = np.where(np.isfinite(arcs), arcs * (1 - error), 0)
    if instance.collects_prizes:
        reduced[layout.node_columns] = -budget
    bound = raised * (1 - error) + instance.floor * (1 + error)
    shape = len(owner), layout.width
    sums = sparse.csr_array((np.ones(len(entries)), entries, starts), shape)
    terms = [(np.arange(len(owner)), layout.first_node + owner, -1)]
    cuts = Rows.of("ascent", sums + Rows.of_entries("", shape, terms).matrix, 0)
    return Ascent(Relaxation(None, np.inf, bound, reduced), cuts)


def without_far_arcs(
    instance: SndInstance, model: Model, proof: Relaxation, search: Search
) -> Model:
    """Fix the arcs whose cheapest way from the root to a customer lifts the bound too far.

    In the orientation of a minimal network, each arc lies on a simple path from the root to a
    customer or back to the root. In 2econ, that path may begin at a customer with two paths.
    """
    is_live = model.upper[: 2 * instance.m] > 0
    links = np.flatnonzero(is_live[::2] | is_live[1::2])
    ends, arcs = instance.ends[links], np.column_stack([2 * links, 2 * links + 1]).ravel()
    length = np.where(is_live[arcs], proof.reduced_cost[arcs].clip(0), np.inf)
    out, into = arcs_at_nodes(instance.n, ends)
    sources = np.r_[instance.root, instance.protected[: 0 if instance.nodes_fail else None]]
    goals = np.r_[instance.customers, [instance.root][: len(instance.protected)]].astype(np.int64)
    way = distances_from(out, length, sources)[ends.ravel()] + length
    way += distances_from(into, length, goals)[ends[:, ::-1].ravel()]
    return model.fixing(arcs[proof.bound + way * (1 - ROUNDING) > search.cutoff], 0)


@kernel
def _ascend(
    graph: Adjacency, ends: Ints, cost: Floats, budget: Floats, paths: Ints, root: int
) -> tuple[float, int, Ints, Ints, Ints]:
    """Path 2v leads to node v, and path 2v + 1 back from it. The smallest cut is raised first.

    `cost` and `budget` are used up. Returns the sum raised, in how many steps, and the cuts' nodes
    and arcs.
    """
    inside = np.zeros((len(paths), len(budget)), np.bool_)
    frontiers = [np.empty(0, np.int64) for _ in paths]
    heap = [(0.0, k) for k in range(len(paths))]
    arcs, entries = np.empty(len(cost) + 1, np.int64), np.empty(MOST_ENTRIES, np.int64)
    owner = np.empty(len(cost) + len(paths), np.int64)
    starts = np.zeros(len(owner) + 1, np.int64)
    raised, raises, count, work, held = 0.0, 0, 0, 0, 0
    while heap and work < MOST_WORK and held < MOST_FRONTIER_ARCS and not time_is_up():
        _, k = heapq.heappop(heap)
        v = paths[k] // 2
        size = _advance(graph, ends, cost, inside[k], frontiers[k], paths[k], root, arcs)
        held -= len(frontiers[k])
        if size <= 0 or budget[v] <= 0:
            frontiers[k] = arcs[:0].copy()
            continue
        held += size
        frontiers[k] = arcs[:size].copy()
        work += size + 20
        if heap and size > 1.25 * heap[0][0]:
            heapq.heappush(heap, (float(size), k))
            continue
        amount = budget[v]
        for arc in arcs[:size]:
            amount = min(amount, cost[arc])
        for arc in arcs[:size]:
            cost[arc] -= amount
        budget[v] -= amount
        raised += amount
        raises += 1
        if starts[count] + size <= MOST_ENTRIES:
            for place in range(size):
                entries[starts[count] + place] = arcs[place]
            owner[count], starts[count + 1] = v, starts[count] + size
            count += 1
        heapq.heappush(heap, (float(size), k))
    return raised, raises, owner[:count], starts[: count + 1], entries[: starts[count]]


@kernel
def _advance(
    graph: Adjacency,
    ends: Ints,
    cost: Floats,
    inside: Bools,
    frontier: Ints,
    path: int,
    root: int,
    arcs: Ints,
) -> int:
    """Grow a set over its free arcs, and write its cut into `arcs`. -1 once it holds the root."""
    start, _, edge = graph
    flip, size, done = path % 2, len(frontier), 0
    for k in range(size):
        arcs[k] = frontier[k]
    joining = -1 if inside[path // 2] else path // 2
    while joining >= 0 or done < size:
        if joining == root:
            return -1
        if joining >= 0:
            inside[joining] = True
            for slot in range(start[joining], start[joining + 1]):
                arcs[size] = (2 * edge[slot] + (ends[edge[slot], 0] == joining)) ^ flip
                size += cost[arcs[size]] < np.inf
            joining = -1
        else:
            outer = ends[arcs[done] // 2, (arcs[done] ^ flip) % 2]
            if cost[arcs[done]] <= 0 and not inside[outer]:
                joining = outer
            done += 1
    kept = 0
    for arc in arcs[:size]:
        arcs[kept] = arc
        kept += not inside[ends[arc // 2, (arc ^ flip) % 2]]
    return kept
