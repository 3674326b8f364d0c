"""The vertex-cut inequalities of `best`, for a set of nodes W:

    y(W) ≥ 1    if G - W has more than |W| components,
    y(W) ≥ 2    if |W| ≥ 2 and more than 2(|W| - 1) of them are single nodes.

Each component needs two links into W, and a node that does not branch has only two. That gives the
first. If W has only one branch vertex, a single node has at most one link to it, and so needs one
to the other |W| - 1 nodes. That gives the second. A node with parallel links may have both to the
branch vertex, so it does not count as single.

The sets W that are tried are the neighbourhoods of nodes of low degree. They depend only on the
graph, so they are found once, before any LP.
"""

import numpy as np

from survnet.formulations.branch_vertices import degrees
from survnet.graph.arrays import NO_NODE, Ints, adjacency, components
from survnet.mip.rows import Rows
from survnet.mip.search import Search
from survnet.problems.ecmbv.instance import EcmbvInstance

# These limit the time of the search for W, at the price of a weaker bound.
MAX_CUT_SIZE = 8  # a larger set seldom leaves more components than it has nodes
TIME_SHARE = 0.2  # of the remaining time

VertexCut = frozenset[int]


def vertex_cut_rows(needs: dict[VertexCut, int], y: Ints, width: int) -> Rows:
    """y(W) ≥ needs[W] for each W, where `y` has the column of each y_v."""
    sums = [y[sorted(cut)] for cut in needs]
    return Rows.of_sums("separator", sums, width, lower=list(needs.values()))


def find_vertex_cuts(instance: EcmbvInstance, search: Search) -> dict[VertexCut, int]:
    """Sets W, and how many branch vertices each must contain."""
    start, neighbour, _ = adjacency(instance.n, instance.ends)
    tried: dict[VertexCut, int] = {}
    with search.limited_to(TIME_SHARE * search.remaining):
        for v in np.flatnonzero(degrees(instance.n, instance.ends) <= MAX_CUT_SIZE).tolist():
            if search.done:
                break
            cut = frozenset(neighbour[start[v] : start[v + 1]].tolist())
            if cut not in tried:
                tried[cut] = _right_hand_side(instance, cut)
    return {cut: count for cut, count in tried.items() if count > 0}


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
