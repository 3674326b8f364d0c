"""Separation of the link cuts on a shrunk graph, where every node needs two paths."""

import numpy as np

from survnet.formulations.orientation_cuts import by_decreasing_demand
from survnet.formulations.orientation_local import local_path_cuts
from survnet.graph.arrays import NO_NODE, Floats, Ints, components
from survnet.graph.flows import FORWARD
from survnet.mip.rows import Rows
from survnet.problems.snd.instance import SndInstance


def spanning_cuts(
    instance: SndInstance, point: Floats, unfixed_columns: Ints, min_violation: float
) -> Rows:
    """Separate z(δ(S)) ≥ 2 for all sets S, inequality (23). The first columns are the links.

    A link at 1 between two nodes of degree 2 is contracted first (Padberg and Rinaldi 1990). Moving
    one of its ends to the other's side raises no cut, so a violated cut remains if there is any.
    """
    links = unfixed_columns[unfixed_columns < instance.m]
    ends, z = instance.ends[links], point[links].clip(0)
    degree = np.bincount(ends.ravel(), np.repeat(z, 2), instance.n)
    noise = min_violation / 4
    at_one = np.flatnonzero(z > 1 - noise)
    contracted = at_one[(degree[ends[at_one]] < 2 + noise).all(axis=1)]
    group = components(instance.n, ends[contracted], NO_NODE)

    is_between = group[ends[:, 0]] != group[ends[:, 1]]
    links, edges, x = links[is_between], group[ends[is_between]], np.repeat(z[is_between] / 2, 2)
    n = int(group.max()) + 1
    demand = np.full(n, 1 - min_violation)
    targets = by_decreasing_demand(np.arange(1, n), demand, x)
    cuts = local_path_cuts(n, edges, x, np.ones(len(x), bool), demand, 0, targets, FORWARD, 0, 0.0)
    return Rows.of_sums("cut", [links[arcs // 2] for _, arcs in cuts], len(point), lower=2)
