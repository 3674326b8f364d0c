"""Simulated annealing for a tree through one node of each cluster. `tree_moves` has the energy."""

from collections.abc import Iterator

import numpy as np

from survnet.formulations.branch_vertices import degrees
from survnet.graph.arrays import NO_NODE, adjacency, components
from survnet.mip.search import Search
from survnet.problems.gmbv.heuristics.tree_moves import LooseTree, loose_tree, sweep
from survnet.problems.gmbv.instance import GmbvInstance

# All were chosen by trial on the thesis's family. Costs are in units of the temperature.
STAGE_SWEEPS = 50
MIN_STAGES = 10
CLUSTERS_PER_STAGE = 16  # in the first cooling
GROWTH = 1.3  # from one cooling to the next, since no length suits all time limits
SWEEPS_PER_CLUSTER = 100  # in all; by then, the time is better spent on the proof
BRANCH_COSTS = (6.0, 12.0)  # at the start and at the end of a cooling
PENALTIES = (1.0, 8.0)
LAST_BRANCH_COST = 6.0
STUCK_PRICE = -8.0  # a cluster that keeps two nodes at this price has both deep in the tree


def annealing(instance: GmbvInstance, search: Search) -> Iterator[None]:
    """Offer trees to the search. Each step of the iterator is one stage, so that others get turns.

    Each cooling starts from the tree and the prices that the last one left.
    """
    graph = adjacency(instance.n, instance.ends)
    random = np.random.default_rng(search.settings.seed)
    centre = np.array([degrees(instance.n, instance.ends).argmax()])
    tree = loose_tree(centre, np.full(instance.n, NO_NODE), instance.cluster, instance.k)
    price = np.zeros(instance.k)
    u, v = instance.ends.T
    stages_left = SWEEPS_PER_CLUSTER * instance.k // STAGE_SWEEPS
    stages = max(MIN_STAGES, instance.k // CLUSTERS_PER_STAGE)
    while stages_left > 0:
        for branch_cost, penalty in _cooling(stages):
            if search.done:
                return
            is_tree_of_clusters = sweep(
                graph, instance.cluster, tree, price, branch_cost, penalty, STAGE_SWEEPS, random
            )
            if is_tree_of_clusters:
                links = np.flatnonzero((tree.parent[u] == v) | (tree.parent[v] == u))
                search.offer(*instance.priced(links))
            for i in np.flatnonzero((price < STUCK_PRICE) & (tree.member_count > 1)):
                tree = _cut_at_cluster(instance, tree, int(i))
                price[i] = STUCK_PRICE / 2
            stages_left -= 1
            yield
        stages = int(GROWTH * stages)


def _cooling(stages: int) -> Iterator[tuple[float, float]]:
    """The cost of a branch vertex and the penalty, for each stage.

    Under a low penalty the tree finds its branch vertices, and under a high one its clusters.
    At the end branching gets cheap, for the sake of any cluster that is still missing.
    """
    yield from zip(
        np.linspace(*BRANCH_COSTS, stages), np.geomspace(*PENALTIES, stages), strict=True
    )
    for branch_cost in np.linspace(BRANCH_COSTS[1], LAST_BRANCH_COST, stages // 3):
        yield branch_cost, PENALTIES[1]


def _cut_at_cluster(instance: GmbvInstance, tree: LooseTree, i: int) -> LooseTree:
    """The largest piece that is left without one node of cluster i, if the tree has two."""
    nodes = tree.members[: tree.size[0]]
    surplus = nodes[instance.cluster[nodes] == i]
    if len(surplus) < 2:
        return tree
    children = np.flatnonzero(tree.parent != NO_NODE)
    ends = np.c_[children, tree.parent[children]]
    pieces = []
    for v in surplus:
        others = nodes[nodes != v]
        piece = components(instance.n, ends, int(v))[others]
        pieces.append(others[piece == np.bincount(piece).argmax()])
    return loose_tree(max(pieces, key=len), tree.parent, instance.cluster, instance.k)
