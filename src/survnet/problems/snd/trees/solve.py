"""Shrink a Steiner tree problem for as long as that pays, and solve what is left."""

from collections import deque

import numpy as np

from survnet.core.options import Options
from survnet.graph.arrays import Ints
from survnet.mip.search import Search
from survnet.problems.snd.instance import SndInstance
from survnet.problems.snd.trees import subsets
from survnet.problems.snd.trees.ascent import TreeAscent, tree_ascent
from survnet.problems.snd.trees.cut_model import solve_by_cuts
from survnet.problems.snd.trees.distance_tests import reduced
from survnet.problems.snd.trees.heuristics import improved, shortest_path_tree
from survnet.problems.snd.trees.incumbent import Incumbent
from survnet.problems.snd.trees.problem import TreeProblem

# These change the speed only.
PATIENCE = 6  # roots in a row that remove few links
FEW_LINKS = 0.03  # as a share of all
PARENTS = 6  # trees whose union is searched for a better one
DETOUR = 100  # the weight of an arc's reduced cost in its length: trees keep to saturated arcs
NOISE = 0.05  # lengths vary by this share, so that ties are broken in many ways
MAX_SUBSET_WORK = 1_000_000_000
MAX_SUBSET_WORK_IN_UNION = 20_000_000


def solve_tree(instance: SndInstance, search: Search, options: Options) -> None:
    """Improve on the search's best network, and prove the result. `options` are those of `best`.

    Where costs had to be rounded down, a gap of that rounding may be left.
    """
    incumbent = Incumbent(instance, search)
    rng = np.random.default_rng(search.settings.seed)
    ascent = _shrink(incumbent.problem, incumbent, rng, options, is_whole=True)
    if ascent is None or search.done:
        return
    search.statistics.add("tree_links_left", ascent.problem.m)
    is_solved = options["dynamic_programming"] and _solve_by_subsets(
        ascent, incumbent, MAX_SUBSET_WORK, is_whole=True
    )
    if not (is_solved or search.done):
        solve_by_cuts(ascent, incumbent, rng, options)


def _shrink(
    problem: TreeProblem,
    incumbent: Incumbent,
    rng: np.random.Generator,
    options: Options,
    is_whole: bool,
) -> TreeAscent | None:
    """Take turns at the distance tests and at an ascent, with its tree and its test of links.

    Invariant: if the given problem has a tree that beats the incumbent, `problem` has an optimal
    one. Returns an ascent on what is left, or None if nothing is. Unless the problem `is_whole`, it
    is a subgraph that serves as a heuristic, and its bounds are not reported.
    """
    search = incumbent.search
    parents: deque[Ints] = deque(maxlen=PARENTS)
    patience = PATIENCE if is_whole else PATIENCE // 3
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
        if is_whole:
            incumbent.raise_bound(problem, ascent.bound)
        if ascent.bound <= incumbent.limit(problem):
            tree = _tree_along(ascent, rng, options["local_search"])
            incumbent.offer(problem, tree)
            parents.append(problem.original_links(tree))
            if options["recombination"] and is_whole and failures % 3 == 2 and not search.done:
                _search_union(problem, parents, incumbent, rng, options)

        is_far = ascent.far_links(incumbent.limit(problem)) & options["arc_test"]
        failures = failures + 1 if is_far.mean() < FEW_LINKS else 0
        if failures >= patience:
            return strongest
        if is_far.any():
            left = reduce(problem.keeping(~is_far))

    if left is not None:  # a single terminal
        incumbent.offer(left, np.empty(0, np.int64))
    if is_whole:
        incumbent.raise_bound(problem, np.inf)
    return None


def _tree_along(ascent: TreeAscent, rng: np.random.Generator, local_search: bool) -> Ints:
    problem = ascent.problem
    length = np.repeat(problem.cost, 2) + DETOUR * ascent.reduced_cost
    length *= 1 + NOISE * rng.random(len(length))
    tree = shortest_path_tree(problem, length, ascent.root)
    return improved(problem, tree, rng) if local_search else tree


def _search_union(
    problem: TreeProblem,
    parents: deque[Ints],
    incumbent: Incumbent,
    rng: np.random.Generator,
    options: Options,
) -> None:
    """Look for a better tree among the links of recent ones and of the best. They are few."""
    is_used = np.zeros(incumbent.instance.m)
    is_used[np.concatenate([*parents, incumbent.search.best])] = 1
    union = problem.keeping(problem.made_of @ is_used > 0)
    ascent = _shrink(union, incumbent, rng, options, is_whole=False)
    if options["dynamic_programming"] and ascent is not None:
        _solve_by_subsets(ascent, incumbent, MAX_SUBSET_WORK_IN_UNION, is_whole=False)


def _solve_by_subsets(
    ascent: TreeAscent, incumbent: Incumbent, most_work: int, is_whole: bool
) -> bool:
    """Try dynamic programming if the terminals are few, and say whether it came to its end."""
    problem = ascent.problem
    if len(problem.terminals) > subsets.MAX_TERMINALS:
        return False
    limit = incumbent.limit(problem)
    bound, tree = subsets.cheapest_tree(ascent, limit, most_work)
    if tree is not None:
        incumbent.offer(problem, tree)
    if is_whole:
        incumbent.raise_bound(problem, bound)
    return tree is not None or bound > limit
