"""Simulated annealing for a tree through one node of each cluster. `tree_moves` has the energy."""

from collections.abc import Iterator

import numpy as np

from survnet.formulations.branch_vertices import degrees
from survnet.graph.arrays import NO_NODE, adjacency, components
from survnet.mip.search import Search
from survnet.problems.gmbv.heuristics.tree_moves import RelaxedTree, relaxed_tree, sweep
from survnet.problems.gmbv.instance import GmbvInstance

# The cooling schedule. A stage is some sweeps at one temperature. A longer run finds better trees,
# but later, so the first is short, and each restart is longer.
STAGE_SWEEPS = 50
MIN_STAGES = 10
CLUSTERS_PER_STAGE = 16  # the first run has one stage for this many clusters
GROWTH = 1.3  # of the number of stages, from one run to the next
SWEEPS_PER_CLUSTER = 100  # in all runs; after that, the time is better spent on the proof

# Costs are in units of the temperature, so raising them cools. See `_cooling_schedule`.
BRANCH_COSTS = (6.0, 12.0)  # at the start and at the end of a run
PENALTIES = (1.0, 8.0)
STUCK_MULTIPLIER = -8.0  # a cluster that keeps two nodes at this value has both deep in the tree


def annealing(instance: GmbvInstance, search: Search) -> Iterator[None]:
    """Offer trees to the search. The iterator yields after each stage, so the caller can pause it.

    Each run starts from the tree and the multipliers that the last one left.
    """
    graph = adjacency(instance.n, instance.ends)
    random = np.random.default_rng(search.settings.seed)
    centre = np.array([degrees(instance.n, instance.ends).argmax()])
    tree = relaxed_tree(centre, np.full(instance.n, NO_NODE), instance.cluster, instance.k)
    multiplier = np.zeros(instance.k)
    u, v = instance.ends.T
    stages_left = SWEEPS_PER_CLUSTER * instance.k // STAGE_SWEEPS
    stages = max(MIN_STAGES, instance.k // CLUSTERS_PER_STAGE)
    while stages_left > 0:
        for branch_cost, penalty in _cooling_schedule(stages):
            if search.done:
                return
            is_feasible = sweep(
                graph,
                instance.cluster,
                tree,
                multiplier,
                branch_cost,
                penalty,
                STAGE_SWEEPS,
                random,
            )
            if is_feasible:
                links = np.flatnonzero((tree.parent[u] == v) | (tree.parent[v] == u))
                search.offer(*instance.priced(links))
            for i in np.flatnonzero((multiplier < STUCK_MULTIPLIER) & (tree.member_count > 1)):
                tree = _cut_at_cluster(instance, tree, int(i))
                multiplier[i] = STUCK_MULTIPLIER / 2
            stages_left -= 1
            yield
        stages = int(GROWTH * stages)


def _cooling_schedule(stages: int) -> Iterator[tuple[float, float]]:
    """The cost of a branch vertex and the penalty, for each stage.

    Under a low penalty the tree settles its branch vertices, and under a high one its clusters.
    At the end branching becomes cheap again, so that any missing cluster can still be attached.
    """
    yield from zip(
        np.linspace(*BRANCH_COSTS, stages), np.geomspace(*PENALTIES, stages), strict=True
    )
    for branch_cost in np.linspace(BRANCH_COSTS[1], BRANCH_COSTS[0], stages // 3):
        yield branch_cost, PENALTIES[1]


def _cut_at_cluster(instance: GmbvInstance, tree: RelaxedTree, i: int) -> RelaxedTree:
    """The largest subtree that is left without one node of cluster i, if the tree has two."""
    nodes = tree.members[: tree.size[0]]
    surplus = nodes[instance.cluster[nodes] == i]
    if len(surplus) < 2:
        return tree
    children = np.flatnonzero(tree.parent != NO_NODE)
    ends = np.c_[children, tree.parent[children]]
    subtrees = []
    for v in surplus:
        others = nodes[nodes != v]
        subtree = components(instance.n, ends, int(v))[others]
        subtrees.append(others[subtree == np.bincount(subtree).argmax()])
    return relaxed_tree(max(subtrees, key=len), tree.parent, instance.cluster, instance.k)
