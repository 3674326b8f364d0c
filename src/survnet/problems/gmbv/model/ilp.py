"""The thesis's ILP, (4.1) to (4.9), without the subtour constraints (4.4), which are cuts."""

from typing import NamedTuple

import numpy as np

from survnet.formulations.branch_vertices import degrees
from survnet.graph.arrays import Floats, Ints
from survnet.mip.model import Model
from survnet.mip.rows import Rows
from survnet.problems.gmbv.instance import GmbvInstance


class Columns(NamedTuple):
    """Where the variables are in a point."""

    x: Ints  # link e is in the tree
    y: Ints  # node v is in the tree
    z: Ints  # node v is a branch vertex
    width: int


def columns(instance: GmbvInstance) -> Columns:
    n, m = instance.n, instance.m
    return Columns(x=np.arange(m), y=m + np.arange(n), z=m + n + np.arange(n), width=m + 2 * n)


def gmbv_model(instance: GmbvInstance, rows: list[Rows]) -> Model:
    """Minimise z(V), the objective (4.1), over binary x, y and z that satisfy `rows`."""
    x, _, z, width = columns(instance)
    cost = np.zeros(width)
    cost[z] = 1

    def decode(point: Floats) -> tuple[Ints, float]:
        return instance.priced(np.flatnonzero(point[x] > 0.5))

    return Model.binary(cost, rows, decode)


def size_row(instance: GmbvInstance) -> Rows:
    """x(E) = k - 1: a tree on k nodes has that many links. (4.2)."""
    x, _, _, width = columns(instance)
    k = instance.k
    return Rows.of_entries("size", (1, width), [(0, x, 1)], lower=k - 1, upper=k - 1)


def cluster_rows(instance: GmbvInstance) -> Rows:
    """y(V_i) = 1 for each cluster i. (4.3)."""
    _, y, _, width = columns(instance)
    terms = [(instance.cluster, y, 1)]
    return Rows.of_entries("cluster", (instance.k, width), terms, lower=1, upper=1)


def linking_rows(instance: GmbvInstance) -> Rows:
    """x(δ(v)) - 2 y_v - (d(v) - 2) z_v ≤ 0 for each node v: a third link forces z_v = 1. (4.5)."""
    x, y, z, width = columns(instance)
    v = np.arange(instance.n)
    d = degrees(instance.n, instance.ends)
    terms = [
        (instance.ends, x[:, None], 1),  # x_e is in the rows of both ends of e
        (v, y, -2),
        (v, z, -(d - 2)),
    ]
    return Rows.of_entries("switch", (instance.n, width), terms, upper=0)


def branch_rows(instance: GmbvInstance) -> Rows:
    """x(δ(v)) - y_v - 2 z_v ≥ 0 for each node v: z_v = 1 needs a third link. (4.9).

    It also gives each chosen node a link, (4.11), so it holds only for k ≥ 2.
    """
    x, y, z, width = columns(instance)
    v = np.arange(instance.n)
    terms = [
        (instance.ends, x[:, None], 1),
        (v, y, -1),
        (v, z, -2),
    ]
    return Rows.of_entries("branch", (instance.n, width), terms, lower=0)
