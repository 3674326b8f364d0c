"""Ruin-and-recreate: remove the links around a customer, and route the customers again.

One iteration can exchange key paths, move a customer to another cycle, uncross a cycle, or remove
and add an ear. Simulated annealing decides which iterations are accepted.
"""

from typing import NamedTuple

import numpy as np

from survnet.graph.arrays import NO_NODE, Adjacency, Bools, Floats, Ints, components
from survnet.graph.paths import shortest_paths
from survnet.problems.snd.heuristics.pruning import drop_branches, drop_chains
from survnet.problems.snd.heuristics.routing import attach_once, attach_twice
from survnet.problems.snd.preprocessing.path_counts import selected_links
from survnet.runtime.deadline import time_is_up
from survnet.runtime.jit import kernel

# In routing, a link that was not removed costs this fraction of its length. The fraction is so
# small that a path around a cycle of thousands of such links is shorter than one new link.
KEPT_LINK_FACTOR = 1e-5
PRUNING_WORK = 1_000_000  # the limit for `drop_chains`; a region needs far less

# Each iteration draws its parameters uniformly, up to these values.
MAX_DRAWS = 10  # the ruin reaches to the nearest of so many random customers, so more shrink it
MAX_NOISE = 1.0  # the relative perturbation of the lengths, which diversifies the new paths
MAX_DISCOUNT = 0.9  # on the links of the relaxation; below 1, so that kept links stay the shortest


class Region(NamedTuple):
    """The subinstance that one search works on. Fields not listed are as in `SndInstance`.

    Attributes:
        length: The length of each link in routing: its cost, but never 0.
        guide: The links' values in a relaxation. New paths prefer links with high values.
        prize: Negative at a contracted node whose links cost more than its prizes.
        worth: The most that may be paid to reach a node: inf if it must be served, else its prize.
        centres: The customers that can be the centre of a ruin.
    """

    graph: Adjacency
    ends: Ints
    cost: Floats
    length: Floats
    guide: Floats
    requirement: Ints
    prize: Floats
    worth: Floats
    centres: Ints
    root: int
    nodes_fail: bool
    root_fails: bool


@kernel
def anneal(
    region: Region,
    used: Bools,
    rounds: int,
    initial_temperature: float,
    random: np.random.Generator,
) -> Bools:
    """Run `rounds` iterations from the feasible network `used`, and return the best network found.

    An iteration that raises the objective by Δ is accepted with probability exp(-Δ / T), where T
    falls linearly from `initial_temperature` to 0.
    """
    ends = region.ends
    n, m = len(region.requirement), len(ends)
    objective, inside = _evaluate(region, used)
    best, best_objective = used, objective
    length = np.empty(m)
    wanted = np.empty(n, np.bool_)
    order = np.empty(n, np.int64)
    for done in range(rounds):
        if time_is_up():
            break
        # The ruin is a ball that reaches to the nearest of a few random customers.
        centre = region.centres[int(random.random() * len(region.centres))]
        distance = shortest_paths(region.graph, region.cost, centre)[0]
        radius = np.inf
        for _ in range(1 + int(random.random() * MAX_DRAWS)):
            other = region.centres[int(random.random() * len(region.centres))]
            radius = min(radius, distance[other])
        kept = used.copy()
        for e in range(m):
            if min(distance[ends[e, 0]], distance[ends[e, 1]]) <= radius:
                kept[e] = False

        # In 2rpcsn, decide at random which of the customers in the ball are served.
        serving_probability = random.random()
        protected_count = 0
        for v in range(n):
            wanted[v] = inside[v] and region.requirement[v] > 0
            if region.requirement[v] > 0 and region.worth[v] < np.inf and distance[v] <= radius:
                wanted[v] = random.random() < serving_probability or region.requirement[v] == 1
            if wanted[v] and region.requirement[v] == 2:  # an inside-out Fisher-Yates shuffle
                place = int(random.random() * (protected_count + 1))
                order[protected_count] = order[place]
                order[place] = v
                protected_count += 1
        _drop_dead_ends(region, kept, wanted)

        noise = MAX_NOISE * random.random()
        discount = MAX_DISCOUNT * random.random()
        for e in range(m):
            if kept[e]:
                length[e] = KEPT_LINK_FACTOR * region.length[e]
            else:
                factor = (1 + noise * random.random()) * (1 - discount * region.guide[e])
                length[e] = factor * region.length[e]
        new = _recreate(region, length, wanted, order[:protected_count])

        new_objective, new_inside = _evaluate(region, new)
        temperature = initial_temperature * (1 - done / rounds)
        if new_objective <= objective - temperature * np.log(1 - random.random()):
            used, objective, inside = new, new_objective, new_inside
            if objective <= best_objective:
                best, best_objective = used, objective
    return best


@kernel
def _recreate(region: Region, length: Floats, wanted: Bools, protected: Ints) -> Bools:
    """Build a feasible network: ears for `protected` in order, then trees for the other customers.

    The ears may use a Steiner tree at almost no cost, which draws them towards the customers that
    need one path. `length` is overwritten. Some links of the result may not reach the root.
    """
    graph, ends, root = region.graph, region.ends, region.root
    n, m = len(wanted), len(ends)
    barred = np.zeros(n, np.bool_)
    inside = np.zeros(n, np.bool_)
    inside[root] = True
    used = np.zeros(m, np.bool_)
    if len(protected):
        attach_once(graph, length, inside.copy(), wanted, barred, used)
        _discount_used_links(region, used, length)

    capacity = np.full(n, 1 if region.nodes_fail else 2)
    capacity[root] = 2
    attach_twice(graph, length, protected, capacity, inside, used, 1 if region.root_fails else 2)

    # Later ears may make a chain redundant. It is removed, but the trees may reuse it cheaply.
    needs = np.zeros(n, np.int64)
    for v in range(n):
        if inside[v] and region.requirement[v] == 2:
            needs[v] = 2
    links, core = selected_links(ends, used)
    _discount_used_links(region, used, length)
    order = np.arange(len(links))
    work = min(PRUNING_WORK, m * m)  # not a constant, for which numba would compile anew
    stays = drop_chains(core, order, needs, root, region.nodes_fail, region.root_fails, work)
    for k in range(len(links)):
        used[links[k]] = stays[k]
    _, inside = _evaluate(region, used)

    # A tree must not pass through a customer that would then need two paths.
    on_trees = wanted.copy()
    for v in range(n):
        if region.requirement[v] == 2 and not inside[v]:
            barred[v] = True
            on_trees[v] = False
    attach_once(graph, length, inside, on_trees, barred, used)

    links, network = selected_links(ends, used)
    cost = np.empty(len(links))
    for k in range(len(links)):
        cost[k] = region.cost[links[k]]
    stays = drop_branches(network, cost, region.worth.copy(), root)
    for k in range(len(links)):
        used[links[k]] = stays[k]
    return used


@kernel
def _discount_used_links(region: Region, used: Bools, length: Floats) -> None:
    """Make the used links almost free, and clear `used`."""
    for e in range(len(used)):
        if used[e]:
            length[e] = KEPT_LINK_FACTOR * region.length[e]
            used[e] = False


@kernel
def _drop_dead_ends(region: Region, kept: Bools, wanted: Bools) -> None:
    """Remove the paths that end at an unwanted node, so that key paths are removed entirely."""
    start, neighbour, edge = region.graph
    degree = np.zeros(len(wanted), np.int64)
    for e in range(len(kept)):
        if kept[e]:
            degree[region.ends[e, 0]] += 1
            degree[region.ends[e, 1]] += 1
    for first in range(len(wanted)):
        v = first
        while degree[v] == 1 and not wanted[v] and v != region.root:
            slot = start[v]
            while not kept[edge[slot]]:
                slot += 1
            kept[edge[slot]] = False
            degree[v] = 0
            v = neighbour[slot]
            degree[v] -= 1


@kernel
def _evaluate(region: Region, used: Bools) -> tuple[float, Bools]:
    """The objective and the nodes of the root's component. Other links are removed from `used`."""
    n = len(region.prize)
    links, ends = selected_links(region.ends, used)
    component = components(n, ends, np.int64(NO_NODE))  # type: ignore[arg-type]
    inside = np.empty(n, np.bool_)
    objective = 0.0
    for v in range(n):
        inside[v] = component[v] == component[region.root]
        if inside[v]:
            objective -= region.prize[v]
    for e in links:
        used[e] = inside[region.ends[e, 0]]
        if used[e]:
            objective += region.cost[e]
    return objective, inside
