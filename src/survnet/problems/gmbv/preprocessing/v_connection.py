"""The thesis's preprocessing (4.6.1): remove the nodes v for which G is not v-connected."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from survnet.graph.arrays import Bools, Floats, Ints, adjacency
from survnet.mip.branch_and_cut import branch_and_cut
from survnet.mip.model import Model
from survnet.mip.rows import Rows
from survnet.mip.search import Search, Settings
from survnet.problems.gmbv.instance import GmbvInstance
from survnet.problems.gmbv.preprocessing.backtracking import NO, UNKNOWN, YES, grow_tree_from
from survnet.problems.gmbv.preprocessing.reductions import require_connected, require_every_cluster
from survnet.runtime.deadline import time_is_up

# The limit on backtracking steps per cluster, in each pass over the undecided nodes. Without dead
# ends, one step is enough. The limits grow since the answers for easy nodes often settle the hard
# ones. The last pass takes about a second for a node, and its MILP several. The result is the same
# for any limits.
STEP_LIMITS = (2, 8, 32, 128, 512)
STARTS = 4  # in a pass; each goes first to the clusters at which the earlier ones failed


def drop_unconnected(instance: GmbvInstance, settings: Settings) -> GmbvInstance:
    """Remove each node v for which G is not v-connected: it is in no tree (Lemma 4.4.1).

    The thesis solves the MILP for each node. Here it is solved only where backtracking has not
    decided, since starting an engine takes far longer than most answers. Both tests are exact.
    """
    require_connected(instance)
    if instance.is_plain:  # Remark 2
        return instance
    graph = adjacency(instance.n, instance.ends)
    kept = np.ones(instance.n, bool)
    is_in_a_tree = np.zeros(instance.n, bool)
    dead_ends = np.ones(instance.k, np.int64)

    def backtrack(v: int, steps: int) -> tuple[int, Ints]:
        dead_ends[:] = dead_ends // 2 + 1  # those of other nodes say less about this one
        for _ in range(STARTS):
            answer, tree = grow_tree_from(v, graph, instance.cluster, kept, dead_ends, steps)
            if answer != UNKNOWN:
                break
        return answer, tree

    def test_undecided_nodes(is_v_connected: Callable[[int], tuple[int, Ints]]) -> None:
        for v in np.flatnonzero(kept & ~is_in_a_tree).tolist():
            if time_is_up():  # nodes that are undecided by then stay
                return
            if is_in_a_tree[v]:
                continue
            answer, tree = is_v_connected(v)
            if answer == YES:
                is_in_a_tree[tree] = True  # Remark 5
                is_in_a_tree[_substitutes(instance, tree)] = True
            elif answer == NO:
                kept[v] = False
                if not kept[instance.cluster == instance.cluster[v]].any():
                    require_every_cluster(instance, kept)

    for limit in STEP_LIMITS:
        test_undecided_nodes(partial(backtrack, steps=limit * instance.k))
    test_undecided_nodes(lambda v: _solve_v_flow(instance, v, kept, settings))
    return instance.keeping(kept)


def _substitutes(instance: GmbvInstance, tree: Ints) -> Ints:
    """The neighbours of a tree whose cluster's node is a leaf. Each can take that leaf's place."""
    is_chosen = np.zeros(instance.n, bool)
    is_chosen[tree] = True
    neighbours = instance.heads[is_chosen[instance.tails]]  # once for each link from the tree
    chosen_neighbours = neighbours[is_chosen[neighbours]]
    degree_in_cluster = np.bincount(instance.cluster[chosen_neighbours], minlength=instance.k)
    return neighbours[degree_in_cluster[instance.cluster[neighbours]] == 1]


def _solve_v_flow(
    instance: GmbvInstance, v: int, kept: Bools, settings: Settings
) -> tuple[int, Ints]:
    """Whether Min(v-flow) is feasible on the `kept` nodes, and its chosen nodes if so."""
    search = Search(replace(settings, gap=0.0), step=1.0)
    search.raise_bound(instance.k)  # every solution costs k, so the first ends the search
    branch_and_cut(v_flow_model(instance, v).fixing(np.flatnonzero(~kept), 0), search)
    if search.best is not None:
        return YES, search.best
    return NO if search.closed else UNKNOWN, np.empty(0, np.int64)


def v_flow_model(instance: GmbvInstance, v: int) -> Model:
    """Min(v-flow): send one unit from v to a sink t_i behind each cluster, through chosen nodes.

        minimise y(V)                                       (4.14)
        y_v = 1                                             (4.15)
        y(V_i) = 1                  for each cluster i      (4.16)
        x(δ⁺(u)) - x(δ⁻(u)) = k if u = v, else 0            (4.17), (4.18)
        x(δ⁻(t_i)) = 1              for each cluster i      (4.19)
        k y_u - x(δ⁻(u)) ≥ 0        for each node u         (4.20)
        0 ≤ x ≤ k, but at most 1 into a sink; y binary      (4.21), (4.22)

    The columns are y, x on the arcs of G, and x on the arcs into the sinks. A solution is the
    array of chosen nodes.
    """
    n, m, k = instance.n, instance.m, instance.k
    tails, heads = instance.tails, instance.heads
    nodes = np.arange(n)
    y = nodes
    x = n + np.arange(2 * m)
    x_to_sink = n + 2 * m + nodes
    width = 2 * n + 2 * m

    supply = np.where(nodes == v, k, 0)
    net_outflow = [(tails, x, 1), (nodes, x_to_sink, 1), (heads, x, -1)]
    rows = [
        Rows.of_entries("cluster", (k, width), [(instance.cluster, y, 1)], lower=1, upper=1),
        Rows.of_entries("flow", (n, width), net_outflow, lower=supply, upper=supply),
        Rows.of_entries("sink", (k, width), [(instance.cluster, x_to_sink, 1)], lower=1, upper=1),
        Rows.of_entries("used", (n, width), [(nodes, y, k), (heads, x, -1)], lower=0),
    ]

    def decode(point: Floats) -> tuple[Ints, float]:
        return np.flatnonzero(point[y] > 0.5), k

    is_y = np.arange(width) < n
    upper = np.ones(width)
    upper[x] = k
    model = Model(is_y.astype(float), np.zeros(width), upper, is_y, rows, decode)
    return model.fixing(y[v], 1)
