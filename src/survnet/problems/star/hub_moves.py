"""The GRASP's neighbourhoods that change the set of hubs: add, drop and swap."""

from typing import Any, NamedTuple

import numpy as np

from survnet.graph.arrays import Bools, Floats, Ints
from survnet.problems.star.link_moves import cheapest_place, degrees, edited
from survnet.runtime.deadline import time_is_up
from survnet.runtime.jit import kernel


class Terms(NamedTuple):
    """What a local search minimises: a whole instance, or the part around one cycle or path.

    Attributes:
        link: As in the instance, but with a finite penalty for a missing link.
        outside_access: What a terminal pays if no hub here is cheaper, to a hub outside
            the part, or the penalty.
        kept: The nodes that must stay hubs.
        tolerance: Gains below this are rounding noise.
    """

    link: Floats
    access: Floats
    hub: Floats
    outside_access: Floats
    kept: Bools
    ring: bool
    tolerance: float


class _Nearest(NamedTuple):
    """Each node's cheapest hub other than itself (-1: outside), its cost and the next cost."""

    hub: Ints
    first: Floats
    second: Floats


@kernel
def change_hubs(terms: Terms, ends: Ints) -> Ints:
    """One sweep over the nodes, making each add, drop or swap that improves the backbone."""
    n = len(terms.hub)
    degree = degrees(n, ends)
    nearest = _Nearest(np.empty(n, np.int64), np.empty(n), np.empty(n))
    for i in range(n):
        _find_nearest(terms, degree, nearest, i)
    moving = np.zeros(n, np.int64)
    none: Any = np.int64(-1)  # a literal would compile the callee once more
    for v in range(n):
        if time_is_up():
            break
        trial, other = ends[:0], v
        if degree[v] == 0:
            cost, split, a, b = cheapest_place(terms.link, ends, moving, v, v, terms.ring)
            if cost + _access_change(terms, degree, nearest, none, v) < -terms.tolerance:
                trial = edited(n, ends, np.array((split,)), np.array((v, a, v, b)))
        elif not terms.kept[v]:
            if degree[v] == 2:
                trial = _dropped(terms, ends, v, _access_change(terms, degree, nearest, v, none))
            if len(trial) == 0:
                trial, other = _swapped(terms, ends, degree, nearest, v)
        if len(trial):
            ends, degree = trial, degrees(n, trial)
            for i in range(n):
                if min(terms.access[i, v], terms.access[i, other]) <= nearest.second[i]:
                    _find_nearest(terms, degree, nearest, i)
    return ends


@kernel
def _dropped(terms: Terms, ends: Ints, v: int, change: float) -> Ints:
    """The backbone without v, a hub of degree 2, if that is cheaper; else empty."""
    removed, around = np.empty(2, np.int64), np.empty(2, np.int64)
    found = 0
    for e in range(len(ends)):
        if ends[e, 0] == v or ends[e, 1] == v:
            removed[found], around[found] = e, ends[e, 0] + ends[e, 1] - v
            change -= terms.link[v, around[found]]
            found += 1
    trial = ends[:0]
    if not terms.ring and change < -terms.tolerance:
        trial = edited(len(terms.hub), ends, removed, around[:0])
    if len(trial) == 0 and change + terms.link[around[0], around[1]] < -terms.tolerance:
        trial = edited(len(terms.hub), ends, removed, around)
    return trial


@kernel
def _swapped(terms: Terms, ends: Ints, degree: Ints, nearest: _Nearest, v: int) -> tuple[Ints, int]:
    """The backbone with the best of v's own terminals in its place, if cheaper; else empty."""
    best, successor = -terms.tolerance, v
    for w in range(len(degree)):
        if degree[w] == 0 and nearest.hub[w] == v:
            change = _access_change(terms, degree, nearest, v, w)
            for e in range(len(ends)):
                if ends[e, 0] == v or ends[e, 1] == v:
                    u = ends[e, 0] + ends[e, 1] - v
                    change += terms.link[w, u] - terms.link[v, u]
            if change < best:
                best, successor = change, w
    if successor == v:
        return ends[:0], v
    trial = ends.copy()
    for e in range(len(ends)):
        for side in range(2):
            if trial[e, side] == v:
                trial[e, side] = successor
    return trial, successor


@kernel
def _access_change(terms: Terms, degree: Ints, nearest: _Nearest, old: int, new: int) -> float:
    """The change in hub and access costs if `old` stops being a hub and `new` starts (-1: none)."""
    change = 0.0
    for i in range(len(degree)):
        if i == new:
            change += terms.hub[i] - nearest.first[i]
        elif i == old or degree[i] == 0:
            cost = nearest.second[i] if old >= 0 and nearest.hub[i] == old else nearest.first[i]
            if new >= 0:
                cost = min(cost, terms.access[i, new])
            change += cost - (terms.hub[i] if i == old else nearest.first[i])
    return change


@kernel
def _find_nearest(terms: Terms, degree: Ints, nearest: _Nearest, i: int) -> None:
    hub, first, second = -1, terms.outside_access[i], terms.outside_access[i]
    for j in range(len(degree)):
        if degree[j] > 0 and terms.access[i, j] < second:
            second = terms.access[i, j]
            if second < first:
                hub, first, second = j, second, first
    nearest.hub[i], nearest.first[i], nearest.second[i] = hub, first, second
