"""The paper's three-step primal heuristic, and a ruin-and-recreate search made of its steps."""

import numpy as np

from survnet.graph.arrays import Bools, Floats, Ints, adjacency
from survnet.graph.paths import shortest_paths
from survnet.mip.search import Search
from survnet.problems.snd.instance import SndInstance
from survnet.problems.snd.pruning import drop_branches, drop_chains
from survnet.problems.snd.routing import attach_once, attach_twice

REUSE = 0.01  # the share of its cost at which a link that is there already is routed over
FLOOR = 1e-6  # of a typical cost, added to each length so that of equal paths the shorter wins
THOROUGH_PRUNING = (
    30_000_000  # links that pruning may visit beyond the neighbourhoods of its chains
)
QUICK_PRUNING = 300_000


class Builder:
    """Builds networks under given link lengths, and offers them to the search."""

    def __init__(self, instance: SndInstance, search: Search, thorough: bool = True) -> None:
        self.instance, self.search = instance, search
        self.graph = adjacency(instance.n, instance.ends)
        self.random = np.random.default_rng(search.settings.seed)
        self.everyone: Bools = instance.need > 0
        positive = instance.cost[instance.cost > 0]
        self.floor = FLOOR * (np.median(positive) if len(positive) else 1)
        self.pruning_work = THOROUGH_PRUNING if thorough else QUICK_PRUNING

    def lengths(self, share: Floats) -> Floats:
        """Costs, less the share of each link that is paid for."""
        return (self.instance.cost + self.floor) * (1 - (1 - REUSE) * share.clip(0, 1))

    def wanted(self, served: Floats) -> Bools:
        return self.everyone & (served > 0.5) if self.instance.collects_prizes else self.everyone

    def three_steps(self, length: Floats, wanted: Bools) -> Ints:
        """A Steiner tree, second paths that may use it for nothing, and pruning."""
        tree, nobody = np.zeros(self.instance.m, bool), np.zeros(self.instance.n, bool)
        attach_once(self.graph, length, self._root_alone(), wanted, nobody, tree)
        return self.build(np.where(tree, REUSE * length, length), wanted)[0]

    def build(self, length: Floats, wanted: Bools) -> tuple[Ints, float]:
        """Customers that need two paths come first, in random order; the rest hang on trees."""
        instance, inside = self.instance, self._root_alone()
        used = np.zeros(instance.m, bool)
        capacity = np.where(inside | (not instance.nodes_fail), 2, 1)
        order = self.random.permutation(instance.protected[wanted[instance.protected]])
        attach_twice(self.graph, length, order, capacity, inside, used, 2 - instance.root_fails)
        barred = (instance.need == 2) & ~inside
        attach_once(self.graph, length, inside, wanted & ~barred, barred, used)
        links, objective = self._pruned(np.flatnonzero(used), length)
        self.search.offer(links, objective)
        return links, objective

    def improve(self, patience: int, until: float, guide: Floats | None = None) -> None:
        """Remove the network around a random node and rebuild it, until that stops helping.

        `guide` holds the links' values in a relaxation, which the new parts lean towards.
        """
        instance, search, random = self.instance, self.search, self.random
        links, objective, idle = search.best, search.objective, 0
        while links is not None and idle < patience and not search.done and search.elapsed < until:
            inside = np.union1d(instance.ends[links], [instance.root])
            kept, served = np.zeros(instance.m), np.zeros(instance.n)
            kept[links], served[inside] = 1, 1
            centre = random.choice(instance.customers if random.random() < 0.3 else inside)
            distance = shortest_paths(self.graph, instance.cost, centre)[0]
            near = distance <= np.quantile(distance[inside], random.random() / 2, method="lower")
            kept[near[instance.ends].any(axis=1)] = 0
            served[near] = random.random(near.sum()) < random.random()
            if guide is not None:
                kept = np.maximum(kept, (guide * random.uniform(0.3, 2)).clip(max=0.9))
            length = self.lengths(kept) * random.uniform(1, 1.2, instance.m)
            before = search.objective
            found = self.build(length, self.wanted(served))
            if found[1] <= objective:
                links, objective = found
            idle = 0 if search.objective < before else idle + 1

    def _root_alone(self) -> Bools:
        return np.arange(self.instance.n) == self.instance.root

    def _pruned(self, links: Ints, length: Floats) -> tuple[Ints, float]:
        instance = self.instance
        if len(links) and len(instance.protected):
            nodes, ends = np.unique(instance.ends[links], return_inverse=True)
            root = int(np.searchsorted(nodes, instance.root))
            order = np.argsort(-length[links], kind="stable")
            failures = instance.nodes_fail, instance.root_fails
            need = instance.need[nodes]
            links = links[drop_chains(ends, order, need, root, *failures, self.pruning_work)]
        prizes = instance.collects_prizes
        worth = instance.prize.copy() if prizes else np.where(self.everyone, np.inf, 0)
        kept = drop_branches(instance.ends[links], instance.cost[links], worth, instance.root)
        return instance.priced(links[kept])
