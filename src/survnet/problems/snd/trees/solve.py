"""Reduce a Steiner tree problem for as long as the reductions are effective, and solve the rest."""

import numpy as np

from survnet.core.options import Options
from survnet.graph.arrays import Ints
from survnet.mip.search import Search
from survnet.problems.snd.instance import SndInstance
from survnet.problems.snd.trees import dynamic_programming
from survnet.problems.snd.trees.ascent import TreeAscent, tree_ascent
from survnet.problems.snd.trees.cut_model import solve_by_cuts
from survnet.problems.snd.trees.distance_tests import reduced
from survnet.problems.snd.trees.heuristics import improved, shortest_path_tree
from survnet.problems.snd.trees.incumbent import Incumbent
from survnet.problems.snd.trees.problem import TreeProblem

# The reductions end after this many consecutive ascents that each eliminate less than
# MIN_ELIMINATED of the links. Further ascents take time, but leave a smaller problem.
MAX_FAILURES = 6
MIN_ELIMINATED = 0.03
REDUCED_COST_WEIGHT = 100  # in the heuristic's arc lengths, so that it follows the saturated arcs
NOISE = 0.05  # the relative perturbation of those lengths, which breaks ties at random
MAX_DP_WORK = 1_000_000_000  # after which dynamic programming gives way to branch-and-cut


def solve_tree(instance: SndInstance, search: Search, options: Options) -> None:
    """Improve on the search's best network, and prove the result. `options` are those of `best`.

    If the costs had to be rounded down, a gap of the size of that rounding may remain.
    """
    incumbent = Incumbent(instance, search)
    rng = np.random.default_rng(search.settings.seed)
    ascent = _reduce(incumbent, rng, options)
    if ascent is None or search.done:
        return
    search.statistics.add("tree_links_left", ascent.problem.m)
    is_solved = options["dynamic_programming"] and _solve_by_dp(ascent, incumbent)
    if not (is_solved or search.done):
        solve_by_cuts(ascent, incumbent, rng, options)


def _reduce(incumbent: Incumbent, rng: np.random.Generator, options: Options) -> TreeAscent | None:
    """Alternate between the distance tests and dual ascent, with its heuristic and its arc test.

    Invariant: if some tree beats the incumbent, `problem` contains an optimal one. Returns the best
    ascent on the reduced problem, or None if nothing is left to solve.
    """
    search, problem = incumbent.search, incumbent.problem
    failures = 0
    best_bound, strongest = -np.inf, None
    reduce = reduced if options["distance_tests"] else TreeProblem.simplified
    left = reduce(problem)
    while left is not None and left.m > 0:
        if search.done:
            return None
        if left is not problem:
            problem = left
            best_bound, strongest = -np.inf, None
        order = rng.permutation(problem.terminals)
        ascent = tree_ascent(problem, order)
        if ascent.bound > best_bound:
            best_bound, strongest = ascent.bound, ascent
        incumbent.raise_bound(problem, ascent.bound)
        if ascent.bound <= incumbent.limit(problem):
            incumbent.offer(problem, _guided_tree(ascent, rng, options["local_search"]))

        is_eliminated = ascent.eliminated_links(incumbent.limit(problem)) & options["arc_test"]
        failures = failures + 1 if is_eliminated.mean() < MIN_ELIMINATED else 0
        if failures >= MAX_FAILURES:
            return strongest
        if is_eliminated.any():
            left = reduce(problem.keeping(~is_eliminated))

    if left is not None:  # a single terminal
        incumbent.offer(left, np.empty(0, np.int64))
    incumbent.raise_bound(problem, np.inf)
    return None


def _guided_tree(ascent: TreeAscent, rng: np.random.Generator, local_search: bool) -> Ints:
    """The shortest path heuristic, guided by the ascent's reduced costs."""
    problem = ascent.problem
    length = np.repeat(problem.cost, 2) + REDUCED_COST_WEIGHT * ascent.reduced_cost
    length *= 1 + NOISE * rng.random(len(length))
    tree = shortest_path_tree(problem, length, ascent.root)
    return improved(problem, tree, rng) if local_search else tree


def _solve_by_dp(ascent: TreeAscent, incumbent: Incumbent) -> bool:
    """Run dynamic programming if there are few terminals, and return whether it finished."""
    problem = ascent.problem
    if len(problem.terminals) > dynamic_programming.MAX_TERMINALS:
        return False
    limit = incumbent.limit(problem)
    bound, tree = dynamic_programming.cheapest_tree(ascent, limit, MAX_DP_WORK)
    if tree is not None:
        incumbent.offer(problem, tree)
    incumbent.raise_bound(problem, bound)
    return tree is not None or bound > limit
