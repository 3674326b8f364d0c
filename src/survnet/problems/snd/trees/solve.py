"""Reduce a Steiner tree problem for as long as the reductions are effective, and solve the rest."""

import numpy as np

from survnet.core.options import Options
from survnet.mip.search import Search
from survnet.problems.snd.instance import SndInstance
from survnet.problems.snd.trees import dynamic_programming
from survnet.problems.snd.trees.ascent import TreeAscent, tree_ascent
from survnet.problems.snd.trees.cut_model import solve_by_cuts
from survnet.problems.snd.trees.distance_tests import reduced
from survnet.problems.snd.trees.flow_bound import shrunk_by_paths
from survnet.problems.snd.trees.incumbent import Incumbent
from survnet.problems.snd.trees.problem import TreeProblem
from survnet.problems.snd.trees.rounding import Rounding
from survnet.problems.snd.trees.treewidth import cheapest_tree_by_width

# The reductions end after this many consecutive ascents that each eliminate less than
# MIN_ELIMINATED of the links. Further ascents take time, but leave a smaller problem.
MAX_FAILURES = 6
MIN_ELIMINATED = 0.03
# The first try of each dynamic program may take about as long as the bound that would follow it.
# These are its units of work for each terminal and link.
DP_WORK = 250
WIDTH_WORK = 40
MIN_TERMINALS = 25  # fewer count as this many for the width, since the bounds take no less time
MAX_DP_WORK = 1_000_000_000  # after which dynamic programming gives way to branch-and-cut
MAX_PRIZES = 150  # with more, the general model is faster, as it needs no terminal for each


def suits_tree_solver(instance: SndInstance) -> bool:
    has_many_prizes = instance.collects_prizes and len(instance.customers) > MAX_PRIZES
    return len(instance.protected) == 0 and not has_many_prizes


def solve_tree(instance: SndInstance, search: Search, options: Options) -> None:
    """Improve on the search's best network, and prove the result. `options` are those of `best`.

    If the costs had to be rounded down, a gap of the size of that rounding may remain.
    """
    incumbent = Incumbent(instance, search)
    rounding = Rounding(incumbent, np.random.default_rng(search.settings.seed), options)
    problem: TreeProblem | None = incumbent.problem
    while problem is not None:
        ascent = _reduce(problem, rounding, options)
        if ascent is None or search.done:
            return
        problem = ascent.problem
        search.statistics.counts["tree_links_left"] = problem.m
        if options["tree_decomposition"] and _solve_by_width(problem, incumbent):
            search.statistics.add("solved_by_tree_decomposition", 1)
            return
        first_try = min(DP_WORK * len(problem.terminals) * problem.m, MAX_DP_WORK)
        if options["dynamic_programming"] and _solve_by_dp(ascent, incumbent, first_try):
            return
        uses_paths = options["path_bound"] and incumbent.is_precise
        problem = shrunk_by_paths(ascent, rounding, options) if uses_paths else None
        if search.done:
            return
    assert ascent is not None
    is_solved = options["dynamic_programming"] and _solve_by_dp(ascent, incumbent, MAX_DP_WORK)
    if incumbent.is_precise and not (is_solved or search.done):
        solve_by_cuts(ascent, rounding, options)


def _reduce(problem: TreeProblem, rounding: Rounding, options: Options) -> TreeAscent | None:
    """Alternate between the distance tests and dual ascent, with its heuristic and its arc test.

    Invariant: if some tree beats the incumbent, `problem` contains an optimal one. Returns the best
    ascent on the reduced problem, or None if nothing is left to solve.
    """
    incumbent = rounding.incumbent
    search = incumbent.search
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
        order = rounding.rng.permutation(problem.terminals)
        order = order[np.argsort(problem.is_leaf[order], kind="stable")]  # a leaf is a poor root
        ascent = tree_ascent(problem, order)
        if ascent.bound > best_bound:
            best_bound, strongest = ascent.bound, ascent
        incumbent.raise_bound(problem, ascent.bound)
        if ascent.bound <= incumbent.limit(problem):
            rounding.along_ascent(ascent)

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


def _solve_by_width(problem: TreeProblem, incumbent: Incumbent) -> bool:
    """Run dynamic programming if the treewidth is small, and return whether it finished."""
    work = WIDTH_WORK * max(len(problem.terminals), MIN_TERMINALS) * problem.m
    outcome = cheapest_tree_by_width(problem, incumbent.limit(problem), work)
    return _report(outcome, problem, incumbent)


def _solve_by_dp(ascent: TreeAscent, incumbent: Incumbent, work: int) -> bool:
    """Run dynamic programming if there are few terminals, and return whether it finished."""
    problem = ascent.problem
    if len(problem.terminals) > dynamic_programming.MAX_TERMINALS:
        return False
    outcome = dynamic_programming.cheapest_tree(ascent, incumbent.limit(problem), work)
    return _report(outcome, problem, incumbent)


def _report(
    outcome: dynamic_programming.Outcome, problem: TreeProblem, incumbent: Incumbent
) -> bool:
    if outcome.tree is not None:
        incumbent.offer(problem, outcome.tree)
    incumbent.raise_bound(problem, outcome.bound)
    return outcome.bound > incumbent.limit(problem)
