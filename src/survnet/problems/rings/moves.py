"""Compiled local searches. A move is a walk that adds and drops links by turns."""

import numpy as np

from survnet.graph.arrays import Floats, Ints
from survnet.problems.rings.web import Web, is_feasible, toggle_all
from survnet.runtime.deadline import time_is_up
from survnet.runtime.jit import inner_kernel, kernel
from survnet.tolerances import is_gain

LONGEST_WALK = 7
TENURE = 7
SAMPLE = 20  # moves for each node, in an iteration of the tabu search


@inner_kernel
def _random(state: Ints) -> int:
    """Knuth's 64-bit linear congruential generator, of which this is the upper half."""
    state[0] = state[0] * 6364136223846793005 + 1442695040888963407
    return (state[0] >> 33) & 0x7FFFFFFF


@inner_kernel
def _walk(
    web: Web, cost: Floats, cheapest: Ints, allowed: float, state: Ints, move: Ints
) -> tuple[int, float]:
    """Write a random move of cost below `allowed`, and return its size (0: none) and cost.

    `cheapest` lists each node's cheapest links. The walk returns to its start where it can.
    """
    ends, _, _, between, has, near, degree, _, _, _ = web
    draw = _random(state)
    first = v = (draw >> 8) % len(degree)
    adding = bool(draw & 1)
    starts_short = not adding and degree[v] == 2
    change, size = 0.0, 0
    while size < LONGEST_WALK:
        draw = _random(state)
        if not adding:
            e = between[v, near[v, (draw >> 8) % degree[v]]]
        elif starts_short and size > 1 and draw & 3:
            e = between[v, first]
        else:
            e = cheapest[v, ((draw >> 8) & 255) * ((draw >> 16) & 255) * cheapest.shape[1] >> 16]
        if e < 0 or has[e] == adding:
            return 0, 0.0
        for k in range(size):
            if move[k] == e:
                return 0, 0.0
        move[size], size, v = e, size + 1, ends[e, 0] + ends[e, 1] - v
        change += cost[e] if adding else -cost[e]
        starts_short &= not (adding and v == first)
        if change < allowed and not starts_short and (adding or degree[v] > 2) and draw & 12:
            return size, change
        adding = not adding
    return 0, 0.0


@kernel
def anneal(
    web: Web, cost: Floats, cheapest: Ints, hot: float, cold: float, steps: int, state: Ints
) -> Ints:
    """Simulated annealing on a feasible web. Returns the best links that it met."""
    move, best = np.empty(LONGEST_WALK, np.int64), web.has.copy()
    excess, heat, cooling = 0.0, hot, (cold / hot) ** (1 / steps)
    total_cost = cost[web.has].sum()
    for _ in range(steps):
        heat *= cooling
        allowed = -heat * np.log((_random(state) + 1) / 2**31)
        size, change = _walk(web, cost, cheapest, allowed, state, move)
        if size:
            if time_is_up():
                break
            toggle_all(web, move[:size])
            if not is_feasible(web):
                toggle_all(web, move[:size])
            elif is_gain(-(excess := excess + change), total_cost):
                excess, best = 0.0, web.has.copy()
    return np.flatnonzero(best)


@kernel
def tabu_step(
    web: Web, cost: Floats, cheapest: Ints, free_from: Ints, iteration: int, state: Ints
) -> None:
    """Make the best feasible move of a sample that changes no link changed lately."""
    move, best = np.empty(LONGEST_WALK, np.int64), np.empty(0, np.int64)
    least = np.inf
    for _ in range(SAMPLE * len(web.degree)):
        size, change = _walk(web, cost, cheapest, least, state, move)
        for k in range(size):
            if free_from[move[k]] > iteration:
                size = 0
        if size:
            if time_is_up():
                break
            toggle_all(web, move[:size])
            if is_feasible(web):
                least, best = change, move[:size].copy()
            toggle_all(web, move[:size])
    toggle_all(web, best)
    for e in best:
        free_from[e] = iteration + TENURE
