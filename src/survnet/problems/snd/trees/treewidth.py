"""Dynamic programming over a tree decomposition, for graphs of small treewidth.

The nodes are eliminated one by one. A node's table is the join of the tables of its links to later
nodes and of the tables that earlier nodes have left to it. It holds the cheapest forests on the
eliminated part that connect each of its terminals to the bag. Then the node is projected out.
"""

import numpy as np

from survnet.graph.arrays import Adjacency, Bools, Floats, Ints, adjacency
from survnet.problems.snd.trees.dynamic_programming import Outcome
from survnet.problems.snd.trees.elimination import elimination_bags
from survnet.problems.snd.trees.partitions import (
    MAX_BAG,
    NONE,
    Table,
    digit,
    empty_table,
    joined,
    keeping,
    relabelled,
    representatives,
    used_places,
)
from survnet.problems.snd.trees.problem import TreeProblem
from survnet.runtime.deadline import time_is_up
from survnet.runtime.jit import kernel

# Work is counted in unions of two partitions. These are the approximate costs of the other steps.
WORK_PER_STATE = 8
WORK_PER_JOIN = 100
MAX_WORK = 500_000_000  # which limits the memory too, since all surviving states are stored
EXPECTED_WORK_PER_STATE = 12  # of those that the rank bound allows in a bag
# Elimination orders that differ only in their ties give very different numbers of states.
MAX_ORDERS = 16
ORDER_SPREAD = 20  # the factor that further orders may save
ORDER_STATES_PER_LINK = 20  # orders are tried until they have cost about a sixth of the rest


def cheapest_tree_by_width(problem: TreeProblem, limit: float, max_work: int) -> Outcome:
    """An optimal tree if one costs at most `limit`, unless the work or the time runs out.

    The problem must be `simplified`. The method does not start if it expects too many states.
    """
    max_work = min(max_work, MAX_WORK)
    bags = _narrow_bags(problem, max_work / EXPECTED_WORK_PER_STATE)
    if bags is None:
        return Outcome(0.0, None)
    # From here on, nodes are numbered in the order of their elimination.
    order = bags[:, 0]
    number = np.r_[np.argsort(order), problem.n]
    bags = np.sort(np.c_[number[bags], np.full(problem.n, problem.n)], axis=1)
    graph = adjacency(problem.n, number[problem.ends])
    bound, is_found, links = _eliminate(
        graph, problem.cost, problem.is_terminal[order], bags, float(limit), max_work
    )
    return Outcome(bound, np.sort(links) if is_found else None)


def _narrow_bags(problem: TreeProblem, max_states: float) -> Ints | None:
    """The decomposition with the fewest states among several, unless those are too many.

    A bag with t terminals and s other nodes has at most 2^t · 3^s representative states.
    """
    rng = np.random.default_rng(0)
    choices = np.r_[np.where(problem.is_terminal, 2.0, 3.0), 1.0]  # the last is for NONE
    best, fewest = None, np.inf
    for tries in range(1, MAX_ORDERS + 1):
        bags = elimination_bags(
            problem.graph, problem.is_terminal, rng.permutation(problem.n), MAX_BAG
        )
        if len(bags) and (states := choices[bags].prod(axis=1).sum()) < fewest:
            best, fewest = bags, states
        is_hopeless = fewest > ORDER_SPREAD * max_states
        if is_hopeless or min(fewest, max_states) < tries * ORDER_STATES_PER_LINK * problem.m:
            break
    return best if fewest <= max_states else None


@kernel
def _eliminate(
    graph: Adjacency, cost: Floats, is_terminal: Bools, bags: Ints, limit: float, max_work: int
) -> tuple[float, bool, Ints]:
    """A bound, whether a tree of that cost was found, and its links. Each bag ends with n.

    Between joins, a table's `first` names each state's forest: NONE is the empty one, a number
    below that of the links is a link, and the higher numbers are the entries of `unions`.
    """
    n, m = len(bags), len(cost)
    unions = [(0, 0) for _ in range(0)]
    nothing = _empty_forest()
    tables = [nothing for _ in range(n)]
    first_child, sibling = np.full(n + 1, NONE, np.int64), np.full(n, NONE, np.int64)
    place = np.full(n + 1, NONE, np.int64)
    work = 0
    for v in range(n):
        for k in range(bags.shape[1]):
            place[bags[v, k]] = k
        parts = [(nothing, 0) for _ in range(0)]  # each with the places that it decides
        child = first_child[v]
        while child != NONE:
            parts.append(_moved(tables[child], bags[child], place))
            tables[child], child = nothing, sibling[child]
        for slot in range(graph.start[v], graph.start[v + 1]):
            w, e = graph.neighbour[slot], graph.edge[slot]
            if w > v:
                parts.append(_link_table(e, cost[e], place[w], is_terminal[v], is_terminal[w]))

        table, decided = nothing, 0
        while parts:
            part, places = parts.pop(_next_part(parts, decided))
            union, join_work = joined(table, part, decided & places, limit, max_work - work)
            decided |= places
            if len(parts) == 0 and v < n - 1:
                union, decided = _projected(union), decided >> 4
            work += WORK_PER_JOIN + join_work + WORK_PER_STATE * len(union.state)
            union, basis_work = representatives(union, decided, max_work - work)
            work += basis_work
            if work > max_work or time_is_up():
                return 0.0, False, place[:0]
            if len(union.state) == 0:
                return limit + 1, False, place[:0]
            _name_forests(union, table, part, unions, m)
            table = union
        tables[v] = table
        sibling[v], first_child[bags[v, 1]] = first_child[bags[v, 1]], v
    # The last node is a terminal, so its table has one state.
    return tables[n - 1].cost[0], True, _links_of(tables[n - 1].first[0], unions, m)


# These write to a table's arrays. In a kernel with a list comprehension, such as `_eliminate`,
# numba would remove those assignments as dead code.
@kernel
def _empty_forest() -> Table:
    table = empty_table(1)
    table.state[0], table.cost[0] = 0, 0.0
    return table


@kernel
def _name_forests(
    union: Table, table: Table, part: Table, unions: list[tuple[int, int]], m: int
) -> None:
    """Replace the rows of `table` and `part` in their `union` by the name of the joint forest."""
    for row in range(len(union.state)):
        one, other = table.first[union.first[row]], part.first[union.second[row]]
        if one != NONE and other != NONE:
            unions.append((one, other))
            one = m + len(unions) - 1
        union.first[row] = other if one == NONE else one


@kernel
def _links_of(forest: int, unions: list[tuple[int, int]], m: int) -> Ints:
    links = np.full(m, NONE, np.int64)
    count = 0
    forests = [forest]
    for each in forests:
        if each >= m:
            forests.append(unions[each - m][0])
            forests.append(unions[each - m][1])
        elif each != NONE:
            links[count] = each
            count += 1
    return links[:count]


@kernel
def _link_table(
    e: int, cost: float, place: int, needs_first: bool, needs_second: bool
) -> tuple[Table, int]:
    """The states of a link between the places 0 and `place`, and the digit 1 at those places."""
    table = empty_table(5)
    size = 1
    places = 1 + (1 << 4 * place)
    table.state[0], table.cost[0], table.first[0] = places, cost, e
    for uses_first in range(int(needs_first), 2):
        for uses_second in range(int(needs_second), 2):
            table.state[size] = uses_first + (uses_second * (place + 1) << 4 * place)
            table.cost[size] = 0.0
            size += 1
    return keeping(table, np.ones(size, np.bool_)), places


@kernel
def _moved(table: Table, bag: Ints, place: Ints) -> tuple[Table, int]:
    """A child's table with its nodes at their places in this bag, and the digit 1 at those."""
    size = decided = 0
    while bag[size + 1] < len(place) - 1:
        size += 1
        decided |= 1 << 4 * place[bag[size]]
    for row in range(len(table.state)):
        state = 0
        for old in range(size):
            label = digit(table.state[row], old)
            if label:
                state |= place[bag[label]] + 1 << 4 * place[bag[old + 1]]
        table.state[row] = state
    return table, decided


@kernel
def _next_part(parts: list[tuple[Table, int]], decided: int) -> int:
    """The smallest part among those that add no place, or else the smallest of all."""
    best = 0
    for k in range(1, len(parts)):
        key = parts[k][1] & ~decided != 0, len(parts[k][0].state)
        if key < (parts[best][1] & ~decided != 0, len(parts[best][0].state)):
            best = k
    return best


@kernel
def _projected(table: Table) -> Table:
    """Drop place 0, and the states in which its node is used but is connected to no other."""
    is_kept = np.ones(len(table.state), np.bool_)
    for row in range(len(is_kept)):
        state = table.state[row] >> 4
        if digit(table.state[row], 0):
            successor = 0
            while state >> 4 * successor and digit(state, successor) != 1:
                successor += 1
            is_kept[row] = digit(state, successor) == 1
            state = relabelled(state, 1, min(successor + 2, MAX_BAG))
        table.state[row] = state - used_places(state)
    return keeping(table, is_kept)
