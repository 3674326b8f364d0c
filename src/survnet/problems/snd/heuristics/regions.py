"""Improve a network one region at a time, with the rest of it shrunk to a few nodes."""

import math

import numpy as np

from survnet.graph.arrays import NO_NODE, Bools, Floats, Ints, adjacency, components
from survnet.graph.certificates import cheapest_at_nodes
from survnet.graph.paths import shortest_paths
from survnet.problems.snd.heuristics.annealing import Region, anneal
from survnet.problems.snd.heuristics.builder import Builder
from survnet.problems.snd.heuristics.pruning import drop_branches
from survnet.problems.snd.instance import SndInstance

# These were chosen by trial on random meshes.
CUSTOMERS = 60  # in one region: fewer cannot reshape a cycle, and more slow down every round
ROUNDS_PER_CUSTOMER = 4  # in one region
HEAT = 0.3  # the first temperature, as a share of the network's cost for each customer

NEIGHBOURS = 8  # the cheapest links at each node that are offered, so planar graphs stay whole


def improve(
    builder: Builder, sweeps: float, guide: Floats | None = None, start: Ints | None = None
) -> None:
    """Anneal regions of the network `start`, or of the best, until each customer was in `sweeps`.

    `guide` holds the links' values in a relaxation, which new paths lean towards.
    """
    instance, search, random = builder.instance, builder.search, builder.random
    links = search.best if start is None else start
    if links is None:
        return
    guide = np.zeros(instance.m) if guide is None else guide.clip(0, 1)
    is_offered = guide > 0
    is_offered |= cheapest_at_nodes(instance.n, instance.ends, instance.cost, NEIGHBOURS)
    length = builder.plain_lengths()
    customers = instance.customers
    visits = np.zeros(len(customers))
    while visits.mean() < sweeps and not search.done:
        centre = customers[(visits + random.random(len(customers))).argmin()]
        distance = shortest_paths(builder.graph, length, centre)[0]
        nearest = np.argsort(distance[customers], kind="stable")[:CUSTOMERS]
        visits[nearest] += 1
        radius = distance[customers[nearest[-1]]] if len(customers) > CUSTOMERS else np.inf
        is_near = distance <= radius

        used = np.zeros(instance.m, bool)
        used[links] = True
        shrunk = _shrunk_links(instance, links, is_near)
        is_open = used | (is_offered & is_near[instance.ends].all(axis=1))
        is_open[shrunk] = False
        open_links = np.flatnonzero(is_open)
        region = _region(instance, open_links, shrunk, customers[nearest], length, guide)
        heat = HEAT * instance.cost[links].sum() / len(customers)
        rounds = math.ceil(ROUNDS_PER_CUSTOMER * len(nearest) * min(sweeps, 1))
        chosen = anneal(region, used[open_links], rounds, heat, random)
        links, objective = instance.evaluate(np.r_[shrunk, open_links[chosen]])
        search.offer(links, objective)


def _shrunk_links(instance: SndInstance, links: Ints, is_near: Bools) -> Ints:
    """The network's links to contract: far trees, and the inner links of far chains.

    Contracting them changes no node's paths. A tree holds no node that needs two, and a chain
    keeps its two outer links, so two paths that leave its node leave it at opposite ends.
    """
    ends = instance.ends[links]
    is_held = is_near.copy()
    is_held[instance.root] = True
    worth = np.where(is_held, np.inf, 0)
    on_tree = ~drop_branches(ends, np.zeros(len(links)), worth, instance.root)
    degree = np.bincount(ends[~on_tree].ravel(), minlength=instance.n)
    in_chain = ((degree == 2) & ~is_held)[ends].all(axis=1)
    return links[on_tree | in_chain]


def _region(
    instance: SndInstance, links: Ints, shrunk: Ints, centres: Ints, length: Floats, guide: Floats
) -> Region:
    """The instance on `links`, in which each component of the `shrunk` links is one node."""
    component = components(instance.n, instance.ends[shrunk], NO_NODE)
    present = np.unique(component[np.r_[instance.ends[links].ravel(), centres, instance.root]])
    n = len(present)
    number = np.full(instance.n, n)  # a spare last place takes the nodes that are left out
    number[present] = np.arange(n)
    node = number[component]
    root = int(node[instance.root])

    requirement = np.zeros(n + 1, np.int64)
    np.maximum.at(requirement, node, instance.requirement)
    requirement[root] = 0
    prize = np.bincount(node, instance.prize, n + 1).astype(np.float64)
    prize -= np.bincount(node[instance.ends[shrunk, 0]], instance.cost[shrunk], n + 1)
    worth = prize if instance.collects_prizes else np.where(requirement > 0, np.inf, prize)
    ends = node[instance.ends[links]]
    return Region(
        adjacency(n, ends),
        ends,
        instance.cost[links],
        length[links],
        guide[links],
        requirement[:n],
        prize[:n],
        worth[:n],
        node[centres],
        root,
        instance.nodes_fail,
        instance.root_fails,
    )
