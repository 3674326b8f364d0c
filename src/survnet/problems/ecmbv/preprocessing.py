"""Essential links, cut vertices, and the further properties of section 5.2.1."""

from dataclasses import replace

import numpy as np

from survnet.errors import InfeasibleError
from survnet.formulations.branch_vertices import block_counts, degrees
from survnet.graph.arrays import Bools, Ints, components, spanning_forest
from survnet.graph.blocks import bridges
from survnet.problems.ecmbv.instance import EcmbvInstance
from survnet.runtime.deadline import time_is_up

FORESTS = 5
# Tests that take a pass over the graph for each node are left out beyond this many nodes times
# links. They also end when time is up, since what they have fixed by then holds.
MOST_WORK = 30_000_000
MOST_LINKS = 500_000  # with more, just finding the forests takes seconds


def fix_essentials(instance: EcmbvInstance) -> EcmbvInstance:
    """The preprocessing of section 5.4."""
    n, ends, nodes = instance.n, instance.ends, instance.nodes
    if (label := components(n, ends, -1)).any():
        raise InfeasibleError(
            f"no links connect node {nodes[0]!r} to node {nodes[label.argmax()]!r}"
        )
    for u, v in ends[bridges(n, ends)][:1]:
        raise InfeasibleError(f"the failure of link {nodes[u]!r}-{nodes[v]!r} splits the network")
    least = 2 * block_counts(n, ends).clip(1)
    return replace(instance, essential=_in_two_link_cuts(n, ends), least_degree=least)


def fix_more(instance: EcmbvInstance) -> EcmbvInstance:
    """Take a node away: it needs a link into each leaf of the bridge tree of what is left."""
    instance = fix_essentials(instance)
    n, ends, least = instance.n, instance.ends, instance.least_degree.copy()
    if _is_too_large(n, ends):
        return instance
    one_of, branching, sparse = [], [], ends[_few_forests(n, ends)]
    for v in np.flatnonzero((least == 2) & (degrees(n, ends) > 2)).tolist():
        if time_is_up():
            break
        if _is_robust(n, sparse[(sparse != v).all(axis=1)], pieces=2):
            continue
        at_node = (ends[:, 0] == v) | (ends[:, 1] == v)
        rest, links = ends[~at_node], np.flatnonzero(at_node)
        if not (is_bridge := bridges(n, rest)).any():
            continue
        label = components(n, rest[~is_bridge], -1)
        exits, part = degrees(n, label[rest[is_bridge]]), label[ends[links].sum(axis=1) - v]
        leaves = np.flatnonzero(exits == 1)
        least[v] = len(leaves)
        one_of += [links[part == leaf] for leaf in leaves]
        branching += [(link, v) for link in links[exits[part] > 1].tolist()]
    return replace(instance, least_degree=least, one_of=one_of, branching=branching)


def _in_two_link_cuts(n: int, ends: Ints) -> Bools:
    """Each cut of two links has one in a spanning tree, whose loss makes the other a bridge."""
    if _is_too_large(n, ends):
        has_no_choice = degrees(n, ends) == 2
        at_such_a_node: Bools = has_no_choice[ends[:, 0]] | has_no_choice[ends[:, 1]]
        return at_such_a_node
    essential, everything = np.zeros(len(ends), bool), np.arange(len(ends))
    sparse = _few_forests(n, ends)
    for link in np.flatnonzero(spanning_forest(n, ends, everything)):
        if time_is_up():
            break
        if not essential[link] and not _is_robust(n, ends[sparse[sparse != link]], pieces=1):
            others = np.delete(everything, link)
            partners = others[bridges(n, ends[others])]
            essential[partners], essential[link] = True, len(partners) > 0
    return essential


def _is_too_large(n: int, ends: Ints) -> bool:
    return n * min(len(ends), FORESTS * n) > MOST_WORK or len(ends) > MOST_LINKS


def _few_forests(n: int, ends: Ints) -> Ints:
    """Some links that are nearly as well connected as all. What they survive needs no test."""
    left = np.random.default_rng(0).permutation(len(ends))
    for _ in range(FORESTS):
        left = left[~spanning_forest(n, ends, left)[left]]
    return np.delete(np.arange(len(ends)), left)


def _is_robust(n: int, ends: Ints, pieces: int) -> bool:
    return components(n, ends, -1).max() < pieces and not bridges(n, ends).any()
