"""Inequalities (5.7) and (5.8): many links in one place need switches there."""

import numpy as np

from survnet.formulations.branch_vertices import star_cuts
from survnet.graph.arrays import Bools, Floats, Ints
from survnet.graph.closures import closure_network, lightest_set
from survnet.mip.rows import Rows
from survnet.problems.ecmbv.instance import EcmbvInstance
from survnet.tolerances import SUPPORT, VIOLATION


def switch_cuts(instance: EcmbvInstance, point: Floats, every_size: bool) -> Rows:
    """Separate x(S) - 2 ≤ (|S| - 2) y_v for S ⊆ δ(v) with |S| ≥ 3.

    Inequality (5.7). Exact: the best S of each size is the links of largest x. Each node gives its
    most violated row, or with `every_size` one for each |S|, as in section 5.4.1.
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
    in_s = _densest_set(instance.ends[support], x[support], y)
    if in_s is None:
        return Rows.stack("dense_set", [], len(point))
    t = _three_links_at_each_node(instance.ends, support, in_s)
    s = np.flatnonzero(in_s)
    terms = [(0, t, 1), (0, instance.m + s, -1)]
    row = Rows.of_entries("dense_set", (1, len(point)), terms, upper=len(s) - 1)
    return row.take(row.violation(point) > VIOLATION)


def _densest_set(ends: Ints, x: Floats, y: Floats) -> Bools | None:
    """Solve (5.10), min y(S) - x(E(S)) + |S|, by a minimum cut for each first node of S.

    None if no S other than V was found with a value below 1, which a violated (5.8) needs.
    """
    nodes = np.arange(len(y))
    weight = 1 + y
    network = closure_network(ends, x, weight)
    best_set = None
    best_value = 1 - VIOLATION
    for first in range(len(y) - 1):
        in_s = lightest_set(network, nodes[first : first + 1], nodes[:first])
        within_s = in_s[ends[:, 0]] & in_s[ends[:, 1]]
        value = float(weight @ in_s - x @ within_s)
        if value < best_value and not in_s.all():
            best_set = in_s
            best_value = value
    return best_set


def _three_links_at_each_node(ends: Ints, links: Ints, in_s: Bools) -> Ints:
    """T: each of `links` in turn, if its ends are in S and have fewer than three links so far."""
    room = np.where(in_s, 3, 0)
    taken = []
    for link in links:
        if room[ends[link]].all():
            taken.append(link)
            room[ends[link]] -= 1
    return np.array(taken, np.int64)
