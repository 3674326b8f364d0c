"""A changing set of links, and the fast feasibility test of section 7.1 of the paper."""

from typing import NamedTuple

import numpy as np

from survnet.graph.arrays import Bools, Floats, Ints
from survnet.problems.rings.instance import RingsInstance
from survnet.runtime.deadline import checkpoint, time_is_up
from survnet.runtime.jit import inner_kernel


class Web(NamedTuple):
    """Node v has the neighbours near[v, :degree[v]]. The last three are room to work in."""

    ends: Ints
    length: Floats
    limit: float
    link_between: Ints
    has: Bools
    near: Ints
    degree: Ints
    on_ring: Ints
    work: Ints
    reach: Floats


def new_web(instance: RingsInstance, links: Ints) -> Web:
    n, m = instance.n, instance.m
    web = Web(
        *(instance.ends, instance.length, instance.limit, instance.link_between),
        *(np.zeros(m, bool), np.zeros((n, n), np.int64), np.zeros(n, np.int64)),
        *(np.zeros(m + 1, np.int64), np.zeros((8, n + 1), np.int64), np.full(n, np.inf)),
    )
    toggle_all(web, links)
    return web


@inner_kernel
def toggle(web: Web, e: int) -> None:
    near, degree = web.near, web.degree
    for side in range(2):
        v, w = web.ends[e, side], web.ends[e, 1 - side]
        if web.has[e]:
            degree[v] -= 1
            place = 0
            while near[v, place] != w:
                place += 1
            near[v, place] = near[v, degree[v]]
        else:
            near[v, degree[v]] = w
            degree[v] += 1
    web.has[e] = not web.has[e]


@inner_kernel
def toggle_all(web: Web, links: Ints) -> None:
    for e in links:
        toggle(web, e)


@inner_kernel
def is_feasible(web: Web) -> bool:
    """Whether the links on short rings are two-connected.

    A depth-first search looks for a link's ring only if the link would matter, and one ring found
    vouches for all of its links. The last entry of `on_ring` counts the calls.
    """
    checkpoint()
    _, length, limit, between, _, near, degree, on_ring, work, reach = web
    n = len(degree)
    number, low, cursor, above, before, queue, waits, touched = 0, 1, 2, 3, 4, 5, 6, 7
    for v in range(n):
        work[number, v] = work[cursor, v] = 0
        if degree[v] < 2:
            return False
    on_ring[-1] += 1
    stamp, v, visited = on_ring[-1], 0, 1
    work[number, 0], work[low, 0], work[above, 0] = 1, 1, -1
    while True:
        if work[cursor, v] == degree[v]:
            parent = work[above, v]
            if parent <= 0:
                return visited == n
            if work[low, v] >= work[number, parent]:
                return False
            work[low, parent] = min(work[low, parent], work[low, v])
            v = parent
            continue
        w = near[v, work[cursor, v]]
        work[cursor, v] += 1
        if w == work[above, v] or work[number, w] >= work[low, v]:
            continue
        if on_ring[between[v, w]] != stamp:
            # A label-correcting search from v to w, which ends at the first way short enough.
            checkpoint()
            work[touched, 0], touches = v, 1
            reach[v], work[queue, 0], head, tail = length[between[v, w]], v, 0, 1
            while head != tail and reach[w] > limit:
                a = work[queue, head]
                head, work[waits, a] = head + 1 if head < n else 0, 0
                for place in range(degree[a]):
                    b = near[a, place]
                    way = reach[a] + length[between[a, b]]
                    if way < reach[b] and way <= limit and (a != v or b != w):
                        if reach[b] == np.inf:
                            work[touched, touches], touches = b, touches + 1
                        reach[b], work[before, b] = way, a
                        if not work[waits, b]:
                            work[queue, tail], work[waits, b] = b, 1
                            tail = tail + 1 if tail < n else 0
            has_ring = reach[w] <= limit
            # Most searches stay local, so clearing all nodes would cost more than they do.
            for k in range(touches):
                reach[work[touched, k]], work[waits, work[touched, k]] = np.inf, 0
            if not has_ring:
                continue
            b = w
            while b != v:
                on_ring[between[b, work[before, b]]] = stamp
                b = work[before, b]
        if work[number, w]:
            work[low, v] = work[number, w]
        else:
            visited += 1
            work[number, w], work[low, w], work[above, w] = visited, visited, v
            v = w


@inner_kernel
def prune(web: Web, order: Ints) -> None:
    """Drop each of these links in turn from a feasible web, if it can go, until time is up."""
    for e in order:
        if time_is_up():
            return
        if web.has[e] and min(web.degree[web.ends[e, 0]], web.degree[web.ends[e, 1]]) > 2:
            toggle(web, e)
            if not is_feasible(web):
                toggle(web, e)
