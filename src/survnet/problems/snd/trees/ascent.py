"""Dual ascent on the directed cuts of a tree problem. Costs are integers, so it is exact."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from survnet.graph.arrays import Bools, Floats, Ints
from survnet.problems.snd.bounds.ascent import MAX_MARKS, ascend
from survnet.problems.snd.bounds.distances import distances_from
from survnet.problems.snd.trees.leaves import barred_arcs
from survnet.problems.snd.trees.problem import TreeProblem


@dataclass(frozen=True)
class TreeAscent:
    """Directed away from `root`, a tree costs at least `bound` plus the reduced costs of its arcs.

    Attributes:
        cuts: A row for each cut δ⁻(S) that was raised, with a 1 for each of its arcs.
        terminal_of_cut, value_of_cut: The terminal from which S grew, and the cut's dual value.
    """

    problem: TreeProblem
    root: int
    bound: float
    reduced_cost: Floats
    cuts: sparse.csr_array
    terminal_of_cut: Ints
    value_of_cut: Floats

    def eliminated_arcs(self, limit: float) -> Bools:
        """The arcs that are in no tree of cost at most `limit` whose leaves are all terminals.

        In such a tree, an arc (i, j) lies on a path from the root r to another terminal. So the
        tree costs at least  bound + d(r, i) + c̄_ij + d(j, nearest terminal),  with distances d in
        the reduced costs c̄.
        """
        problem = self.problem
        out, into = problem.arcs
        tails, heads = problem.ends.ravel(), problem.ends[:, ::-1].ravel()
        length = np.where(heads == self.root, np.inf, self.reduced_cost)
        leaves = problem.terminals[problem.terminals != self.root]
        to_tail = distances_from(out, length, np.array([self.root]))[tails]
        from_head = distances_from(into, length, leaves)[heads]
        return np.asarray(self.bound + to_tail + length + from_head > limit)

    def eliminated_links(self, limit: float) -> Bools:
        is_eliminated = self.eliminated_arcs(limit)
        return is_eliminated[::2] & is_eliminated[1::2]


def tree_ascent(problem: TreeProblem, terminals: Ints) -> TreeAscent:
    """Wong's ascent from the first of the `terminals`. The order of the others breaks ties.

    A set stops growing when it meets a terminal whose own set still grows: that set lies within it.
    """
    terminals = terminals[: 1 + MAX_MARKS // problem.n]
    is_target = np.zeros(problem.n, bool)
    is_target[terminals] = True
    reduced_cost = np.where(barred_arcs(problem, terminals[0]), np.inf, np.repeat(problem.cost, 2))
    no_prize = np.full(problem.n, np.inf)
    bound, _, terminal, value, starts, arcs = ascend(
        problem.graph, problem.ends, reduced_cost, no_prize, 2 * terminals[1:], is_target
    )
    cuts = sparse.csr_array((np.ones(len(arcs)), arcs, starts), (len(value), 2 * problem.m))
    return TreeAscent(problem, int(terminals[0]), bound, reduced_cost, cuts, terminal, value)
