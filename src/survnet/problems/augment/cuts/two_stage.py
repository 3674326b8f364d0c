"""The separation of section 3.1 of Ljubić (2010): first (5), and then (3).

Both stages take multiple disjoint cuts: the links of a violated cut are given the weight 1, and
the next minimum cut is sought.
"""

import numpy as np

from survnet.graph.arrays import NO_NODE, Floats, Ints
from survnet.graph.cuts import is_crossing
from survnet.graph.flows import min_cut
from survnet.mip.rows import Rows
from survnet.problems.augment.cuts.rows import (
    MAX_FLOW_WORK,
    MAX_LINKS_SCANNED,
    Partition,
    bridge_rows,
    partition_rows,
)
from survnet.problems.augment.instance import AugmentInstance
from survnet.problems.augment.tree import BlockCutTree, is_connected, joins_by_node
from survnet.runtime.deadline import checkpoint
from survnet.runtime.jit import kernel
from survnet.tolerances import SUPPORT, VIOLATION


def two_stage_cuts(
    instance: AugmentInstance,
    x: Floats,
    unfixed_columns: Ints,
    edge_connectivity: bool = True,
    cut_vertices: bool = True,
) -> list[Rows]:
    """Separate (5) and, if none is violated, (3). Exact, unless a flag leaves one out."""
    # (5) does not hold in a forest, where a node within a block is a leaf that needs no link.
    if edge_connectivity and is_connected(instance.tree):
        rows = edge_connectivity_cuts(instance, x, unfixed_columns)
        if len(rows) > 0:
            return [rows]
    return [cut_vertex_cuts(instance, x, unfixed_columns)] if cut_vertices else []


def edge_connectivity_cuts(instance: AugmentInstance, x: Floats, unfixed_columns: Ints) -> Rows:
    """Separate (5): x(δ_A(W)) ≥ 1 for each set W that only one tree edge leaves.

    Exact. There is one such cut for each tree edge, so all are evaluated without a flow.
    """
    support = np.flatnonzero(x > SUPPORT)
    subtree_roots = _violated_bridges(instance.tree, instance.ends[support], x[support])
    return bridge_rows(instance, subtree_roots, unfixed_columns)


def cut_vertex_cuts(instance: AugmentInstance, x: Floats, unfixed_columns: Ints) -> Rows:
    """Separate (3): x(δ_{A−v}(W)) ≥ 1 for each cut vertex v and union W of its cut-components.

    Exact, by minimum cuts in the support with each cut-component shrunk to a node.
    """
    support = np.flatnonzero(x > SUPPORT)
    cuts = _violated_cuts(instance.tree, instance.ends[support], x[support])
    return partition_rows("cut_vertex", instance, cuts, unfixed_columns)


@kernel
def _violated_bridges(tree: BlockCutTree, ends: Ints, x: Floats) -> Ints:
    """The lower ends of tree edges with disjoint violated cuts (5), the most violated first.

    cut_weight[v] is always the weight of the links that cross the tree edge above v.
    """
    size = len(tree.parent)
    cut_weight = np.where(tree.parent >= 0, 0.0, np.inf)
    weight = x.copy()
    for link in range(len(ends)):
        _add_along_path(tree, ends[link, 0], ends[link, 1], weight[link], cut_weight)
    found = np.empty(size, np.int64)
    count = 0
    while cut_weight.min() < 1 - VIOLATION and count * (size + len(ends)) <= MAX_LINKS_SCANNED:
        checkpoint()
        v = cut_weight.argmin()
        found[count] = v
        count += 1
        cut_weight[v] = np.inf  # it would stay violated if no link of the support crosses it
        for link in range(len(ends)):
            a, b = ends[link, 0], ends[link, 1]
            a_is_below = v <= a < tree.stop[v]
            b_is_below = v <= b < tree.stop[v]
            if a_is_below != b_is_below:
                _add_along_path(tree, a, b, 1 - weight[link], cut_weight)
                weight[link] = 1
    return found[:count]


@kernel
def _add_along_path(tree: BlockCutTree, a: int, b: int, amount: float, cut_weight: Floats) -> None:
    """Add `amount` at each edge of the tree path a-b, climbing from both ends till they meet."""
    checkpoint()
    for v, other in ((a, b), (b, a)):
        while not v <= other < tree.stop[v]:
            cut_weight[v] += amount
            v = tree.parent[v]


@kernel
def _violated_cuts(tree: BlockCutTree, ends: Ints, x: Floats) -> list[Partition]:
    """Disjoint violated cuts (3) at each cut vertex, as bipartitions of its cut-components.

    The links of each cut that is found get the weight 1, so no later cut at that node holds one.
    """
    start, joined, link = joins_by_node(tree, ends)
    found = [(0, start) for _ in range(0)]  # an empty list whose type numba can tell
    work = 0
    for v in range(len(tree.parent)):
        components = tree.start[v + 1] - tree.start[v]
        # The graph on v's cut-components, with room for one more edge for each cut.
        edge_count = start[v + 1] - start[v]
        edges = np.zeros((edge_count + components, 2), np.int64)
        weight = np.ones(edge_count + components)
        for edge in range(edge_count):
            join = start[v] + edge
            edges[edge, 0], edges[edge, 1] = joined[join, 0], joined[join, 1]
            weight[edge] = x[link[join]]
        for _ in range(components - 1):
            if len(found) > 0 and work > MAX_FLOW_WORK:
                return found
            work += components * (components + edge_count)
            side, _ = min_cut(components, edges[:edge_count], weight[:edge_count], 1 - VIOLATION)
            if not side.any():
                break
            found.append((v, side.astype(np.int64)))
            for edge in range(edge_count):
                if is_crossing(side, edges[edge, 0], edges[edge, 1], NO_NODE):
                    weight[edge] = 1
            # The cut may hold no link of the support, so an extra edge from node 0 saturates it.
            edges[edge_count, 1] = side.argmax()
            edge_count += 1
    return found
