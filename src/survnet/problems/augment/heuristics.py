"""The paper's primal heuristic (section 3.2), and a memetic algorithm after its outline."""

import numpy as np

from survnet.graph.arrays import Floats, Ints
from survnet.mip.search import Search
from survnet.problems.augment.covering import cover, improve
from survnet.problems.augment.instance import AugmentInstance
from survnet.tolerances import INTEGRALITY

WHOLE = 1 - INTEGRALITY
TOURNAMENT = 5
MUTATION_RATE = 0.7
ORDERS = 64  # random orders of the candidates, drawn once because sorting would dominate
MOST_ORDERED = 100_000_000  # entries in all of those orders


class Builder:
    """Makes locally optimal solutions from partial ones, with a bias towards cheap links."""

    def __init__(self, instance: AugmentInstance, seed: int) -> None:
        self.instance, self.random = instance, np.random.default_rng(seed)
        self._orders: dict[int, Ints] = {}

    def complete(self, given: Ints, keep: Ints, avoid: int = -1) -> Ints:
        """Repair `given`, using the link `avoid` last, and then thin it out, sparing `keep`."""
        instance, offered = self.instance, self._cheap_order()
        if avoid >= 0:
            offered = np.r_[offered[offered != avoid], avoid]
        chosen = cover(instance.tree, instance.ends, given, offered)
        return np.sort(improve(instance.tree, instance.ends, instance.cost, chosen, keep))

    def round(self, x: Floats, threshold: float) -> Ints:
        """Start from the links with x >= threshold, and spare those with x = 1."""
        return self.complete(np.flatnonzero(x >= threshold), np.flatnonzero(x >= WHOLE))

    def _cheap_order(self) -> Ints:
        cost = self.instance.cost
        k = int(self.random.integers(min(ORDERS, 1 + MOST_ORDERED // (1 + len(cost)))))
        if k not in self._orders:
            self._orders[k] = np.argsort(cost * self.random.lognormal(0, 0.4, len(cost)))
        return self._orders[k]


def memetic(
    instance: AugmentInstance, search: Search, size: int, patience: int, until: float
) -> None:
    """A steady-state population of distinct, locally optimal solutions.

    A child has its parents' common links and some of their others, and may lose one by mutation.
    It stops after `patience` children without a new best, or at `until` seconds of the search.
    """
    builder, nothing = Builder(instance, search.settings.seed), np.empty(0, np.int64)
    random, tree, ends = builder.random, instance.tree, instance.ends
    members: list[Ints] = []
    costs: list[float] = []
    present: set[bytes] = set()
    born = idle = 0
    while idle < patience and not (born and (search.done or search.elapsed > until)):
        if born < size:
            child = builder.complete(nothing, nothing)
        else:
            drawn = random.integers(len(members), size=(2, TOURNAMENT)).tolist()
            one, other = (members[min(group, key=costs.__getitem__)] for group in drawn)
            links, owners = np.unique(np.r_[one, other], return_counts=True)
            child = cover(tree, ends, links[owners == 2], random.permutation(links[owners == 1]))
            child = improve(tree, ends, instance.cost, child, nothing)
            if len(child) and random.random() < MUTATION_RATE:
                lost = int(random.choice(child))
                child = builder.complete(child[child != lost], nothing, lost)
            child = np.sort(child)
        born += 1
        cost = instance.total(child)
        idle = 0 if search.offer(child, cost) or born <= size else idle + 1
        if child.tobytes() not in present:
            if len(members) == size:
                worst = costs.index(max(costs))
                present.remove(members.pop(worst).tobytes())
                costs.pop(worst)
            members.append(child)
            costs.append(cost)
            present.add(child.tobytes())
    search.statistics.add("memetic_solutions", born)
    search.statistics.add("memetic_objective", search.objective)
    search.statistics.add("memetic_seconds", search.elapsed)
