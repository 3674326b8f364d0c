"""Completion bounds, which end most paths of the pricing once they are longer than K/2.

Split an ear P from u to w at an inner node v, into a head and a tail. Read backwards, the tail is
a path from w to v. If the head is longer than K/2, the tail is shorter than that, and the search
from w has seen it. A set that holds v pays the head, the tail or both, and P only if it holds
neither end. So, with b the balance that a path starts with,

    d(P) ≥ balance(head) + balance(tail) + π_v + μ(sets that hold v, but not both u and w)
           - b_u - b_w + κ_u if w = u.

It is enough to find an ear from one end. So the search from u looks only for the ears whose w was
searched before, or which return to u by a link that was.
"""

import numpy as np

from survnet.graph.arrays import Floats
from survnet.problems.rings.ears.paths import LENGTH_CLASSES, EarGraph, Path, length_class
from survnet.problems.rings.ears.prizes import Prizes
from survnet.problems.rings.ears.rows import ANY_NODE
from survnet.runtime.jit import inner_kernel

TAIL_CLASSES = LENGTH_CLASSES // 2  # a head in one of the last so many classes has a known tail


@inner_kernel
def admit_earlier_tails(path: Path, graph: EarGraph, prizes: Prizes, tails: Floats) -> None:
    """Let a long head go on only if the tail from an earlier start may complete it.

    Args:
        tails: Entry [w, v, c] is the least balance + π_v of a path from w to v in a class up to c.
    """
    n, start = len(path.holds), path.node[0]
    first_place, holder, _ = prizes.incidence
    in_common = path.reached  # for each w, the prizes of the sets that hold it, v and the start
    for v in range(n):
        if graph.distance[start, v] == np.inf:
            continue
        path.to_beat[v, LENGTH_CLASSES + 1 - TAIL_CLASSES :] = -np.inf
        in_common[:] = 0.0
        at_v = 0.0
        for s in holder[first_place[v] : first_place[v + 1]]:
            at_v += prizes.of_set[s - n]
            if path.visits[s - n] > 0:
                for w in holder[first_place[s] : first_place[s + 1]]:
                    in_common[w] += prizes.of_set[s - n]
        for w in range(start):
            if graph.distance[start, w] < np.inf:
                extra = (
                    at_v - in_common[w] - path.balance[0] - min(prizes.of_closing[w, ANY_NODE], 0.0)
                )
                way_back = length_class(graph, graph.distance[start, w])
                _admit(path.to_beat[v], tails[w, v], extra, way_back)


@inner_kernel
def admit_own_tails(path: Path, graph: EarGraph, tails: Floats) -> None:
    """The same for the paths from this start that have been searched so far."""
    start = path.node[0]
    for v in range(len(path.holds)):
        if v != start and graph.distance[start, v] < np.inf:
            _admit(
                path.to_beat[v], tails[start, v], path.lost_at_end[v] + path.lost_at_end[start], 0
            )


@inner_kernel
def record_tail(tail: Floats, first_class: int, value: float) -> None:
    for longer in range(first_class, TAIL_CLASSES):
        if tail[longer] <= value:
            return
        tail[longer] = value


@inner_kernel
def _admit(to_beat: Floats, tail: Floats, extra: float, way_back: int) -> None:
    """The classes of the head, the tail and the way back add up to LENGTH_CLASSES at most."""
    if tail[TAIL_CLASSES - 1] < np.inf:
        for room in range(way_back, TAIL_CLASSES):
            head = LENGTH_CLASSES - room
            to_beat[head] = max(to_beat[head], min(-tail[room - way_back] - extra, 0.0))
