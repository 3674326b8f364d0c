"""Choose the nodes by belief propagation with reinforcement, as in the cavity method.

Direct each link of the tree away from a root. Give an arborescence through one node of each cluster
the weight exp(−β · branch vertices), and ignore that it must have no cycle. The constraints are
then local to a node or a cluster, and the sum-product algorithm estimates the probability that each
node is chosen. That is accurate where the graph has few short cycles, and clusters are scattered.

Reinforcement multiplies each node's weight by a small power of its probability, again and again,
until one node of each cluster is left. These are often connected, and are then spanned by a tree.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from survnet.formulations.branch_vertices import block_counts, degrees
from survnet.graph.arrays import Adjacency, Bools, Floats, Ints, adjacency
from survnet.mip.search import Search
from survnet.problems.gmbv.first_answer import quick_tree
from survnet.problems.gmbv.heuristics.primal import FIRST_SCHEDULE
from survnet.problems.gmbv.heuristics.rotations import anneal_tree
from survnet.problems.gmbv.instance import GmbvInstance
from survnet.runtime.deadline import time_is_up
from survnet.runtime.jit import inner_kernel, kernel

# β and the slowness of each run. Higher values give better trees, but fail more often or end later.
RUNS = ((11, 1), (15, 2), (18, 3), (21, 3), (16, 8), (19, 8), (22, 8), (18, 20), (20, 20))
MAX_FAILURES = 3  # runs without a tree, before the first with one
STAGE_SWEEPS = 100
ROOTS = 4  # the runs take turns among this many nodes of highest degree
MAX_SQUARED_DEGREE = 50  # on average; a sweep takes the square of each degree
ANNEALING_STEPS = 5000  # for each chosen node
# Weights stay between these, so that products of a few do not overflow.
TINY, HUGE = 1e-25, 1e25
MAX_MESSAGE = 1e12
MIN_PROBABILITY = 1e-3  # added before reinforcement, so that no node is ruled out at once


class Messages(NamedTuple):
    """The state of a run. The slot of v for a neighbour w holds the message from v to w.

    Attributes:
        as_child, as_parent: The weight of v's side if v is w's child, or its parent, relative to
            that if their link is not used.
        odds: The message from a node to its cluster: the weight if it is chosen, over that if not.
        weight: What reinforcement has given each node.
    """

    as_child: Floats
    as_parent: Floats
    odds: Floats
    weight: Floats


def belief_propagation(instance: GmbvInstance, search: Search) -> Iterator[None]:
    """Offer trees to the search. It yields after each stage, so that the caller can pause it."""
    n = instance.n
    degree = degrees(n, instance.ends)
    if np.mean(degree**2) > MAX_SQUARED_DEGREE:
        return
    graph = adjacency(n, instance.ends)
    slots_of_link = np.argsort(graph.edge, kind="stable").reshape(-1, 2)
    opposite = np.empty(2 * instance.m, np.int64)
    opposite[slots_of_link] = slots_of_link[:, ::-1]
    # In this order, the processor predicts the lengths of the loops over a node's links.
    by_degree = np.argsort(-degree, kind="stable")
    roots = by_degree[:ROOTS]
    random = np.random.default_rng(search.settings.seed)
    has_succeeded = False
    for run, (beta, slowness) in enumerate(RUNS):
        if run >= MAX_FAILURES and not has_succeeded:
            return
        root = int(roots[run % len(roots)])
        order = np.roll(by_degree, -int(random.integers(n)))
        messages = Messages(*np.ones((2, 2 * instance.m)), *np.ones((2, n)))
        for power in _reinforcement(slowness):
            if search.done:
                return
            _sweep(graph, opposite, instance.cluster, root, np.exp(-beta), power, order, messages)
            yield
        tree = _spanning_tree(instance, _likeliest(instance, messages.odds), random)
        if tree is not None:
            has_succeeded = True
            search.offer(*instance.priced(tree))


def _reinforcement(slowness: int) -> list[float]:
    """The power of each stage: none until the messages settle, and a high one for the last ties."""
    slow = [0.003 / slowness] * 4 * slowness + [0.01 / slowness] * 4 * slowness
    return [0.0, 0.0, *slow, 0.03, 0.03, 0.1, 0.1]


def _likeliest(instance: GmbvInstance, odds: Floats) -> Bools:
    """The node of each cluster with the highest odds."""
    by_odds = np.argsort(-odds, kind="stable")
    _, first = np.unique(instance.cluster[by_odds], return_index=True)
    return np.isin(np.arange(instance.n), by_odds[first])


def _spanning_tree(
    instance: GmbvInstance, chosen: Bools, random: np.random.Generator
) -> Ints | None:
    """A tree on the chosen nodes, if they are connected."""
    plain = instance.keeping(chosen)
    tree = quick_tree(plain)
    if tree is None:
        return None
    plain = replace(plain, must_branch=block_counts(plain.n, plain.ends) > 2)
    tree = anneal_tree(plain, tree, np.zeros(plain.m), FIRST_SCHEDULE, ANNEALING_STEPS, random)
    return np.flatnonzero(chosen[instance.ends].all(axis=1))[tree]


@kernel
def _sweep(
    graph: Adjacency,
    opposite: Ints,
    cluster: Ints,
    root: int,
    branch_weight: float,
    power: float,
    order: Ints,
    messages: Messages,
) -> None:
    """Update the messages of each node in turn, STAGE_SWEEPS times. Each moves half of the way.

    A chosen node has one parent, and takes `branch_weight` if it has two children or more. The root
    is chosen, and has no parent.
    """
    start = graph.start
    as_child, as_parent, odds, weight = messages
    children, parents = np.empty(len(cluster)), np.empty(len(cluster))  # the messages to one node
    for _ in range(STAGE_SWEEPS):
        if time_is_up():
            return
        cluster_odds = np.zeros(len(cluster))
        max_weight = np.zeros(len(cluster))
        for v in order:
            cluster_odds[cluster[v]] += odds[v]
            max_weight[cluster[v]] = max(max_weight[cluster[v]], weight[v])
        for v in order:
            weight[v] /= max_weight[cluster[v]]
            # The difference of two large numbers may have lost all of its digits.
            rivals = max(cluster_odds[cluster[v]] - odds[v], 1e-9 * odds[v])
            not_chosen = rivals / weight[v]
            first, count = start[v], start[v + 1] - start[v]
            for i in range(count):
                children[i] = as_child[opposite[first + i]]
                parents[i] = as_parent[opposite[first + i]]
            for i in range(count):
                unused, child, parent = _weights(
                    children, parents, count, i, branch_weight, v == root
                )
                half = 0.5 / (unused if v == root else unused + not_chosen)
                as_child[first + i] = min(0.5 * as_child[first + i] + half * child, MAX_MESSAGE)
                as_parent[first + i] = min(0.5 * as_parent[first + i] + half * parent, MAX_MESSAGE)
            chosen = _weights(children, parents, count, count, branch_weight, v == root)[0]
            target = HUGE if v == root else min(max(chosen * weight[v], TINY), HUGE)
            new_odds = np.sqrt(target * odds[v])
            cluster_odds[cluster[v]] += new_odds - odds[v]
            odds[v] = new_odds
            if power > 0:
                probability = odds[v] / (odds[v] + rivals)
                weight[v] = max(weight[v] * (probability + MIN_PROBABILITY) ** power, TINY)


@inner_kernel
def _weights(
    children: Floats, parents: Floats, count: int, skipped: int, branch_weight: float, is_root: bool
) -> tuple[float, float, float]:
    """Sum over the uses of a chosen node's links, but for one that is skipped.

    Returns the weights if that link is unused, leads to the node's parent, or leads to a child.
    """
    # By the number of parents, and then of children, among the links so far.
    none_one, none_any = 0.0, 1.0
    one_none = one_one = one_any = 0.0
    for i in range(count):
        if i != skipped:
            child, parent = children[i], parents[i]
            one_one += one_none * child + none_one * parent
            one_any = one_any * (1 + child) + none_any * parent
            one_none += parent
            none_one += child
            none_any *= 1 + child
    if is_root:
        return none_any, 0.0, none_any
    rest = 1 - branch_weight
    return (
        rest * (one_none + one_one) + branch_weight * one_any,
        rest * (1 + none_one) + branch_weight * none_any,
        rest * one_none + branch_weight * one_any,
    )
