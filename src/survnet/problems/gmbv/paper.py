"""The ILP (4.1) to (4.9) and Algorithm 2 of the thesis. The columns are x, then y, then z."""

from dataclasses import replace
from functools import partial

import numpy as np

from survnet.formulations.branch_vertices import degrees, star_cuts
from survnet.graph.arrays import Floats, Ints
from survnet.graph.closures import closure_network, lightest_set
from survnet.mip.branch_and_cut import branch_and_cut
from survnet.mip.model import Model
from survnet.mip.rows import Rows
from survnet.mip.search import Search
from survnet.problems.gmbv.instance import GmbvInstance
from survnet.tolerances import SUPPORT, VIOLATION

MOST_WORK = 20_000_000  # clusters times columns, in a round that has found a subtour

# The thesis switches the engine's own cuts off.
NO_ENGINE_CUTS = {
    "gurobi": {"Cuts": 0},
    "scip": {
        f"separating/{name}/freq": -1
        for name in ("aggregation", "clique", "gomory", "impliedbounds", "mcf", "zerohalf")
    },
}


def solve_paper(instance: GmbvInstance, search: Search) -> None:
    search.raise_bound(0)
    if instance.k == 1:
        search.offer(np.empty(0, np.int64), 0)
        return
    separator = partial(_separate, instance)
    model = replace(base_model(instance), lazy=separator, cuts=separator, tuning=NO_ENGINE_CUTS)
    branch_and_cut(model, search)


def base_model(instance: GmbvInstance) -> Model:
    """The ILP without its subtour constraints."""
    n, m, ends = instance.n, instance.m, instance.ends
    nodes, links, width = np.arange(n), np.arange(m), m + 2 * n
    y, z, degree = m + nodes, m + n + nodes, (ends, links[:, None], 1)
    switch = [degree, (nodes, y, -2), (nodes, z, 2 - degrees(n, ends))]
    rows = [
        Rows.of_entries("size", (1, width), [(0, links, 1)], instance.k - 1, instance.k - 1),
        Rows.of_entries("cluster", (instance.k, width), [(instance.cluster, y, 1)], 1, 1),
        Rows.of_entries("switch", (n, width), switch, upper=0),
        Rows.of_entries("branch", (n, width), [degree, (nodes, y, -1), (nodes, z, -2)], lower=0),
    ]

    def decode(point: Floats) -> tuple[Ints, float]:
        return instance.priced(np.flatnonzero(point[:m] > 0.5))

    return Model.binary(1.0 * (np.arange(width) >= m + n), rows, decode)


def _separate(instance: GmbvInstance, point: Floats, live: Ints) -> list[Rows]:
    m, columns = instance.m, np.arange(2 * instance.m)[:, None] // 2
    stars = star_cuts(point, instance.ends.ravel(), columns, m + instance.n, 2, m, every_size=True)
    return [_node_to_cluster(instance, point) or _subtours(instance, point), stars]


def _node_to_cluster(instance: GmbvInstance, point: Floats) -> Rows:
    """(4.10)"""
    links = np.arange(2 * instance.m) // 2
    key = instance.ends.ravel() * instance.k + instance.cluster[instance.ends[:, ::-1].ravel()]
    pairs, row = np.unique(key, return_inverse=True)
    y = instance.m + pairs // instance.k
    violated = np.bincount(row, point[links], len(pairs)) > point[y] + VIOLATION
    number, inside = violated.cumsum() - 1, violated[row]
    terms = [(number[row[inside]], links[inside], 1), (number[violated], y[violated], -1)]
    return Rows.of_entries("node_cluster", (int(violated.sum()), len(point)), terms, upper=0)


def _subtours(instance: GmbvInstance, point: Floats) -> Rows:
    """(4.4): for each cluster, the most violated set that holds it."""
    m, ends = instance.m, instance.ends
    x, y, support = point[:m], point[m : m + instance.n], point[:m] > SUPPORT
    network, found = closure_network(ends[support], x[support], y), dict[bytes, Floats]()
    for cluster in range(instance.k):
        if found and cluster * len(point) > MOST_WORK:
            break
        members = np.flatnonzero(instance.cluster == cluster)
        inside = lightest_set(network, members, members[:0])
        links = inside[ends[:, 0]] & inside[ends[:, 1]]
        if x @ links > y @ inside - 1 + VIOLATION:
            found[inside.tobytes()] = np.r_[links, -1.0 * inside, np.zeros(instance.n)]
    return Rows.of("subtour", np.reshape(list(found.values()), (-1, len(point))), upper=-1)
