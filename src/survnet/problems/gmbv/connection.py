"""The thesis's preprocessing (4.6.1): a flow MILP says whether the graph is v-connected."""

from dataclasses import replace

import numpy as np

from survnet.graph.arrays import Floats, Ints
from survnet.mip.branch_and_cut import branch_and_cut
from survnet.mip.model import Model
from survnet.mip.rows import Rows
from survnet.mip.search import Search, Settings
from survnet.problems.gmbv.instance import GmbvInstance
from survnet.problems.gmbv.preprocessing import require_connected, require_every_cluster
from survnet.runtime.deadline import time_is_up


def drop_unconnected(instance: GmbvInstance, settings: Settings) -> GmbvInstance:
    require_connected(instance)
    if instance.n == instance.k:
        return instance
    alive, known = np.ones(instance.n, bool), np.zeros(instance.n, bool)
    for v in range(instance.n):
        if time_is_up():  # nodes that are undecided by then stay
            break
        if known[v]:
            continue
        search = Search(replace(settings, gap=0.0), step=1.0)
        search.raise_bound(instance.k)
        branch_and_cut(_flow_model(instance, v).fixing(np.flatnonzero(~alive), 0), search)
        if search.best is not None:
            known[search.best] = True  # Remark 5
        elif search.closed:
            alive[v] = False
            require_every_cluster(instance, alive)
    return instance.keeping(alive)


def _flow_model(instance: GmbvInstance, source: int) -> Model:
    """(4.14) to (4.22). The columns are y, each arc's flow, and each node's flow to its sink."""
    n, k, nodes = instance.n, instance.k, np.arange(instance.n)
    tails, heads = instance.ends.ravel(), instance.ends[:, ::-1].ravel()
    arcs = n + np.arange(len(tails))
    sunk, width = n + len(arcs) + nodes, 2 * n + len(arcs)
    supply = k * (nodes == source)
    balance = [(tails, arcs, 1), (heads, arcs, -1), (nodes, sunk, 1)]
    rows = [
        Rows.of_entries("cluster", (k, width), [(instance.cluster, nodes, 1)], 1, 1),
        Rows.of_entries("flow", (n, width), balance, supply, supply),
        Rows.of_entries("sink", (k, width), [(instance.cluster, sunk, 1)], 1, 1),
        Rows.of_entries("used", (n, width), [(nodes, nodes, k), (heads, arcs, -1)], lower=0),
    ]

    def decode(point: Floats) -> tuple[Ints, float]:
        return np.flatnonzero(point[:n] > 0.5), k

    is_node, upper = np.arange(width) < n, np.ones(width)
    upper[arcs] = k
    return Model(is_node * 1.0, np.zeros(width), upper, is_node, rows, decode).fixing(source, 1)
