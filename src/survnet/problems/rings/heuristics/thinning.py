"""Drop links by local tests alone, so that thousands of nodes take a fraction of a second.

It keeps a few links that `feasibility.prune`, which tests the whole network each time, would drop.
"""

import numpy as np

from survnet.graph.arrays import Bools, Floats, Ints
from survnet.problems.rings.short_paths import LinkLists, paths_within, short_ring
from survnet.runtime.deadline import time_is_up
from survnet.runtime.jit import kernel

MAX_REPAIRS = 12  # a link at a hub can carry thousands of rings, and is not worth replacing them
NO_RING = 0


@kernel
def thin_out(
    graph: LinkLists, ends: Ints, length: Floats, limit: float, order: Ints, most_work: float
) -> Bools:
    """Which links are kept. All lie on short rings, and if F_K was two-connected, so are they.

    Each link in `order` goes if its ends have two other disjoint paths, and no link loses its last
    short ring. It stops early once its searches have done `most_work`, as `LinkLists` counts it.

    Invariant: each kept link e lies on rings[witness[e]], a short ring of kept links.
    """
    dropped = np.zeros(len(ends), np.bool_)
    rings = [np.empty(0, np.int64)]  # the first is NO_RING
    witness = np.full(len(ends), NO_RING, np.int64)
    rings_through = [[NO_RING] for _ in range(len(ends))]
    for e in range(len(ends)):
        if witness[e] == NO_RING:
            ring = short_ring(graph, ends, length, limit, e, dropped)
            dropped[e] = len(ring) == 0
            _make_witness(ring, rings, rings_through, witness)
    for e in order:
        if graph.work[0] > most_work or time_is_up():
            break
        if dropped[e]:
            continue
        dropped[e] = True
        can_go = _has_second_path(graph, ends, limit, e, rings[witness[e]], dropped)
        # The links whose witness passes through e need another.
        repairs = 0
        for broken in rings_through[e]:
            for f in rings[broken]:
                if can_go and witness[f] == broken and not dropped[f]:
                    ring = short_ring(graph, ends, length, limit, int(f), dropped)
                    _make_witness(ring, rings, rings_through, witness)
                    repairs += 1
                    can_go = len(ring) > 0 and repairs <= MAX_REPAIRS
        dropped[e] = can_go
    return ~dropped


@kernel
def _make_witness(
    ring: Ints, rings: list[Ints], rings_through: list[list[int]], witness: Ints
) -> None:
    """Record a short ring as the witness of all its links."""
    for e in ring:
        witness[e] = len(rings)
        rings_through[e].append(len(rings))
    rings.append(ring)


@kernel
def _has_second_path(
    graph: LinkLists, ends: Ints, limit: float, e: int, ring: Ints, dropped: Bools
) -> bool:
    """Whether a short path joins the ends of e, and avoids the other nodes of this ring of e."""
    u, v = ends[e, 0], ends[e, 1]
    barred = dropped.copy()
    for f in ring:
        for node in (ends[f, 0], ends[f, 1]):
            if node != u and node != v:
                for slot in range(graph.start[node], graph.start[node + 1]):
                    barred[graph.link[slot]] = True
    _, last_link = paths_within(graph, u, limit, v, barred)
    return bool(last_link[v] >= 0)
