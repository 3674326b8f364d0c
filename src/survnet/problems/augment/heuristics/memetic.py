"""A memetic algorithm. Ljubić (2010) gives its size and stopping rule; the operators are ours."""

import numpy as np

from survnet.graph.arrays import Ints
from survnet.mip.search import Search
from survnet.problems.augment.heuristics.covering import cover, improve, no_links
from survnet.problems.augment.heuristics.primal import PrimalHeuristic
from survnet.problems.augment.instance import AugmentInstance

# The paper gives neither value, and we have no measurement that favours these over others.
TOURNAMENT = 5  # a parent is the cheapest of this many random members
MUTATION_PROBABILITY = 0.7


def memetic(
    instance: AugmentInstance, search: Search, size: int, patience: int, until: float
) -> None:
    """Evolve a steady-state population of `size` distinct, locally optimal solutions.

    It stops after `patience` children without a new best (the paper's Ω), or at `until` seconds of
    the search, but never before it has offered one solution.
    """
    heuristic = PrimalHeuristic(instance, search.settings.seed)
    population = _Population(size)
    made = 0
    idle = 0
    while idle < patience:
        is_initial = made < size
        if is_initial:
            solution = heuristic.complete(no_links(), keep=no_links())
        else:
            solution = _child(heuristic, *population.parents(heuristic.random))
        made += 1
        cost = instance.total(solution)
        is_new_best = search.offer(solution, cost)
        idle = 0 if is_new_best or is_initial else idle + 1
        population.add(solution, cost)
        if search.done or search.elapsed > until:
            break
    search.statistics.add("memetic_solutions", made)
    search.statistics.add("memetic_objective", search.objective)
    search.statistics.add("memetic_seconds", search.elapsed)


def _child(heuristic: PrimalHeuristic, one: Ints, other: Ints) -> Ints:
    """The parents' common links, and those of their others that it needs. Mutation replaces one."""
    instance = heuristic.instance
    random = heuristic.random
    links, parents_with_link = np.unique(np.r_[one, other], return_counts=True)
    common = links[parents_with_link == 2]
    offered = random.permutation(links[parents_with_link == 1])
    child = cover(instance.tree, instance.ends, common, offered)
    child = improve(instance.tree, instance.ends, instance.cost, child, keep=no_links())
    if len(child) > 0 and random.random() < MUTATION_PROBABILITY:
        lost = int(random.choice(child))
        child = heuristic.complete(child[child != lost], keep=no_links(), avoid=lost)
    return np.sort(child)


class _Population:
    """Up to `size` distinct solutions, each a sorted array of links."""

    def __init__(self, size: int) -> None:
        self.size = size
        self.members: list[Ints] = []
        self.costs: list[float] = []
        self.present: set[bytes] = set()

    def parents(self, random: np.random.Generator) -> list[Ints]:
        """The winners of two tournaments."""
        tournaments = random.integers(len(self.members), size=(2, TOURNAMENT)).tolist()
        winners = [min(entrants, key=self.costs.__getitem__) for entrants in tournaments]
        return [self.members[winner] for winner in winners]

    def add(self, solution: Ints, cost: float) -> None:
        """A solution that is not there yet takes the place of the dearest, if there is no room."""
        if solution.tobytes() in self.present:
            return
        if len(self.members) == self.size:
            dearest = self.costs.index(max(self.costs))
            self.present.remove(self.members.pop(dearest).tobytes())
            self.costs.pop(dearest)
        self.members.append(solution)
        self.costs.append(cost)
        self.present.add(solution.tobytes())
