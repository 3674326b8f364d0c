"""The ILP (5.1) to (5.5) and its cuts. The columns are the links x, then the switches y."""

from dataclasses import replace
from functools import partial

import numpy as np

from survnet.formulations.branch_vertices import degrees, star_cuts
from survnet.graph.arrays import Floats, Ints, components
from survnet.graph.closures import closure_network, lightest_set
from survnet.graph.cuts import cut_rows, weak_cuts
from survnet.mip.model import Model
from survnet.mip.rows import Rows
from survnet.problems.ecmbv.instance import EcmbvInstance
from survnet.tolerances import SUPPORT, VIOLATION

MOST_LINKS_SCANNED = 50_000_000  # cuts times links, in one round


def ecmbv_model(instance: EcmbvInstance, exact_switches: bool) -> Model:
    """With `exact_switches`, a switch needs a third link, as in the thesis's first LP."""
    n, m, ends, least = instance.n, instance.m, instance.ends, instance.least_degree
    nodes, width, degree = np.arange(n), m + n, (ends, np.arange(m)[:, None], 1)
    third = [(nodes, m + nodes, -1.0 * (least == 2))] * exact_switches
    switch = [degree, (nodes, m + nodes, 2 - degrees(n, ends))]
    rows = [
        Rows.of_entries("degree", (n, width), [degree, *third], lower=least),
        Rows.of_entries("switch", (n, width), switch, upper=2),
    ]

    def decode(point: Floats) -> tuple[Ints, float]:
        return instance.priced(np.flatnonzero(point[:m] > 0.5))

    model = Model.binary(1.0 * (np.arange(width) >= m), rows, decode)
    model = model.fixing(np.flatnonzero(np.r_[instance.essential, least > 2]), 1)
    return replace(model, lazy=partial(connectivity_cuts, instance))


def connectivity_cuts(instance: EcmbvInstance, point: Floats, live: Ints) -> list[Rows]:
    """(5.2)"""
    n, ends, x = instance.n, instance.ends, point[: instance.m]
    label = components(n, ends[x > SUPPORT], -1)
    if label.any():
        # There may be thousands of components, so all their cuts are made in one pass.
        between = np.flatnonzero(label[ends[:, 0]] != label[ends[:, 1]])
        terms = [(label[ends[between]], between[:, None], 1)]
        return [Rows.of_entries("cut", (label.max() + 1, len(point)), terms, lower=2)]
    sides = weak_cuts(n, ends, x, 2 - VIOLATION)[: 1 + MOST_LINKS_SCANNED // len(point)]
    return [Rows.of_sums("cut", cut_rows(sides, ends, live), len(point), 2)]


def switch_cuts(instance: EcmbvInstance, point: Floats, every_size: bool) -> Rows:
    """(5.7)"""
    columns = np.arange(2 * instance.m)[:, None] // 2
    return star_cuts(point, instance.ends.ravel(), columns, instance.m, every_size=every_size)


def dense_set_cut(instance: EcmbvInstance, point: Floats) -> Rows:
    """(5.8), by the thesis's heuristic: solve (5.10), then keep three links at each node."""
    n, m, nodes = instance.n, instance.m, np.arange(instance.n)
    support = np.flatnonzero(point[:m] > SUPPORT)
    support = support[np.argsort(-point[support], kind="stable")]
    ends, x, weight = instance.ends[support], point[support], 1 + point[m:]
    network = closure_network(ends, x, weight)
    best, least = None, 1 - VIOLATION
    for v in range(n - 1):
        inside = lightest_set(network, nodes[v : v + 1], nodes[:v])
        value = float(weight @ inside - x @ (inside[ends[:, 0]] & inside[ends[:, 1]]))
        if value < least and not inside.all():
            best, least = inside, value
    if best is None:
        return Rows.stack("dense_set", [], len(point))
    row, room = np.r_[np.zeros(m), -1.0 * best], 3 * best
    for link, pair in zip(support, ends, strict=True):
        if room[pair].all():
            row[link] = 1
            room[pair] -= 1
    rows = Rows.of("dense_set", [row], upper=best.sum() - 1)
    return rows.take(rows.violation(point) > VIOLATION)
