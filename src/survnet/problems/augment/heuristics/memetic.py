"""A memetic algorithm. Ljubić (2010) gives its size and stopping rule; the operators are ours.

Here a solution lists its links by decreasing cost. That is the order in which local improvement
tries to drop them, and it makes equal solutions equal arrays.
"""

from typing import NamedTuple

import numpy as np

from survnet.graph.arrays import Bools, Floats, Ints
from survnet.mip.search import Search
from survnet.problems.augment.heuristics.covering import (
    NO_LINK,
    cover_avoiding,
    drop_redundant,
    no_links,
)
from survnet.problems.augment.heuristics.primal import PrimalHeuristic
from survnet.problems.augment.tree import BlockCutTree
from survnet.runtime.deadline import time_is_up
from survnet.runtime.jit import inner_kernel, kernel

# The paper gives neither value, and we have no measurement that favours these over others.
TOURNAMENT_SIZE = 5  # a parent is the cheapest of this many random members
MUTATION_PROBABILITY = 0.7
BATCH_SIZE = 100  # children per call of compiled code; enough to hide the cost of the call


class _Candidates(NamedTuple):
    """`by_cost` lists the links by decreasing cost, and `rank` is each link's position there."""

    ends: Ints
    cost: Floats
    by_cost: Ints
    rank: Ints


class _Population(NamedTuple):
    """Member i is links[i, :link_count[i]]. Free rows come last, and have an infinite cost."""

    links: Ints
    link_count: Ints
    cost: Floats


def memetic(
    heuristic: PrimalHeuristic, search: Search, size: int, omega: int, until: float
) -> None:
    """Evolve a steady-state population of `size` distinct, locally optimal solutions.

    It stops after `omega` children without a new best solution (the paper's Ω), or when the search
    has run for `until` seconds, but never before it has offered one solution.
    """
    instance = heuristic.instance
    started = search.elapsed
    by_cost = np.argsort(-instance.cost, kind="stable")
    candidates = _Candidates(instance.ends, instance.cost, by_cost, rank=np.argsort(by_cost))
    # A minimally 2-vertex-connected graph has fewer than 2n links.
    links = np.empty((size, 2 * len(instance.nodes)), np.int64)
    population = _Population(links, np.zeros(size, np.int64), np.full(size, np.inf))

    made = 0
    unimproved = 0
    while unimproved < omega:
        if made < size:
            solution = heuristic.complete(no_links(), keep=no_links())
            _insert(population, by_cost[np.sort(candidates.rank[solution])], instance.cost)
            search.offer(solution, instance.total(solution))
            made += 1
        else:
            max_children = min(BATCH_SIZE, omega - unimproved)
            seed = int(heuristic.random.integers(2**31))
            count, last = _make_children(
                instance.tree, candidates, heuristic.orders, population, max_children, seed
            )
            is_new_best = search.offer(np.sort(last), instance.total(last))
            unimproved = 0 if is_new_best else unimproved + count
            made += count
        if search.done or search.elapsed > until:
            break
    search.statistics.add("memetic_solutions", made)
    search.statistics.add("memetic_objective", search.objective)
    search.statistics.add("memetic_seconds", search.elapsed - started)
    if unimproved < omega and not search.closed:
        search.statistics.add("memetic_cut_short", 1)


@kernel
def _make_children(
    tree: BlockCutTree,
    candidates: _Candidates,
    orders: Ints,
    population: _Population,
    max_children: int,
    seed: int,
) -> tuple[int, Ints]:
    """Make `max_children` children, or stop at a new best. Returns their number, and the last."""
    np.random.seed(seed)  # noqa: NPY002 (numba's own generator)
    best_cost = np.inf
    member_count = 0
    for cost in population.cost:
        if cost < np.inf:
            best_cost = min(best_cost, cost)
            member_count += 1
    is_marked = np.zeros(len(candidates.cost), np.bool_)
    made = 0
    while True:
        one = _tournament(population, member_count)
        other = _tournament(population, member_count)
        child = _crossover(tree, candidates, one, other, is_marked)
        if len(child) > 0 and np.random.random() < MUTATION_PROBABILITY:  # noqa: NPY002
            child = _mutation(tree, candidates, child, orders[_random_below(len(orders))])
        cost = _insert(population, child, candidates.cost)
        made += 1
        if member_count < len(population.cost) and population.cost[member_count] < np.inf:
            member_count += 1
        if cost < best_cost or made == max_children or time_is_up():
            return made, child


@kernel
def _tournament(population: _Population, member_count: int) -> Ints:
    winner = _random_below(member_count)
    for _ in range(TOURNAMENT_SIZE - 1):
        entrant = _random_below(member_count)
        if population.cost[entrant] < population.cost[winner]:
            winner = entrant
    return population.links[winner][: population.link_count[winner]]


@kernel
def _crossover(
    tree: BlockCutTree, candidates: _Candidates, one: Ints, other: Ints, is_marked: Bools
) -> Ints:
    """The parents' common links, repaired with their other links in random order.

    `is_marked` is scratch space, all false before and after.
    """
    common = np.empty(len(one), np.int64)
    offered = np.empty(len(one) + len(other), np.int64)
    common_count = 0
    offered_count = 0
    for link in one:
        is_marked[link] = True
    for link in other:
        if is_marked[link]:
            is_marked[link] = False
            common[common_count] = link
            common_count += 1
        else:
            offered[offered_count] = link
            offered_count += 1
    for link in one:
        if is_marked[link]:
            is_marked[link] = False
            offered[offered_count] = link
            offered_count += 1
    for last in range(offered_count - 1, 0, -1):  # Fisher and Yates's shuffle
        drawn = _random_below(last + 1)
        offered[last], offered[drawn] = offered[drawn], offered[last]
    return _repaired(tree, candidates, common[:common_count], offered[:offered_count], NO_LINK)


@kernel
def _mutation(tree: BlockCutTree, candidates: _Candidates, child: Ints, order: Ints) -> Ints:
    """Take out a random link, and repair with others if there are any. `child` is overwritten."""
    drawn = _random_below(len(child))
    lost = child[drawn]
    child[drawn] = child[-1]
    return _repaired(tree, candidates, child[:-1], order, lost)


@kernel
def _repaired(
    tree: BlockCutTree, candidates: _Candidates, given: Ints, offered: Ints, avoid: int
) -> Ints:
    """Repair `given` with links of `offered`, and improve it locally."""
    chosen = cover_avoiding(tree, candidates.ends, given, offered, avoid)
    for k in range(len(chosen)):
        chosen[k] = candidates.rank[chosen[k]]
    chosen.sort()
    for k in range(len(chosen)):
        chosen[k] = candidates.by_cost[chosen[k]]
    return drop_redundant(tree, candidates.ends, chosen, len(chosen))


@inner_kernel
def _insert(population: _Population, solution: Ints, link_cost: Floats) -> float:
    """Insert a new solution in a free row, or in rank of the worst member. Returns its cost."""
    cost = 0.0
    for link in solution:
        cost += link_cost[link]
    if len(solution) > population.links.shape[1]:
        return cost  # time ran out before its redundant links were dropped
    worst = 0
    for member in range(len(population.cost)):
        if population.cost[member] == cost and _is_member(population, member, solution):
            return cost
        if population.cost[member] > population.cost[worst]:
            worst = member
    for k in range(len(solution)):
        population.links[worst, k] = solution[k]
    population.link_count[worst] = len(solution)
    population.cost[worst] = cost
    return cost


@inner_kernel
def _is_member(population: _Population, member: int, solution: Ints) -> bool:
    if population.link_count[member] != len(solution):
        return False
    for k in range(len(solution)):  # noqa: SIM110 (numba compiles no generator)
        if population.links[member, k] != solution[k]:
            return False
    return True


@inner_kernel
def _random_below(count: int) -> int:
    return int(np.random.random() * count)  # noqa: NPY002
