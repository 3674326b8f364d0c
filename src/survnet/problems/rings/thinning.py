"""Drop links by local tests alone, so that thousands of nodes take a fraction of a second.

It keeps a few links that `web.prune`, which tests the whole network each time, would drop.
"""

import numpy as np

from survnet.graph.arrays import Bools, Floats, Ints
from survnet.problems.rings.short_paths import LinkLists, paths_within, short_ring
from survnet.runtime.deadline import time_is_up
from survnet.runtime.jit import kernel

MOST_REPAIRS = 12  # a link at a hub can carry thousands of rings, and is not worth replacing them


@kernel
def thinned(graph: LinkLists, ends: Ints, length: Floats, limit: float, order: Ints) -> Bools:
    """The links that are left: all on short rings, and with the blocks of those that were so.

    Each link in `order` goes if its ends have two other paths, and no link loses its last ring.
    """
    gone = np.zeros(len(ends), np.bool_)
    # One short ring vouches for each link. A link that goes takes the rings through it along.
    rings, voucher = [np.empty(0, np.int64)], np.zeros(len(ends), np.int64)
    rings_through = [[0] for _ in range(len(ends))]
    for e in range(len(ends)):
        if voucher[e] == 0:
            ring = short_ring(graph, ends, length, limit, e, gone)
            gone[e] = len(ring) == 0
            _record(ring, rings, rings_through, voucher)
    for e in order:
        if time_is_up():
            break
        if gone[e]:
            continue
        gone[e] = True
        gone[e] = _has_second_path(graph, ends, limit, e, rings[voucher[e]], gone)
        repairs = 0
        for lost in rings_through[e]:
            for f in rings[lost]:
                if gone[e] and f != e and voucher[f] == lost and not gone[f]:
                    ring = short_ring(graph, ends, length, limit, int(f), gone)
                    repairs += 1
                    gone[e] = len(ring) > 0 and repairs <= MOST_REPAIRS
                    _record(ring, rings, rings_through, voucher)
    return ~gone


@kernel
def _record(ring: Ints, rings: list[Ints], rings_through: list[list[int]], voucher: Ints) -> None:
    for e in ring:
        voucher[e] = len(rings)
        rings_through[e].append(len(rings))
    rings.append(ring)


@kernel
def _has_second_path(
    graph: LinkLists, ends: Ints, limit: float, e: int, ring: Ints, gone: Bools
) -> bool:
    """Whether a short path joins the ends of e, and avoids the other nodes of this ring of e."""
    u, v, barred = ends[e, 0], ends[e, 1], gone.copy()
    for f in ring:
        for node in (ends[f, 0], ends[f, 1]):
            if node != u and node != v:
                for slot in range(graph.start[node], graph.start[node + 1]):
                    barred[graph.link[slot]] = True
    return bool(paths_within(graph, u, limit, v, barred)[1][v] >= 0)
