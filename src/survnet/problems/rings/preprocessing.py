"""G_K, the restriction of a graph to the links that lie on a short ring."""

import math
from bisect import bisect_left
from fractions import Fraction

import numpy as np

from survnet.core.best_effort.exposure import spanning_exposure
from survnet.errors import InfeasibleError
from survnet.graph.arrays import NO_NODE, Bools, Floats, Ints, components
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


def restrict_to_short_rings(instance: RingsInstance) -> RingsInstance:
    """G_K of section 2. The instance is feasible exactly if G_K is two-connected.

    Section 7.7 looks only at triangles, which is enough only under the triangle inequality.
    """
    return instance.keeping(_useful_links(instance))


def unreduced(instance: RingsInstance) -> RingsInstance:
    """The instance itself, if it is feasible."""
    _useful_links(instance)
    return instance


def _useful_links(instance: RingsInstance) -> Bools:
    """The links of G_K. Raises `InfeasibleError` if they are not two-connected."""
    _require_two_connected(instance)
    useful = lie_on_short_rings(instance.n, instance.ends, instance.length, instance.limit)
    if not _is_two_connected(instance, useful):
        raise _too_short(instance)
    return useful


def on_short_rings(instance: RingsInstance, links: Ints) -> Ints:
    """F_K: those of the links F that lie on a short ring within F."""
    ends, length = instance.ends[links], instance.length[links]
    return links[lie_on_short_rings(instance.n, ends, length, instance.limit)]


def _is_two_connected(instance: RingsInstance, links: Bools) -> bool:
    n, ends = instance.n, instance.ends[links]
    degree = np.bincount(ends.ravel(), minlength=n)
    return bool((degree > 0).all()) and is_one_block(n, ends)


def _too_short(instance: RingsInstance) -> InfeasibleError:
    """The error for too small a K. Time permitting, it names the smallest K that works."""
    ring = _shortest_rings_that_suffice(instance)
    if ring is None:
        return InfeasibleError(f"{TOO_SHORT}; time ran out before a K that works was found")
    candidates = np.unique(ring)
    first_that_works = bisect_left(
        candidates, True, key=lambda limit: _is_two_connected(instance, ring <= limit)
    )
    smallest_limit = float(candidates[first_that_works])
    critical_link = np.flatnonzero(ring == smallest_limit)[0]
    u, v = (instance.nodes[end] for end in instance.ends[critical_link])
    max_ring = _as_max_ring(smallest_limit, instance.length_step)
    return InfeasibleError(
        f"{TOO_SHORT}; the smallest K that works is {max_ring}, which link {u!r}-{v!r} needs",
        {"smallest_max_ring": max_ring},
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
    """A K in the user's unit that admits a ring of this length; an int if it is integral."""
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
    component = components(n, ends, NO_NODE)
    if component.max() > 0:
        u, v = nodes[0], nodes[component.argmax()]
        raise _no_ring_limit_works(instance, f"no links connect node {u!r} to node {v!r}")
    cut_vertices = np.flatnonzero(blocks(n, ends).is_cut_vertex)
    if len(cut_vertices) > 0:
        node = nodes[cut_vertices[0]]
        raise _no_ring_limit_works(instance, f"the failure of node {node!r} splits the network")


def _no_ring_limit_works(instance: RingsInstance, cause: str) -> InfeasibleError:
    exposure = spanning_exposure(instance.nodes, instance.ends, nodes_fail=True)
    return exposure.error(f"no K works: {cause}")
