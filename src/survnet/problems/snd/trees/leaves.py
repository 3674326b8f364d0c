"""Terminals that are leaves of every optimal tree, as in group and prize-collecting problems.

Their links are far more expensive than the others. Directed bounds gain from barring the arcs out
of such a terminal, and inexact methods from removing the part of the cost that every tree pays.
"""

from dataclasses import replace

import numpy as np

from survnet.graph.arrays import Bools, Floats
from survnet.problems.snd.bounds.distances import distances_from
from survnet.problems.snd.trees.problem import TreeProblem


def with_leaves_marked(problem: TreeProblem) -> TreeProblem:
    """Mark each terminal whose links all cost more than a path between any two of its neighbours.

    If a tree had two links at it, that path could replace one of them. The paths that are tried
    lead through an end of the cheapest link.
    """
    if problem.m == 0:
        return problem
    hub = problem.ends[0, :1]
    distance = distances_from(problem.graph, problem.cost, hub)
    farthest = np.zeros(problem.n)
    np.maximum.at(farthest, problem.ends.ravel(), distance[problem.ends[:, ::-1].ravel()])
    is_leaf = problem.is_terminal & (2 * farthest < _cheapest_at_nodes(problem))
    is_leaf[hub] = False
    return replace(problem, is_leaf=problem.is_leaf | is_leaf)


def barred_arcs(problem: TreeProblem, root: int) -> Bools:
    """The arcs that leave a leaf other than the root. No optimal tree has one."""
    tails = problem.ends.ravel()
    return np.asarray(problem.is_leaf[tails] & (tails != root))


def without_leaf_costs(problem: TreeProblem, root: int) -> tuple[Floats, float]:
    """Lower costs for the links, and the amount by which they lower that of every optimal tree.

    All links of a leaf become cheaper by the same amount. At the root, the barred arcs do not keep
    a relaxation from taking two links, so those stay as expensive as a detour between them.
    """
    discount = np.where(problem.is_leaf, _cheapest_at_nodes(problem), 0.0)
    between_leaves = problem.is_leaf[problem.ends].all(axis=1)
    discount[problem.ends[between_leaves]] = 0
    discount[np.isinf(discount)] = 0
    if discount[root]:
        start, neighbour, _ = problem.graph
        neighbours = neighbour[start[root] : start[root + 1]]
        detours = distances_from(problem.graph, problem.cost, neighbours[:1])[neighbours]
        discount[root] = max(0.0, discount[root] - 2 * detours.max())
    return problem.cost - discount[problem.ends].sum(axis=1), float(discount.sum())


def _cheapest_at_nodes(problem: TreeProblem) -> Floats:
    cheapest = np.full(problem.n, np.inf)
    np.minimum.at(cheapest, problem.ends.ravel(), np.repeat(problem.cost, 2))
    return cheapest
