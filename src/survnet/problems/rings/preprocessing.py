"""G_K, the restriction of a graph to the links that lie on a short ring."""

import math
from bisect import bisect_left
from fractions import Fraction

import numpy as np

from survnet.errors import InfeasibleError
from survnet.graph.arrays import Bools, Floats, Ints, components
from survnet.graph.blocks import blocks, is_one_block
from survnet.problems.rings.instance import RingsInstance
from survnet.problems.rings.short_paths import (
    lie_on_short_rings,
    link_lists,
    measure_rings,
    shortest_first,
)
from survnet.runtime.deadline import time_is_up

TOO_SHORT = "the rings are too short"


def restrict(instance: RingsInstance) -> RingsInstance:
    _require_two_connected(instance)
    useful = lie_on_short_rings(instance.n, instance.ends, instance.length, instance.limit)
    if not _is_two_connected(instance, useful):
        raise _too_short(instance)
    return instance.keeping(useful)


def on_short_rings(instance: RingsInstance, links: Ints) -> Ints:
    ends, length = instance.ends[links], instance.length[links]
    return links[lie_on_short_rings(instance.n, ends, length, instance.limit)]


def _is_two_connected(instance: RingsInstance, links: Bools) -> bool:
    n, ends = instance.n, instance.ends[links]
    return bool(np.bincount(ends.ravel(), minlength=n).all()) and is_one_block(n, ends)


def _too_short(instance: RingsInstance) -> InfeasibleError:
    """It names the smallest K that works, if there is time to find that."""
    if (ring := _shortest_rings_that_suffice(instance)) is None:
        return InfeasibleError(f"{TOO_SHORT}; time ran out before a K that works was found")
    lengths = np.unique(ring)
    place = bisect_left(lengths, True, key=lambda k: _is_two_connected(instance, ring <= k))
    u, v = (instance.nodes[w] for w in instance.ends[(ring == lengths[place]).argmax()])
    least = _as_max_ring(float(lengths[place]), instance.length_step)
    return InfeasibleError(
        f"{TOO_SHORT}; the smallest K that works is {least}, which link {u!r}-{v!r} needs",
        {"smallest_max_ring": least},
    )


def _shortest_rings_that_suffice(instance: RingsInstance) -> Floats | None:
    """Each link's shortest ring, up to a K that works and inf beyond. None if time is up.

    K is doubled until it works, since the searches are much quicker under a small K.
    """
    n, length = instance.n, instance.length
    limit = max(instance.limit, float(length[length > 0].min()))
    while True:
        limit *= 2
        graph = link_lists(n, instance.ends, length, shortest_first(length, limit))
        ring = np.full(instance.m, np.inf)
        for v in range(n):
            if time_is_up():
                return None
            measure_rings(graph, v, v + 1, limit, 0.0, ring)
        if _is_two_connected(instance, ring <= limit):
            return ring


def _as_max_ring(ring: float, step: Fraction) -> float:
    """A K in the user's unit that admits a ring of this length; an int if it is whole."""
    if step:
        exact = int(ring) * step
        ring = float(exact)
        if Fraction(repr(ring)) < exact:
            ring = math.nextafter(ring, math.inf)
    else:
        ring = float(f"{ring:.14g}")  # without the sum's noise, and well within the tolerance
    return int(ring) if ring.is_integer() else ring


def _require_two_connected(instance: RingsInstance) -> None:
    n, ends, nodes = instance.n, instance.ends, instance.nodes
    if n < 3:
        raise InfeasibleError("no K works: a ring needs three nodes")
    if (label := components(n, ends, -1)).any():
        a, b = nodes[0], nodes[label.argmax()]
        raise InfeasibleError(f"no K works: no links connect node {a!r} to node {b!r}")
    for v in np.flatnonzero(blocks(n, ends).is_cut_vertex)[:1]:
        raise InfeasibleError(f"no K works: the failure of node {nodes[v]!r} splits the network")
