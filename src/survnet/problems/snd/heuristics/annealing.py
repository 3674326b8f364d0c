"""Compiled ruin-and-recreate: take out the links around a node, and route the customers again.

One such round can exchange key paths, move a customer to another cycle, uncross a cycle, or open
and close an ear. Simulated annealing decides which rounds are kept.
"""

from typing import NamedTuple

import numpy as np

from survnet.graph.arrays import NO_NODE, Adjacency, Bools, Floats, Ints, components
from survnet.graph.paths import shortest_paths
from survnet.problems.snd.heuristics.pruning import drop_branches, drop_chains
from survnet.problems.snd.heuristics.routing import attach_once, attach_twice
from survnet.runtime.deadline import time_is_up
from survnet.runtime.jit import kernel

# Of its cost, to route over a link that is kept. The long way round a cycle of thousands of links
# must stay cheaper than one new link.
KEPT_SHARE = 1e-5
PRUNING_WORK = 1_000_000  # see `drop_chains`; a region's core needs far less

# Each round draws its own values up to these. They were chosen by trial on random meshes.
MAX_DRAWS = 10  # customers, the nearest of which bounds the ruin: more make it smaller
MAX_SPARED = 0.7  # the share of the ruin's links that stay
MAX_NOISE = 1.0  # the share by which a link may seem longer
MAX_TRUST = 0.9  # the guide's discount, below 1 so that a kept link stays the cheapest
TREES_FIRST = 0.75  # the probability of that order in `_recreate`


class Region(NamedTuple):
    """An instance as kernels take it. The fields that it shares with `SndInstance` mean the same.

    Attributes:
        length: What a new link counts for in routing: its cost, but never 0.
        guide: The links' values in a relaxation, which new paths lean towards.
        prize: Negative at a node that stands for links which cost more than they earn.
        worth: The most that is paid to reach each node: inf if it must be served, else its prize.
        centres: The customers around which ruins are made.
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
    region: Region, used: Bools, rounds: int, heat: float, random: np.random.Generator
) -> Bools:
    """The links of the best network that `rounds` rounds find, from the feasible network `used`.

    A round that loses Δ is kept with probability exp(-Δ / T), where T falls from `heat` to 0.
    """
    ends = region.ends
    n, m = len(region.requirement), len(ends)
    objective, inside = _evaluate(region, used)
    best, least = used, objective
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
        removal_probability = 1 - MAX_SPARED * random.random()
        kept = used.copy()
        for e in range(m):
            if used[e] and min(distance[ends[e, 0]], distance[ends[e, 1]]) <= radius:
                kept[e] = random.random() > removal_probability

        # Where customers may be left out, those in the ball are drawn anew.
        serving_probability = random.random()
        protected_count = 0
        for v in range(n):
            wanted[v] = inside[v] and region.requirement[v] > 0
            if region.requirement[v] > 0 and region.worth[v] < np.inf and distance[v] <= radius:
                wanted[v] = random.random() < serving_probability or region.requirement[v] == 1
            if wanted[v] and region.requirement[v] == 2:  # shuffled as they come
                place = int(random.random() * (protected_count + 1))
                order[protected_count] = order[place]
                order[place] = v
                protected_count += 1
        _drop_dead_ends(region, kept, wanted)

        noise = MAX_NOISE * random.random()
        trust = MAX_TRUST * random.random()
        for e in range(m):
            if kept[e]:
                length[e] = KEPT_SHARE * region.length[e]
            else:
                factor = (1 + noise * random.random()) * (1 - trust * region.guide[e])
                length[e] = factor * region.length[e]
        trees_first = random.random() < TREES_FIRST
        new = _recreate(region, length, wanted, order[:protected_count], trees_first)

        new_objective, new_inside = _evaluate(region, new)
        temperature = heat * (1 - done / rounds)
        if new_objective <= objective - temperature * np.log(1 - random.random()):
            used, objective, inside = new, new_objective, new_inside
            if objective <= least:
                best, least = used, objective
    return best


@kernel
def _recreate(
    region: Region, length: Floats, wanted: Bools, protected: Ints, trees_first: bool
) -> Bools:
    """A feasible network: ears for `protected` in their order, and trees for the other wanted.

    With `trees_first` the ears may use a Steiner tree for free, which draws them to the customers
    that need one path. `length` is overwritten. Links apart from the root's network may remain.
    """
    graph, ends, root = region.graph, region.ends, region.root
    n, m = len(wanted), len(ends)
    barred = np.zeros(n, np.bool_)
    inside = np.zeros(n, np.bool_)
    inside[root] = True
    used = np.zeros(m, np.bool_)
    if trees_first and len(protected):
        attach_once(graph, length, inside.copy(), wanted, barred, used)
        _pay(region, used, length)

    capacity = np.full(n, 1 if region.nodes_fail else 2)
    capacity[root] = 2
    attach_twice(graph, length, protected, capacity, inside, used, 1 if region.root_fails else 2)

    # Later ears may make a chain needless. The trees can have it for free.
    needs = np.zeros(n, np.int64)
    for v in range(n):
        if inside[v] and region.requirement[v] == 2:
            needs[v] = 2
    links, core = _listed(ends, used)
    _pay(region, used, length)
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

    links, network = _listed(ends, used)
    cost = np.empty(len(links))
    for k in range(len(links)):
        cost[k] = region.cost[links[k]]
    stays = drop_branches(network, cost, region.worth.copy(), root)
    for k in range(len(links)):
        used[links[k]] = stays[k]
    return used


@kernel
def _pay(region: Region, used: Bools, length: Floats) -> None:
    """Make the used links almost free, and clear `used`."""
    for e in range(len(used)):
        if used[e]:
            length[e] = KEPT_SHARE * region.length[e]
            used[e] = False


@kernel
def _listed(ends: Ints, used: Bools) -> tuple[Ints, Ints]:
    """The numbers and the ends of the used links."""
    links = np.empty(len(used), np.int64)
    their_ends = np.empty_like(ends)
    size = 0
    for e in range(len(used)):
        if used[e]:
            links[size] = e
            their_ends[size, 0], their_ends[size, 1] = ends[e, 0], ends[e, 1]
            size += 1
    return links[:size], their_ends[:size]


@kernel
def _drop_dead_ends(region: Region, kept: Bools, wanted: Bools) -> None:
    """Take out the paths that end at no wanted node, so that a key path goes as a whole."""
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
    """The objective and the nodes of the root's network. Other links are taken out of `used`."""
    n = len(region.prize)
    links, ends = _listed(region.ends, used)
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
