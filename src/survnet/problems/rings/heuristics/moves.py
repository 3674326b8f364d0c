"""Simulated annealing and tabu search. A move is a walk that alternately adds and removes links.

The paper only cites its tabu search, so the move is ours. Row v of `cheapest` lists the cheapest
links at node v, and `random_state` holds the state of the random number generator.
"""

import numpy as np

from survnet.graph.arrays import Floats, Ints
from survnet.problems.rings.feasibility import (
    Subgraph,
    drop_ringless_links,
    is_feasible,
    stays_feasible,
    toggle_all,
)
from survnet.runtime.deadline import time_is_up
from survnet.runtime.jit import inner_kernel, kernel
from survnet.tolerances import is_gain

MAX_WALK_LENGTH = 7  # in links, which is enough for a 3-opt exchange
RETURN_PROBABILITY = 3 / 4  # of adding the link back to a start that has only one link left
STOP_PROBABILITY = 3 / 4  # of ending the walk where it may end; both are multiples of 1/4
TABU_TENURE = 7  # iterations until a changed link may change again
MOVES_PER_NODE = 20  # sampled in one iteration of the tabu search

RANDOM_BITS = 31


@inner_kernel
def _random(random_state: Ints) -> int:
    """The top bits of Knuth's 64-bit linear congruential generator (MMIX)."""
    random_state[0] = random_state[0] * 6364136223846793005 + 1442695040888963407
    return _bits(random_state[0], 64 - RANDOM_BITS, RANDOM_BITS)


@inner_kernel
def _bits(draw: int, lowest: int, count: int) -> int:
    """The number in `count` bits of a draw. One draw serves several choices, by different bits."""
    return (draw >> lowest) & ((1 << count) - 1)


@inner_kernel
def _happens(probability: float, two_random_bits: int) -> bool:
    return two_random_bits >= 4 * (1 - probability)


@inner_kernel
def _random_move(
    subgraph: Subgraph,
    cost: Floats,
    cheapest: Ints,
    threshold: float,
    random_state: Ints,
    move: Ints,
) -> tuple[int, float]:
    """Write into `move` the links of a random walk that changes the cost by less than `threshold`.

    Returns their number, which is 0 if the walk failed, and the change. The subgraph is not
    changed. Inner nodes of the walk keep their degree, so only its two ends need care.
    """
    ends, degree = subgraph.ends, subgraph.degree
    draw = _random(random_state)
    start = _bits(draw, 8, 23) % len(degree)
    adding = _bits(draw, 0, 1) == 1
    start_lacks_a_link = not adding and degree[start] == 2
    node = start
    change = 0.0
    size = 0
    while size < MAX_WALK_LENGTH:
        draw = _random(random_state)
        if not adding:
            neighbour = subgraph.neighbours[node, _bits(draw, 8, 23) % degree[node]]
            e = subgraph.link_between[node, neighbour]
        elif start_lacks_a_link and size > 1 and _happens(RETURN_PROBABILITY, _bits(draw, 0, 2)):
            e = subgraph.link_between[node, start]
        else:
            # The product of two uniform bytes is mostly small, which favours the cheapest links.
            product = _bits(draw, 8, 8) * _bits(draw, 16, 8)
            e = cheapest[node, product * cheapest.shape[1] // 256**2]
        if e < 0 or subgraph.has[e] == adding:
            return 0, 0.0
        for earlier in range(size):
            if move[earlier] == e:
                return 0, 0.0

        move[size] = e
        size += 1
        change += cost[e] if adding else -cost[e]
        node = ends[e, 0] + ends[e, 1] - node  # the link's other end
        if adding and node == start:
            start_lacks_a_link = False
        if change < threshold and not start_lacks_a_link:
            end_keeps_two_links = adding or degree[node] > 2
            if end_keeps_two_links and _happens(STOP_PROBABILITY, _bits(draw, 2, 2)):
                return size, change
        adding = not adding
    return 0, 0.0


@kernel
def anneal(
    subgraph: Subgraph,
    cost: Floats,
    cheapest: Ints,
    first_temperature: float,
    last_temperature: float,
    steps: int,
    random_state: Ints,
) -> Ints:
    """Simulated annealing with geometric cooling. Returns the links of the best network it met.

    The subgraph is feasible before and after each step.
    """
    drop_ringless_links(subgraph)
    move = np.empty(MAX_WALK_LENGTH, np.int64)
    best = subgraph.has.copy()
    cost_above_best = 0.0
    first_cost = cost[subgraph.has].sum()
    temperature = first_temperature
    cooling = (last_temperature / first_temperature) ** (1 / steps)
    for _ in range(steps):
        temperature *= cooling
        # The Metropolis threshold is drawn first, so a rejected move needs no feasibility test.
        uniform = (_random(random_state) + 1) / 2**RANDOM_BITS
        threshold = -temperature * np.log(uniform)
        size, change = _random_move(subgraph, cost, cheapest, threshold, random_state, move)
        if size == 0:
            continue
        if time_is_up():
            break
        toggle_all(subgraph, move[:size])
        if not stays_feasible(subgraph, move[:size]):
            toggle_all(subgraph, move[:size])
            continue
        cost_above_best += change
        if is_gain(-cost_above_best, first_cost):
            best = subgraph.has.copy()
            cost_above_best = 0.0
    return np.flatnonzero(best)


@kernel
def tabu_step(
    subgraph: Subgraph,
    cost: Floats,
    cheapest: Ints,
    tabu_until: Ints,
    iteration: int,
    random_state: Ints,
) -> None:
    """Of a sample of moves, make the cheapest that is feasible and changes no tabu link."""
    move = np.empty(MAX_WALK_LENGTH, np.int64)
    best_move = np.empty(0, np.int64)
    best_change = np.inf
    for _ in range(MOVES_PER_NODE * len(subgraph.degree)):
        size, change = _random_move(subgraph, cost, cheapest, best_change, random_state, move)
        if size == 0 or _is_tabu(move[:size], tabu_until, iteration):
            continue
        if time_is_up():
            break
        toggle_all(subgraph, move[:size])
        if is_feasible(subgraph):
            best_move = move[:size].copy()
            best_change = change
        toggle_all(subgraph, move[:size])
    toggle_all(subgraph, best_move)
    for e in best_move:
        tabu_until[e] = iteration + TABU_TENURE


@inner_kernel
def _is_tabu(move: Ints, tabu_until: Ints, iteration: int) -> bool:
    for e in move:  # noqa: SIM110 (numba compiles no generator)
        if tabu_until[e] > iteration:
            return True
    return False
