"""Inequalities (5.7) and (5.8): many links at a node, or within a set, imply branch vertices."""

import numpy as np

from survnet.formulations.branch_vertices import star_cuts
from survnet.graph.arrays import Bools, Floats, Ints
from survnet.graph.flows import FlowNetwork
from survnet.graph.subtours import min_slack_set, subtour_network
from survnet.mip.rows import Rows
from survnet.problems.ecmbv.instance import EcmbvInstance
from survnet.runtime.jit import kernel
from survnet.tolerances import SUPPORT, VIOLATION


def switch_cuts(instance: EcmbvInstance, point: Floats, every_size: bool) -> Rows:
    """Separate x(S) - 2 ≤ (|S| - 2) y_v for S ⊆ δ(v) with |S| ≥ 3.

    Inequality (5.7): only a branch vertex, which has a switch, takes more than two links. Exact:
    the best S of each size is the links of largest x. Each node gives its most violated row, or
    with `every_size` one for each |S|, as in section 5.4.1.
    """
    # Each link is listed once at either end.
    nodes = instance.ends.ravel()
    x_columns = np.repeat(np.arange(instance.m), 2)[:, None]
    return star_cuts(point, nodes, x_columns, instance.m, every_size=every_size)


def dense_set_cut(instance: EcmbvInstance, point: Floats) -> Rows:
    """Separate x(T) - y(S) ≤ |S| - 1 for S ⊂ V and T ⊆ E(S) with at most three links at a node.

    Inequality (5.8). Heuristic, as in section 5.4.1: S solves (5.10), and T is chosen greedily.
    It gives one row at most.
    """
    x = point[: instance.m]
    y = point[instance.m :]
    support = np.flatnonzero(x > SUPPORT)
    support = support[np.argsort(-x[support], kind="stable")]
    ends = instance.ends[support]
    weight = 1 + y  # so that weight(S) = |S| + y(S)
    in_s = _densest_set(subtour_network(ends, x[support], weight), ends, x[support], weight)
    if not in_s.any():
        return Rows.stack("dense_set", [], len(point))
    t = support[_three_links_at_each_node(ends, in_s)]
    s = np.flatnonzero(in_s)
    terms = [(0, t, 1), (0, instance.m + s, -1)]
    row = Rows.of_entries("dense_set", (1, len(point)), terms, upper=len(s) - 1)
    return row.take(row.violation(point) > VIOLATION)


@kernel
def _densest_set(network: FlowNetwork, ends: Ints, x: Floats, weight: Floats) -> Bools:
    """Solve (5.10), min weight(S) - x(E(S)), by a minimum cut for each first node of S.

    Empty if no S other than V was found with a value below 1, which a violated (5.8) needs.
    """
    nodes = np.arange(len(weight))
    best_set = np.zeros(len(nodes), np.bool_)
    best_value = 1 - VIOLATION
    for first in range(len(nodes) - 1):
        in_s = min_slack_set(network, nodes[first : first + 1], nodes[:first])
        value = 0.0
        for v in nodes:
            if in_s[v]:
                value += weight[v]
        for link in range(len(ends)):
            if in_s[ends[link, 0]] and in_s[ends[link, 1]]:
                value -= x[link]
        if value < best_value and not in_s.all():
            best_set = in_s
            best_value = value
    return best_set


@kernel
def _three_links_at_each_node(ends: Ints, in_s: Bools) -> Bools:
    """T: each link in turn, if its ends are in S and have fewer than three links so far."""
    degree = np.zeros(len(in_s), np.int64)
    in_t = np.zeros(len(ends), np.bool_)
    for link in range(len(ends)):
        u, v = ends[link, 0], ends[link, 1]
        if in_s[u] and in_s[v] and degree[u] < 3 and degree[v] < 3:
            in_t[link] = True
            degree[u] += 1
            degree[v] += 1
    return in_t
