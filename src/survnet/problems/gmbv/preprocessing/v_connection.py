"""The thesis's preprocessing (4.6.1): a flow MILP says whether the graph is v-connected."""

from dataclasses import replace

import numpy as np

from survnet.graph.arrays import Floats, Ints
from survnet.mip.branch_and_cut import branch_and_cut
from survnet.mip.model import Model
from survnet.mip.rows import Rows
from survnet.mip.search import Search, Settings
from survnet.problems.gmbv.instance import GmbvInstance
from survnet.problems.gmbv.preprocessing.reductions import require_connected, require_every_cluster
from survnet.runtime.deadline import time_is_up


def drop_unconnected(instance: GmbvInstance, settings: Settings) -> GmbvInstance:
    """Remove each node v for which G is not v-connected: it is in no tree (Lemma 4.4.1)."""
    require_connected(instance)
    if instance.is_plain:  # Remark 2
        return instance
    kept = np.ones(instance.n, bool)
    is_in_a_tree = np.zeros(instance.n, bool)
    for v in range(instance.n):
        if time_is_up():  # nodes that are undecided by then stay
            break
        if is_in_a_tree[v]:
            continue
        search = Search(replace(settings, gap=0.0), step=1.0)
        search.raise_bound(instance.k)  # every solution costs k, so the first ends the search
        branch_and_cut(v_flow_model(instance, v).fixing(np.flatnonzero(~kept), 0), search)
        if search.best is not None:
            is_in_a_tree[search.best] = True  # Remark 5
        elif search.closed:
            kept[v] = False
            require_every_cluster(instance, kept)
    return instance.keeping(kept)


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
