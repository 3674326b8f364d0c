"""An LP bound for large clustered graphs: the arborescence of `model.sat`, with cycles allowed."""

import numpy as np

from survnet.formulations.branch_vertices import degrees
from survnet.graph.arrays import Floats, Ints
from survnet.mip.lp.first_order import FirstOrderLP
from survnet.mip.lp.pdhg import PrimalDual
from survnet.mip.model import Model
from survnet.mip.rows import Rows
from survnet.mip.search import Search
from survnet.problems.gmbv.instance import GmbvInstance
from survnet.problems.gmbv.model.rooting import rooting

ITERATIONS = 200  # in one round, after which the method restarts
LP_ROUNDS = 30  # at 8,000 nodes, 50 more raised the bound by 0.1


def raise_to_lp_bound(instance: GmbvInstance, search: Search) -> None:
    """Solve `relaxed_model` by the first-order method. Its inexact multipliers give safe bounds."""
    model = relaxed_model(instance)
    lp = FirstOrderLP.of(model, model.live_columns())
    method = PrimalDual(search.statistics)
    for _ in range(LP_ROUNDS):
        if search.done:
            return
        lp = lp.iterated(method, ITERATIONS)
        search.raise_bound(lp.bound()[0])


def relaxed_model(instance: GmbvInstance) -> Model:
    """Minimise z(V), over columns from 0 to 1, subject to

        y(V_i) = 1                       for each cluster i,
        r(V) = 1,
        x(δ⁻(v)) + r_v = y_v             for each node v,
        x_uv + x_vu ≤ y_u                for each end u of each link,
        x_vw ≤ z_v + p_vw                for each arc from a node v of degree three or more,
        p(δ⁺(v)) + z_v ≤ y_v + r_v       for each such node.

    Every tree is a point: p_vw is x_vw if v does not branch, and 0 if it does. The last two rows
    imply x(H) ≤ y_v + r_v + (|H| - 1) z_v for every H ⊆ δ⁺(v), so nothing is left to separate.
    """
    n, k = instance.n, instance.k
    directions = rooting(instance)
    tails, heads = instance.tails, instance.heads
    arcs = np.flatnonzero(directions.usable)
    may_branch = degrees(n, instance.ends) > 2
    forks = np.flatnonzero(may_branch[tails[arcs]])  # places in `arcs`
    fork_tails = tails[arcs[forks]]
    nodes = np.arange(n)
    y, r, z = nodes, n + nodes, 2 * n + nodes
    x = 3 * n + np.arange(len(arcs))
    p = 3 * n + len(x) + np.arange(len(forks))
    width = 3 * n + len(x) + len(p)

    # One row for the tail of each usable arc. At other ends, the parent row implies it.
    row_of_arc = directions.usable.cumsum() - 1
    reverse = arcs ^ 1  # 2e and 2e + 1 differ in their last bit
    two_way = directions.usable[reverse]
    link = [
        (row_of_arc[arcs], x, 1),
        (row_of_arc[reverse[two_way]], x[two_way], 1),
        (row_of_arc[arcs], y[tails[arcs]], -1),
    ]
    parent = [(heads[arcs], x, 1), (nodes, r, 1), (nodes, y, -1)]
    each = np.arange(len(forks))
    child = [(each, x[forks], 1), (each, z[fork_tails], -1), (each, p, -1)]
    junctions = np.flatnonzero(may_branch)
    row_of_junction = may_branch.cumsum() - 1
    switch = [
        (row_of_junction[fork_tails], p, 1),
        (row_of_junction[junctions], z[junctions], 1),
        (row_of_junction[junctions], y[junctions], -1),
        (row_of_junction[junctions], r[junctions], -1),
    ]
    rows = [
        Rows.of_entries("cluster", (k, width), [(instance.cluster, y, 1)], lower=1, upper=1),
        Rows.of_entries("root", (1, width), [(np.zeros(n, np.int64), r, 1)], lower=1, upper=1),
        Rows.of_entries("parent", (n, width), parent, lower=0, upper=0),
        Rows.of_entries("link", (len(arcs), width), link, upper=0),
        Rows.of_entries("child", (len(forks), width), child, upper=0),
        Rows.of_entries("switch", (len(junctions), width), switch, upper=0),
    ]
    cost = np.zeros(width)
    cost[z] = 1
    upper = np.ones(width)
    upper[z[~may_branch]] = 0
    upper[np.setdiff1d(r, r[directions.possible_roots(instance)])] = 0

    def decode(point: Floats) -> tuple[Ints, float]:
        return np.flatnonzero(point[z]), float(point[z].sum())

    return Model(cost, np.zeros(width), upper, np.zeros(width, bool), rows, decode)
