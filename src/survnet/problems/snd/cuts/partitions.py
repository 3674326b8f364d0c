"""Separation of the node-partition inequalities, where every node needs two paths."""

import numpy as np

from survnet.graph.arrays import Floats, Ints
from survnet.graph.cuts import crossing_links
from survnet.graph.partitions import most_violated_partition
from survnet.mip.rows import Rows
from survnet.problems.snd.instance import SndInstance
from survnet.runtime.deadline import time_is_up
from survnet.tolerances import SUPPORT, VIOLATION

MAX_NONZEROS = 2_000_000  # in one round: these rows are dense, so this bounds time and memory
MIN_EXCESS = (
    30  # times the noise of an inexact point; a smaller excess of degree seldom gives a cut
)


def node_partition_cuts(
    instance: SndInstance, point: Floats, unfixed_columns: Ints, min_violation: float = VIOLATION
) -> Rows:
    """Separate z(δ(W₁, ..., W_p)) ≥ p - 1 in G - v, for partitions of V - v. Inequality (36).

    Without v the network still joins the p parts, which takes p - 1 links between them.
    Exact at points that satisfy (23): for each v, Barahona's algorithm finds the most violated one.
    With a larger `min_violation`, values near 0 and 1 are rounded first, which is much faster.
    """
    links = unfixed_columns[unfixed_columns < instance.m]
    noise = (min_violation - VIOLATION) / 2
    support = links[point[links] > SUPPORT + noise]
    ends = instance.ends[support]
    z = np.where(point[support] > 1 - noise, 1.0, point[support])  # links at 1 are contracted
    # By (23) the left side is at least p - z(δ(v)) / 2, so only a degree above 2 can violate it.
    degree = np.bincount(ends.ravel(), np.repeat(z, 2), instance.n)
    is_candidate = degree > 2 + VIOLATION + MIN_EXCESS * noise
    if not instance.root_fails:
        is_candidate[instance.root] = False

    left_sides: list[Ints] = []
    right_sides = []
    for v in np.flatnonzero(is_candidate):
        if time_is_up() or sum(map(len, left_sides)) > MAX_NONZEROS:
            break
        survives = (ends != v).all(axis=1)
        part, violation = most_violated_partition(instance.n, ends[survives], z[survives])
        # Node v has no links left, so it is a part of its own, which adds one to the violation.
        is_alone = np.count_nonzero(part == part[v]) == 1
        if violation > 1 + min_violation and is_alone:
            p = part.max()  # the parts are numbered from 0, and one of them is {v}
            left_sides.append(links[crossing_links(part, instance.ends[links], int(v))])
            right_sides.append(p - 1)
    return Rows.of_sums("node_partition", left_sides, len(point), lower=right_sides)
