"""Minimise the number of true literals with CaDiCaL, a SAT solver, under a search's limits."""

import math
from collections import deque
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from itertools import combinations

import numpy as np
from pysat.card import CardEnc
from pysat.solvers import Cadical195

from survnet.graph.arrays import Bools, Ints
from survnet.mip.parallel.subtree_split import SharedTree, explore_whole_tree
from survnet.mip.search import Search
from survnet.runtime.threads import on_new_thread

NAME = "cadical"
MAX_DIRECT_CLAUSES = 120  # a larger cardinality constraint gets a counter instead
# PySAT keeps the GIL while CaDiCaL runs, so the search is cut into slices of about 0.1 s. They are
# counted in conflicts, to be the same in every run. A conflict's time grows like √clauses.
SLICE_WORK = 200_000  # conflicts times √clauses
MIN_CONFLICTS = 50  # in a slice, so that the search advances even on a huge formula
SEEDS = 10**9  # CaDiCaL's options are 32-bit numbers
CLAUSES_PER_CHECK = 10_000  # clauses loaded between two checks of the time limit
# One slice in this many tries to refute the lower bound. More often gives a better bound at a time
# limit, and leaves less time for finding solutions.
PROBE_EVERY = 12
# Stable mode alone restarts rarely, which favours finding solutions over short refutations.
# Variables start false, as most are in a tree, and then keep their last value (phase saving).
OPTIONS = {"stabilizeonly": 1, "phase": 0, "target": 0}

Clause = list[int]
Judge = Callable[[Bools], list[Clause] | tuple[Ints, float]]
"""Given each variable's value, returns clauses that it violates, or a solution and its cost."""


class Formula:
    """Clauses over the variables 1, 2, ... A negative number is a negated variable."""

    def __init__(self) -> None:
        self.count = 0
        self.clauses: list[Clause] = []

    def new(self) -> int:
        self.count += 1
        return self.count

    def add(self, *literals: int) -> None:
        self.clauses.append(list(literals))

    def at_most(self, limit: int, literals: Sequence[int], *unless: int) -> None:
        """Σ literals ≤ limit, unless one of `unless` is true.

        The direct encoding has a clause for each set of limit + 1 literals: one of them is false.
        """
        if math.comb(len(literals), limit + 1) <= MAX_DIRECT_CLAUSES:
            negated = [-literal for literal in literals]
            clauses = [list(subset) for subset in combinations(negated, limit + 1)]
        else:
            counter = CardEnc.atmost(literals, limit, self.count)
            self.count = max(self.count, counter.nv)
            clauses = counter.clauses
        self.clauses += [[*clause, *unless] for clause in clauses]

    def exactly_one(self, *literals: int) -> None:
        self.add(*literals)
        self.at_most(1, literals)


def minimise(
    formula: Formula,
    counted: list[int],
    search: Search,
    judge: Judge,
    between_slices: Callable[[], None] = lambda: None,
    splits: Sequence[int] = (),
    probes: bool = True,
) -> None:
    """After each solution, demand  Σ counted ≤ objective − 1,  until none is left.

    With `probes`, an occasional slice assumes  Σ counted ≤ bound  instead, and its refutation
    lifts the bound by one. A solution's cost must be at most the number of true `counted` literals.
    `between_slices` may offer solutions of its own to the search. Whenever another core is free,
    the search branches on the next literal of `splits`: that core takes the branch in which it is
    false, and this one the branch in which it is true.
    """
    search.engine = NAME
    explore = partial(_minimise, formula, counted, search, judge, between_slices, splits, probes)
    explore_whole_tree(search, explore)


def _minimise(
    formula: Formula,
    counted: list[int],
    search: Search,
    judge: Judge,
    between_slices: Callable[[], None],
    splits: Sequence[int],
    probes: bool,
    tree: SharedTree,
) -> None:
    with Cadical195() as solver:
        solver.configure(OPTIONS | {"seed": search.settings.seed % SEEDS})
        _load(solver, formula.clauses, search)
        more_than: list[int] = []  # entry k is true if more than k of the literals are
        slices = 0
        upper_bound = math.inf  # the clauses allow only fewer true literals than this
        lower_bound = 0  # no solution of this process's branch has fewer
        unsplit = deque(splits)
        while not search.done:
            if unsplit and len(kept := tree.split([unsplit[0], -unsplit[0]])) == 1:
                unsplit.popleft()
                solver.add_clause(kept)
            if search.objective < upper_bound:
                upper_bound = int(search.objective)
                if not more_than:
                    more_than = _add_counter(solver, counted, upper_bound, formula.count, search)
                    if search.done:
                        break
                solver.add_clause([-more_than[upper_bound - 1]])
            conflicts = max(int(SLICE_WORK / math.sqrt(1 + solver.nof_clauses())), MIN_CONFLICTS)
            lower_bound = int(max(lower_bound, search.bound))
            is_probe_due = probes and slices % PROBE_EVERY == 0
            probing = is_probe_due and bool(more_than) and lower_bound < upper_bound - 1
            solver.conf_budget(conflicts)
            assumptions = [-more_than[lower_bound]] if probing else []
            # On the main thread, PySAT would take Ctrl-C for an error of its own.
            is_satisfiable = on_new_thread(solver.solve_limited, assumptions).result()
            if is_satisfiable is None:  # the slice ran out
                slices += 1
                between_slices()
            elif not is_satisfiable and probing:
                lower_bound += 1
            elif not is_satisfiable:
                search.raise_bound(math.inf)
                break
            else:
                with search.in_callback():
                    verdict = judge(_assignment(solver, formula.count))
                    if isinstance(verdict, list):
                        search.statistics.cuts["clause"] += len(verdict)
                        solver.append_formula(verdict)
                    else:
                        search.offer(*verdict)
            search.raise_bound(lower_bound)
        search.statistics.nodes += solver.accum_stats()["decisions"]


def _assignment(solver: Cadical195, count: int) -> Bools:
    """The values of the variables 1 to `count`, each at its own number."""
    literals = np.array(solver.get_model())
    values = np.zeros(count + 1, bool)
    values[literals[(literals > 0) & (literals <= count)]] = True
    return values


def _load(solver: Cadical195, clauses: Iterable[Clause], search: Search) -> None:
    """Add the clauses, or only some of them if the search is done."""
    for k, clause in enumerate(clauses):
        if k % CLAUSES_PER_CHECK == 0 and search.done:
            return
        solver.add_clause(clause)


def _add_counter(
    solver: Cadical195, literals: list[int], limit: int, last_variable: int, search: Search
) -> list[int]:
    """Variables of which the k-th, from 0 to `limit`, is true if more than k of the literals are.

    This is a totalizer, which adds up counts in pairs by the clauses

        left[k] → total[k],    right[k] → total[k],    left[i] ∧ right[j] → total[i + j + 1].

    PySAT's own would hold the GIL for seconds.
    """
    counts = deque([literal] for literal in literals)
    while len(counts) > 1 and not search.done:
        left, right = counts.popleft(), counts.popleft()
        size = min(len(left) + len(right), limit + 1)
        total = list(range(last_variable + 1, last_variable + 1 + size))
        last_variable += size
        for side in (right, left):
            _load(solver, ([-side[k], total[k]] for k in range(len(side))), search)
        both = (
            [-left[i], -right[j], total[i + j + 1]]
            for i in range(len(left))
            for j in range(min(len(right), size - i - 1))
        )
        _load(solver, both, search)
        counts.append(total)
    return counts[0]
