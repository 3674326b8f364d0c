"""The vertex-cut inequalities of `best`, for a set of nodes W:

    y(W) ≥ 1    if G - W has more than |W| components,
    y(W) ≥ 2    if |W| ≥ 2 and more than 2(|W| - 1) of them are single nodes.

Each component needs two links into W, and a node that does not branch has only two. That gives the
first. If W has only one branch vertex, a single node has at most one link to it, and so needs one
to the other |W| - 1 nodes. That gives the second. A node with parallel links may have both to the
branch vertex, so it does not count as single.

The search for W is heuristic. It runs once, before any LP, since it depends only on the graph.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations, islice

import numpy as np

from survnet.formulations.branch_vertices import degrees
from survnet.graph.arrays import NO_NODE, Ints, adjacency, components
from survnet.graph.flows import FlowNetwork, flow_network, max_flow, sink_side, source_side
from survnet.mip.rows import Rows
from survnet.mip.search import Search
from survnet.problems.ecmbv.instance import EcmbvInstance
from survnet.runtime.deadline import time_is_up

# These limit the time of the search for W, at the price of a weaker bound.
MAX_CUT_SIZE = 8  # except for unions; a larger set seldom leaves more components than it has nodes
UNIONS_PER_NODE = 4  # all pairs would be quadratically many
TIME_SHARE = 0.2  # of the remaining time

VertexCut = frozenset[int]


def vertex_cut_rows(needs: dict[VertexCut, int], y: Ints, width: int) -> Rows:
    """y(W) ≥ needs[W] for each W, where `y` has the column of each y_v."""
    sums = [y[sorted(cut)] for cut in needs]
    return Rows.of_sums("separator", sums, width, lower=list(needs.values()))


def find_vertex_cuts(instance: EcmbvInstance, search: Search) -> dict[VertexCut, int]:
    """Sets W, and how many branch vertices each must contain."""
    needs: dict[VertexCut, int] = {}
    tried: set[VertexCut] = set()

    def consider(candidates: Iterator[VertexCut]) -> None:
        for cut in candidates:
            if search.done:
                return
            if cut in tried:
                continue
            tried.add(cut)
            count = _right_hand_side(instance, cut)
            if count > 0:
                needs[cut] = count

    with search.limited_to(TIME_SHARE * search.remaining):
        consider(_small_neighbourhoods(instance))
        consider(_minimum_vertex_cuts(instance))
        # Unions are tried only of sets that give no inequality by themselves.
        consider(_unions(tried - needs.keys()))
    return needs


def _right_hand_side(instance: EcmbvInstance, cut: VertexCut) -> int:
    """The right-hand side for W = `cut`: 0, 1 or 2."""
    ends = instance.ends
    in_cut = np.zeros(instance.n, bool)
    in_cut[list(cut)] = True
    touches_cut = in_cut[ends[:, 0]] | in_cut[ends[:, 1]]
    component = components(instance.n, ends[~touches_cut], NO_NODE)
    sizes = np.bincount(component[~in_cut])
    is_single = sizes[component[~in_cut]] == 1
    singles = np.count_nonzero(is_single & ~instance.has_parallel_links[~in_cut])
    if len(cut) > 1 and singles > 2 * (len(cut) - 1):
        return 2
    if np.count_nonzero(sizes) > len(cut):
        return 1
    return 0


def _small_neighbourhoods(instance: EcmbvInstance) -> Iterator[VertexCut]:
    start, neighbour, _ = adjacency(instance.n, instance.ends)
    for v in np.flatnonzero(degrees(instance.n, instance.ends) <= MAX_CUT_SIZE).tolist():
        yield frozenset(neighbour[start[v] : start[v + 1]].tolist())


def _minimum_vertex_cuts(instance: EcmbvInstance) -> Iterator[VertexCut]:
    """The two outermost minimum vertex cuts between each node and a node of highest degree."""
    network = _split_node_network(instance)
    target = int(degrees(instance.n, instance.ends).argmax())
    sink = 2 * target
    for v in range(instance.n):
        if time_is_up():
            return
        source = 2 * v + 1
        if v == target or max_flow(network, source, sink, MAX_CUT_SIZE + 1) > MAX_CUT_SIZE:
            continue
        for side in (source_side(network, source), ~sink_side(network, sink)):
            entered_but_not_left = side[0::2] & ~side[1::2]
            yield frozenset(np.flatnonzero(entered_but_not_left).tolist())


def _split_node_network(instance: EcmbvInstance) -> FlowNetwork:
    """Node v is an arc of capacity 1 from 2v to 2v + 1. Links get a capacity above any cut's."""
    nodes = np.arange(instance.n)
    u, v = instance.ends.T
    through_nodes = np.c_[2 * nodes, 2 * nodes + 1]
    forwards = np.c_[2 * u + 1, 2 * v]
    backwards = np.c_[2 * v + 1, 2 * u]
    arcs = np.vstack([through_nodes, forwards, backwards])
    capacity = np.full(len(arcs), MAX_CUT_SIZE + 1.0)
    capacity[: instance.n] = 1
    return flow_network(2 * instance.n, arcs, capacity, np.zeros(len(arcs)))


def _unions(cuts: set[VertexCut]) -> Iterator[VertexCut]:
    """For each node, a few unions of two cuts that hold it, the smallest cuts first."""
    cuts_at_node = defaultdict(list)
    for cut in sorted(cuts, key=lambda cut: (len(cut), sorted(cut))):
        for v in cut:
            cuts_at_node[v].append(cut)
    for overlapping in cuts_at_node.values():
        for one, other in islice(combinations(overlapping, 2), UNIONS_PER_NODE):
            yield one | other
