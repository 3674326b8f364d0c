"""The ILP (5.1) to (5.5), and the rows of section 5.2.1.

Column e is x_e: link e is in the network. Column m + v is y_v: node v may be a branch vertex.
"""

from dataclasses import replace
from functools import partial

import numpy as np

from survnet.formulations.branch_vertices import degrees
from survnet.graph.arrays import Floats, Ints
from survnet.mip.model import Model
from survnet.mip.rows import Rows
from survnet.problems.ecmbv.cuts.connectivity import connectivity_cuts
from survnet.problems.ecmbv.instance import EcmbvInstance


def ecmbv_model(instance: EcmbvInstance, exact_switches: bool) -> Model:
    """Minimise y(V), the objective (5.1), over binary x and y, with (5.2) as lazy constraints.

    What preprocessing has found is fixed. See `degree_rows` for `exact_switches`.
    """
    x, y = columns(instance)
    cost = np.zeros(instance.m + instance.n)
    cost[y] = 1

    def decode(point: Floats) -> tuple[Ints, float]:
        return instance.priced(np.flatnonzero(point[x] > 0.5))

    rows = [degree_rows(instance, exact_switches), linking_rows(instance)]
    model = Model.binary(cost, rows, decode)
    model = model.fixing(x[instance.essential], 1)
    model = model.fixing(y[instance.must_branch], 1)
    return replace(model, lazy=partial(connectivity_cuts, instance))


def columns(instance: EcmbvInstance) -> tuple[Ints, Ints]:
    """The column of each x_e, and that of each y_v."""
    return np.arange(instance.m), instance.m + np.arange(instance.n)


def degree_rows(instance: EcmbvInstance, exact_switches: bool) -> Rows:
    """x(δ(v)) ≥ 2 for each node v: (5.2) for W = {v}. Preprocessing may have raised the 2.

    With `exact_switches` it is x(δ(v)) ≥ 2 + y_v, as in the first LP of section 5.4, so that
    y_v = 1 only at a branch vertex. At a node that must branch, the raised side implies this.
    """
    x, y = columns(instance)
    terms = [(instance.ends, x[:, None], 1)]  # x_e is in the rows of both ends of e
    if exact_switches:
        undecided = np.flatnonzero(~instance.must_branch)
        terms.append((undecided, y[undecided], -1))
    shape = instance.n, len(x) + len(y)
    return Rows.of_entries("degree", shape, terms, lower=instance.min_degree)


def linking_rows(instance: EcmbvInstance) -> Rows:
    """x(δ(v)) - (d(v) - 2) y_v ≤ 2 for each node v: a third link forces y_v = 1. (5.3)."""
    x, y = columns(instance)
    d = degrees(instance.n, instance.ends)
    terms = [
        (instance.ends, x[:, None], 1),
        (np.arange(instance.n), y, -(d - 2)),
    ]
    return Rows.of_entries("switch", (instance.n, len(x) + len(y)), terms, upper=2)


def leaf_rows(instance: EcmbvInstance) -> Rows:
    """x(δ(v) ∩ δ(C)) ≥ 1 for each leaf C of the bridge tree of G - v. (5.6)."""
    return Rows.of_sums("leaf", instance.leaf_links, instance.m + instance.n, lower=1)


def branching_rows(instance: EcmbvInstance) -> Rows:
    """y_v - x_e ≥ 0 for each link e in δ_b(v). The inequality after Lemma 5.2.4."""
    x, y = columns(instance)
    e, v = np.array(instance.branching_links, np.int64).reshape(-1, 2).T
    row = np.arange(len(e))
    terms = [(row, y[v], 1), (row, x[e], -1)]
    return Rows.of_entries("branching", (len(row), len(x) + len(y)), terms, lower=0)
