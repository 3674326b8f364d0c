"""Large neighbourhood search: optimise one region at a time, with the rest contracted."""

import math

import numpy as np

from survnet.graph.arrays import NO_NODE, Bools, Floats, Ints, adjacency, components
from survnet.graph.paths import shortest_paths
from survnet.graph.sparsification import cheapest_at_nodes
from survnet.problems.snd.heuristics.annealing import Region, anneal
from survnet.problems.snd.heuristics.builder import Builder
from survnet.problems.snd.heuristics.pruning import drop_branches
from survnet.problems.snd.instance import SndInstance

REGION_CUSTOMERS = 60  # fewer cannot reshape a cycle, and more slow down every iteration
ROUNDS_PER_CUSTOMER = 4  # iterations of ruin-and-recreate in a region; more are slower but better
INITIAL_TEMPERATURE = 0.3  # as a fraction of the network's cost per customer
NEIGHBOURS = 8  # the cheapest links at each node are candidates; this covers most planar graphs


def large_neighbourhood_search(
    builder: Builder, sweeps: float, guide: Floats | None = None, start: Ints | None = None
) -> None:
    """Improve `start`, or the incumbent. On average, each customer is in `sweeps` of the regions.

    `guide` holds the links' values in a relaxation. New paths prefer links with high values.
    """
    instance, search, random = builder.instance, builder.search, builder.random
    links = search.best if start is None else start
    if links is None:
        return
    guide = np.zeros(instance.m) if guide is None else guide.clip(0, 1)
    is_candidate = guide > 0
    is_candidate |= cheapest_at_nodes(instance.n, instance.ends, instance.cost, NEIGHBOURS)
    length = builder.plain_lengths()
    customers = instance.customers
    visits = np.zeros(len(customers))
    while visits.mean() < sweeps and not search.done:
        centre = customers[(visits + random.random(len(customers))).argmin()]
        distance = shortest_paths(builder.graph, length, centre)[0]
        nearest = np.argsort(distance[customers], kind="stable")[:REGION_CUSTOMERS]
        visits[nearest] += 1
        radius = distance[customers[nearest[-1]]] if len(customers) > REGION_CUSTOMERS else np.inf
        is_near = distance <= radius

        used = np.zeros(instance.m, bool)
        used[links] = True
        contracted = _links_to_contract(instance, links, is_near)
        is_open = used | (is_candidate & is_near[instance.ends].all(axis=1))
        is_open[contracted] = False
        open_links = np.flatnonzero(is_open)
        region = _region(instance, open_links, contracted, customers[nearest], length, guide)
        temperature = INITIAL_TEMPERATURE * instance.cost[links].sum() / len(customers)
        rounds = math.ceil(ROUNDS_PER_CUSTOMER * len(nearest) * min(sweeps, 1))
        chosen = anneal(region, used[open_links], rounds, temperature, random)
        links, objective = instance.evaluate(np.r_[contracted, open_links[chosen]])
        search.offer(links, objective)
    builder.local_optima.append(links)


def _links_to_contract(instance: SndInstance, links: Ints, is_near: Bools) -> Ints:
    """The links outside the region that lie on pendant trees or in the interior of chains.

    Contracting them preserves the connectivity of every node. A tree contains no node that needs
    two paths. A chain keeps its two outer links, so two paths from it leave at opposite ends.
    """
    ends = instance.ends[links]
    must_stay = is_near.copy()
    must_stay[instance.root] = True
    worth = np.where(must_stay, np.inf, 0)
    on_tree = ~drop_branches(ends, np.zeros(len(links)), worth, instance.root)
    degree = np.bincount(ends[~on_tree].ravel(), minlength=instance.n)
    in_chain = ((degree == 2) & ~must_stay)[ends].all(axis=1)
    return links[on_tree | in_chain]


def _region(
    instance: SndInstance,
    links: Ints,
    contracted: Ints,
    centres: Ints,
    length: Floats,
    guide: Floats,
) -> Region:
    """The instance on `links`, in which each component of the `contracted` links is one node."""
    component = components(instance.n, instance.ends[contracted], NO_NODE)
    present = np.unique(component[np.r_[instance.ends[links].ravel(), centres, instance.root]])
    n = len(present)
    number = np.full(instance.n, n)  # the nodes that are left out map to the dummy index n
    number[present] = np.arange(n)
    node = number[component]
    root = int(node[instance.root])

    requirement = np.zeros(n + 1, np.int64)
    np.maximum.at(requirement, node, instance.requirement)
    requirement[root] = 0
    prize = np.bincount(node, instance.prize, n + 1).astype(np.float64)
    prize -= np.bincount(node[instance.ends[contracted, 0]], instance.cost[contracted], n + 1)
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
