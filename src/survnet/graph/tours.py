"""Short tours through all nodes: chained Lin-Kernighan, on a matrix of distances.

A tour is the array `order` of its nodes, with its inverse `place`. All moves are made of
reversals of its segments. See Lin and Kernighan (1973), and Martin, Otto and Felten (1991).
"""

import numpy as np

from survnet.graph.arrays import Bools, Floats, Ints
from survnet.runtime.deadline import time_is_up
from survnet.runtime.jit import inner_kernel, kernel

# The usual sizes for this method. They are not tuned.
NEIGHBOURS = 8  # a move joins a node only to one of its nearest
DEPTH = 10  # reversals in one move
KICK_SPAN = 50  # the most nodes that a kick moves, so that its repair stays local
MIN_GAIN = 1e-12  # of the longest distance: a smaller gain may be a rounding error


def short_tour(
    distance: Floats, kicks: int, random: np.random.Generator, rank: Floats | None = None
) -> Ints:
    """The nodes in the order of a short tour. `distance` is symmetric and finite.

    Moves try the links of lowest `rank` at each node, by default the shortest. An LP's reduced
    costs are a better rank, as they also favour the links between clusters.

    >>> corners = np.array([0, 1 + 1j, 1, 1j])
    >>> distance = np.abs(corners[:, None] - corners)
    >>> order = short_tour(distance, 10, np.random.default_rng(0))
    >>> float(distance[order, np.roll(order, 1)].sum())
    4.0
    """
    n = len(distance)
    if n <= 3:
        return np.arange(n)
    to_others = distance.astype(float)
    np.fill_diagonal(to_others, np.inf)
    rank = to_others if rank is None else np.where(np.eye(n, dtype=bool), np.inf, rank)
    tried = np.argsort(rank, kind="stable")[:, : min(NEIGHBOURS, n - 1)]
    by_distance = np.argsort(np.take_along_axis(to_others, tried, axis=1), kind="stable")
    nearest = np.take_along_axis(tried, by_distance, axis=1)
    order = _nearest_neighbour_tour(rank)
    # Each kick is a place in the tour, and the lengths of the two segments that follow it.
    longest = min(KICK_SPAN, n - 2) // 2
    draws = random.integers([0, 1, 1], [n, longest + 1, longest + 1], (kicks, 3))
    _kick_and_descend(to_others, nearest, order, draws, MIN_GAIN * float(distance.max()))
    return order


def _nearest_neighbour_tour(distance: Floats) -> Ints:
    order = np.zeros(len(distance), np.int64)
    penalty = np.zeros(len(distance))
    for k in range(1, len(order)):
        penalty[order[k - 1]] = np.inf
        order[k] = (distance[order[k - 1]] + penalty).argmin()
    return order


@kernel
def _kick_and_descend(
    distance: Floats, nearest: Ints, best: Ints, kicks: Ints, min_gain: float
) -> None:
    """Descend from the tour `best`, and again after each kick. Reject a tour that is longer."""
    n = len(best)
    order = best.copy()
    place = np.empty(n, np.int64)
    waiting = best.copy()  # a stack of the nodes whose links have changed
    is_waiting = np.ones(n, np.bool_)
    count = n
    steps = np.empty((DEPTH, 5), np.int64)
    for k in range(n):
        place[order[k]] = k
    for trial in range(len(kicks) + 1):
        gain = 0.0
        if trial > 0:
            # A double bridge: a b..c d..e f becomes a d..e b..c f.
            at, first, second = kicks[trial - 1, 0], kicks[trial - 1, 1], kicks[trial - 1, 2]
            for offset in (0, first, first + second):
                u, v = order[(at + offset) % n], order[(at + offset + 1) % n]
                gain += distance[u, v]
                count = _activate(u, waiting, is_waiting, count)
                count = _activate(v, waiting, is_waiting, count)
            _reverse(order, place, at + 1, first + second)
            _reverse(order, place, at + 1, second)
            _reverse(order, place, at + 1 + second, first)
            for offset in (0, second, first + second):
                gain -= distance[order[(at + offset) % n], order[(at + offset + 1) % n]]

        while count > 0 and not time_is_up():
            count -= 1
            v = waiting[count]
            is_waiting[v] = False
            saved, depth = _move(distance, nearest, order, place, v, steps, min_gain)
            gain += saved
            for step in range(depth):
                count = _activate(v, waiting, is_waiting, count)
                for column in range(3):
                    count = _activate(steps[step, column], waiting, is_waiting, count)

        for k in range(n):
            if gain >= 0:
                best[k] = order[k]
            else:
                order[k] = best[k]
                place[best[k]] = k
        if time_is_up():
            break


@inner_kernel
def _move(
    distance: Floats,
    nearest: Ints,
    order: Ints,
    place: Ints,
    t1: int,
    steps: Ints,
    min_gain: float,
) -> tuple[float, int]:
    """Shorten the tour by a chain of reversals from t1. Returns the gain and their number.

    Each replaces the links t1-t2 and t3-t4 by t2-t3 and t1-t4, and t4 is the next t2. The first
    tries every t3 near t2, and the others only the best. A row of `steps` holds t2, t3, t4, and
    the start and the size of the segment.
    """
    n = len(order)
    width = nearest.shape[1]
    for attempt in range(2 * width):
        t2 = order[(place[t1] + (1 if attempt < width else n - 1)) % n]
        open_gain = distance[t1, t2]  # of the path that lacks the link t1-t2
        best_gain, best_depth = min_gain, 0
        depth = 0
        while depth < DEPTH:
            is_forward = order[(place[t1] + 1) % n] == t2
            t3, t4, step_gain = -1, -1, -np.inf
            for rank in range(width):
                u = nearest[t2, rank]
                if distance[t2, u] >= open_gain:
                    break
                v = order[(place[u] + (n - 1 if is_forward else 1)) % n]
                is_allowed = u != t1 and v != t2 and (depth > 0 or rank == attempt % width)
                for step in range(depth):  # a link that this move has added stays
                    a, b = steps[step, 0], steps[step, 1]
                    if (a == u and b == v) or (a == v and b == u):
                        is_allowed = False
                if is_allowed and distance[u, v] - distance[t2, u] > step_gain:
                    t3, t4, step_gain = u, v, distance[u, v] - distance[t2, u]
            if t3 < 0:
                break

            start = place[t2] if is_forward else place[t4]
            size = ((place[t4] if is_forward else place[t2]) - start + n) % n + 1
            if 2 * size > n:  # reversing the rest gives the same tour
                start, size = start + size, n - size
            _reverse(order, place, start, size)
            steps[depth, 0], steps[depth, 1], steps[depth, 2] = t2, t3, t4
            steps[depth, 3], steps[depth, 4] = start, size
            depth += 1
            open_gain += step_gain
            t2 = t4
            if open_gain - distance[t1, t2] > best_gain:
                best_gain, best_depth = open_gain - distance[t1, t2], depth

        for step in range(depth - 1, best_depth - 1, -1):
            _reverse(order, place, steps[step, 3], steps[step, 4])
        if best_depth > 0:
            return best_gain, best_depth
    return 0.0, 0


@inner_kernel
def _reverse(order: Ints, place: Ints, start: int, size: int) -> None:
    """Reverse `size` nodes from the place `start` on, around the array's end if need be."""
    n = len(order)
    left, right = start % n, (start + size - 1) % n
    for _ in range(size // 2):
        u, v = order[left], order[right]
        order[left], order[right] = v, u
        place[v], place[u] = left, right
        left = left + 1 if left < n - 1 else 0
        right = right - 1 if right > 0 else n - 1


@inner_kernel
def _activate(v: int, waiting: Ints, is_waiting: Bools, count: int) -> int:
    """Put v on the stack unless it is there, and return the stack's size."""
    if is_waiting[v]:
        return count
    is_waiting[v] = True
    waiting[count] = v
    return count + 1
