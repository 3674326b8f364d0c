"""The GRASP's neighbourhoods that change the set of hubs: add, drop and swap."""

from typing import Any, NamedTuple

import numpy as np

from survnet.graph.arrays import Bools, Floats, Ints
from survnet.problems.star.heuristics.link_moves import cheapest_place, degrees, edited
from survnet.runtime.deadline import time_is_up
from survnet.runtime.jit import kernel


class Subproblem(NamedTuple):
    """What a local search minimises: an entire instance, or the part around one cycle or path.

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
def change_hubs(problem: Subproblem, ends: Ints) -> Ints:
    """One sweep over the nodes, making each add, drop or swap that improves the backbone.

    `degree` and `nearest` always describe the current backbone. A hub is a node of degree > 0.
    """
    n = len(problem.hub)
    degree = degrees(n, ends)
    nearest = _Nearest(np.empty(n, np.int64), np.empty(n), np.empty(n))
    for i in range(n):
        _find_nearest(problem, degree, nearest, i)
    none_moving = np.zeros(n, np.bool_)
    no_node: Any = np.int64(-1)  # a literal would compile the callee once more
    for v in range(n):
        if time_is_up():
            break
        improved = ends[:0]  # empty until a move improves
        successor = v
        if degree[v] == 0:
            cost, split, a, b = cheapest_place(problem.link, ends, none_moving, v, v, problem.ring)
            if cost + _access_change(problem, degree, nearest, no_node, v) < -problem.tolerance:
                improved = edited(n, ends, np.array((split,)), np.array((v, a, v, b)))
        elif not problem.kept[v]:
            if degree[v] == 2:
                change = _access_change(problem, degree, nearest, v, no_node)
                improved = _dropped(problem, ends, v, change)
            if len(improved) == 0:
                improved, successor = _swapped(problem, ends, degree, nearest, v)
        if len(improved) > 0:
            ends = improved
            degree = degrees(n, ends)
            for i in range(n):
                if min(problem.access[i, v], problem.access[i, successor]) <= nearest.second[i]:
                    _find_nearest(problem, degree, nearest, i)
    return ends


@kernel
def _dropped(problem: Subproblem, ends: Ints, v: int, access_change: float) -> Ints:
    """The backbone without v, a hub of degree 2, if that is cheaper; else empty.

    v's neighbours are linked to each other only if the backbone needs it.
    """
    removed = np.empty(2, np.int64)
    neighbours = np.empty(2, np.int64)
    found = 0
    change = access_change
    for link in range(len(ends)):
        for end in range(2):
            if ends[link, end] == v:
                removed[found] = link
                neighbours[found] = ends[link, 1 - end]
                change -= problem.link[v, neighbours[found]]
                found += 1
    n = len(problem.hub)
    if not problem.ring and change < -problem.tolerance:
        left_open = edited(n, ends, removed, neighbours[:0])
        if len(left_open) > 0:
            return left_open
    if change + problem.link[neighbours[0], neighbours[1]] < -problem.tolerance:
        return edited(n, ends, removed, neighbours)
    return ends[:0]


@kernel
def _swapped(
    problem: Subproblem, ends: Ints, degree: Ints, nearest: _Nearest, v: int
) -> tuple[Ints, int]:
    """The backbone with the best of v's own terminals in its place, and that terminal.

    If none is cheaper, the backbone is empty.
    """
    best_change = -problem.tolerance
    successor = v
    for w in range(len(degree)):
        if degree[w] > 0 or nearest.hub[w] != v:
            continue
        change = _access_change(problem, degree, nearest, v, w)
        for link in range(len(ends)):
            for end in range(2):
                if ends[link, end] == v:
                    neighbour = ends[link, 1 - end]
                    change += problem.link[w, neighbour] - problem.link[v, neighbour]
        if change < best_change:
            best_change = change
            successor = w
    if successor == v:
        return ends[:0], v
    swapped = ends.copy()
    for link in range(len(ends)):
        for end in range(2):
            if swapped[link, end] == v:
                swapped[link, end] = successor
    return swapped, successor


@kernel
def _access_change(
    problem: Subproblem, degree: Ints, nearest: _Nearest, old: int, new: int
) -> float:
    """The change in hub and access costs if `old` stops being a hub and `new` starts (-1: none)."""
    change = 0.0
    for i in range(len(degree)):
        if i == new:
            change += problem.hub[i] - nearest.first[i]
        elif i == old or degree[i] == 0:
            before = problem.hub[i] if i == old else nearest.first[i]
            loses_hub = old >= 0 and nearest.hub[i] == old
            after = nearest.second[i] if loses_hub else nearest.first[i]
            if new >= 0:
                after = min(after, problem.access[i, new])
            change += after - before
    return change


@kernel
def _find_nearest(problem: Subproblem, degree: Ints, nearest: _Nearest, i: int) -> None:
    """Recompute node i's entries of `nearest`."""
    hub = -1
    first = second = problem.outside_access[i]
    for j in range(len(degree)):
        if degree[j] == 0:
            continue
        cost = problem.access[i, j]
        if cost < first:
            hub = j
            second = first
            first = cost
        elif cost < second:
            second = cost
    nearest.hub[i] = hub
    nearest.first[i] = first
    nearest.second[i] = second
