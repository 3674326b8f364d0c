"""A reverse-delete heuristic with local tests only, which is fast on thousands of nodes.

It keeps a few links that `feasibility.prune`, which tests the entire network each time, removes.
"""

import numpy as np

from survnet.graph.arrays import Bools, Floats, Ints
from survnet.problems.rings.short_paths import LinkLists, paths_within, short_ring
from survnet.runtime.deadline import time_is_up
from survnet.runtime.jit import kernel

# A link stays if its removal needs more new witnesses. At a hub, it may be on thousands of rings.
MAX_REPAIRS = 12
NO_RING = 0


@kernel
def reverse_delete(
    graph: LinkLists, ends: Ints, length: Floats, limit: float, order: Ints, max_work: float
) -> Bools:
    """Return the links that are kept. They lie on short rings, and are two-connected if F_K was.

    Each link in `order` is removed if its ends have two other disjoint paths, and no link loses its
    last short ring. The loop ends early once `graph.work` exceeds `max_work`.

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
        if graph.work[0] > max_work or time_is_up():
            break
        if dropped[e]:
            continue
        dropped[e] = True
        is_redundant = _has_second_path(graph, ends, limit, e, rings[witness[e]], dropped)
        # The links whose witness passes through e need another.
        repairs = 0
        for broken in rings_through[e]:
            for f in rings[broken]:
                if is_redundant and witness[f] == broken and not dropped[f]:
                    ring = short_ring(graph, ends, length, limit, int(f), dropped)
                    _make_witness(ring, rings, rings_through, witness)
                    repairs += 1
                    is_redundant = len(ring) > 0 and repairs <= MAX_REPAIRS
        dropped[e] = is_redundant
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
