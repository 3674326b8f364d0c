"""Best effort on an infeasible instance: its exposed customers, and its independent parts."""

from collections.abc import Hashable
from dataclasses import replace

import networkx as nx
import numpy as np

from survnet.core.best_effort.exposure import (
    BEST_EFFORT_HINT,
    Exposure,
    listed,
    memberships,
    part_of_links,
    paths_to_main_network,
)
from survnet.core.best_effort.parts import Part, Split, links_by_part, renumbered
from survnet.errors import InfeasibleError, InputError
from survnet.graph.arrays import Bools, Ints, adjacency
from survnet.problems.snd.instance import NO_ROOT, SndInstance, read
from survnet.problems.snd.preprocessing.path_counts import paths_to_root


def read_for_best_effort(kind: str, graph: nx.Graph, root: Hashable | None = None) -> SndInstance:
    """Where some customers cannot reach each other, the root of 2rsn decides which are served."""
    instance = read(kind, graph, root)
    if kind == "2rsn" and root is None and not paths_to_root(instance)[instance.customers].all():
        raise InputError(NO_ROOT)
    return instance


def infeasibility(instance: SndInstance) -> InfeasibleError:
    """Name every customer that lacks its paths in the whole graph."""
    exposure = _exposure(instance)
    unreachable = set(exposure.unreachable)
    on_one_path = [site for site in exposure.exposed if site not in unreachable]
    goal = repr(instance.nodes[instance.root]) if instance.kind == "2rsn" else "the main network"
    two_paths = f"no two {'node' if instance.nodes_fail else 'link'}-disjoint paths lead"
    causes = [
        f"{'customer' if len(sites) == 1 else 'customers'} {listed(sites)} "
        f"cannot be served: {lack} to {goal}"
        for sites, lack in ((exposure.unreachable, "no path leads"), (on_one_path, two_paths))
        if sites
    ]
    if instance.kind == "2rsn" and _root_is_on_no_cycle(instance):
        causes.append("the root lies on no ring, so try another with --root")
    return InfeasibleError("; ".join([*causes, BEST_EFFORT_HINT]), exposure.details())


def split(instance: SndInstance) -> Split | None:
    """The parts of an infeasible instance; None for a feasible one."""
    paths = paths_to_root(instance)
    if (paths >= instance.requirement).all():
        return None
    whole = instance.nodes, instance.ends, instance.cost
    if instance.kind != "2rsn":
        return Split(*whole, *_pairwise_parts(instance), _exposure(instance))
    # Only paths to the root count, so it is enough to lower the requirements.
    possible = np.minimum(instance.requirement, paths)
    lowered = replace(instance, nodes=list(range(instance.n)), requirement=possible)
    parts = [Part(lowered, np.arange(instance.m))] if possible.any() else []
    root = instance.nodes[instance.root]
    warning = None
    if _root_is_on_no_cycle(instance):
        warning = f"The root {root!r} lies on no ring, so no site is protected. Try another --root."
    return Split(*whole, [], parts, _exposure(instance), {"root": root}, warning)


def _root_is_on_no_cycle(instance: SndInstance) -> bool:
    """Whether customers ask for two paths, and no node but the root itself has them."""
    return len(instance.protected) > 0 and np.count_nonzero(paths_to_root(instance) == 2) == 1


def _exposure(instance: SndInstance) -> Exposure:
    if instance.kind == "2rsn":
        return Exposure.of_paths(instance.nodes, instance.requirement, paths_to_root(instance))
    requirement = instance.pairwise_requirement()
    paths = paths_to_main_network(instance.ends, requirement, instance.nodes_fail)
    return Exposure.of_paths(instance.nodes, requirement, paths)


def _pairwise_parts(instance: SndInstance) -> tuple[list[int], list[Part]]:
    """The links that every design has, and the parts that leave a choice.

    In a part, a node keeps its requirement. It needs one path at least if customers lie behind it.
    """
    requirement = instance.pairwise_requirement()
    part_of_link = part_of_links(instance.n, instance.ends, instance.nodes_fail)
    part, node = memberships(instance.n, instance.ends, part_of_link)
    is_terminal = _between_customers(part, node, requirement > 0)
    needed = np.where(is_terminal, np.maximum(requirement[node], 1), 0)

    forced: list[int] = []
    parts = []
    for links in links_by_part(part_of_link):
        number = part_of_link[links[0]]
        need = needed[part.searchsorted(number) : part.searchsorted(number, side="right")]
        if not need.any():
            continue
        is_protected_ring = len(links) == len(need) and np.count_nonzero(need == 2) >= 2
        if len(links) == 1 or is_protected_ring:
            forced += links.tolist()
        else:
            parts.append(_part(instance, links, need))
    return forced, parts


def _between_customers(part: Ints, node: Ints, is_customer: Bools) -> Bools:
    """For each pair of a part and one of its nodes, whether it lies between two customers.

    The pairs are the edges of a forest, whose leaves are removed until all are customers.
    """
    n = len(is_customer)
    size = n + int(part.max(initial=0)) + 1
    forest = adjacency(size, np.c_[node, n + part])
    start, neighbour, edge = (array.tolist() for array in forest)
    stays = np.r_[is_customer, np.zeros(size - n, bool)].tolist()
    degree = np.diff(forest.start).tolist()
    is_left = np.ones(len(part), bool)
    leaves = [v for v in range(size) if degree[v] == 1 and not stays[v]]
    while leaves:
        leaf = leaves.pop()
        for slot in range(start[leaf], start[leaf + 1]):
            if is_left[edge[slot]]:
                is_left[edge[slot]] = False
                other = neighbour[slot]
                degree[other] -= 1
                if degree[other] == 1 and not stays[other]:
                    leaves.append(other)
    return is_left


def _part(instance: SndInstance, links: Ints, need: Ints) -> Part:
    """The instance on these links, rooted as `read` would root it."""
    nodes, ends = renumbered(instance.ends[links])
    root = int(np.where(need == need.max(), np.bincount(ends.ravel()), -1).argmax())
    requirement = np.where(np.arange(len(nodes)) == root, 0, need)
    cost, prize = instance.cost[links], instance.prize[nodes]
    own = SndInstance(instance.kind, nodes.tolist(), ends, cost, requirement, prize, root)
    return Part(own, links)
