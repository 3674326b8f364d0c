"""The method `best`: a SAT solver where nodes are to be chosen, else branch-and-cut.

With clusters the LP bounds are weak, and clause learning does better, with implicit enumeration if
clusters are few and heuristics if they are many. On plain MBV the LP does better.
The method `cp-sat` gives both to CP-SAT.
"""

import logging
import math
from collections.abc import Iterator
from functools import partial
from itertools import count, islice
from typing import Any

import numpy as np

from survnet.core.definition import Method
from survnet.core.options import Option, Options
from survnet.mip.engines.cadical import minimise
from survnet.mip.search import OWN_ENGINE, Search
from survnet.problems.gmbv.enumeration.search import Enumeration, raise_bound_by_enumeration
from survnet.problems.gmbv.first_answer import quick_tree
from survnet.problems.gmbv.heuristics.annealing import annealing
from survnet.problems.gmbv.heuristics.belief_propagation import belief_propagation
from survnet.problems.gmbv.instance import GmbvInstance
from survnet.problems.gmbv.model.relaxation import raise_to_lp_bound
from survnet.problems.gmbv.model.sat import SPARSE, ArborescenceFormula
from survnet.problems.gmbv.paper import PAPER
from survnet.problems.gmbv.plain import solve_plain
from survnet.runtime.clock import off_the_clock
from survnet.runtime.parallel_loop import thread_count

logger = logging.getLogger(__name__)

MANY_LINKS = 10_000  # from here on, building a formula takes far longer than trying a greedy tree
MAX_LINKS = 1_000_000  # their formula takes some gigabytes
MANY_CLUSTERS = 200  # well beyond the thesis's 80; from here on, the SAT solver seldom finishes
# Stages of the heuristics: before the formula is built, and after each call of the SAT solver.
FIRST_STAGES = 70  # one whole run of the annealing at 800 clusters
STAGES_PER_CALL = 20  # which gives them most of the time
# The enumeration's work, in extensions listed: before the formula is built, and in about the time
# of one call of the SAT solver.
FIRST_WORK = 10_000_000
CALL_WORK = 8_000_000
EVEN_SHARES = 30  # both get the same time if the enumeration needs this many times the calls so far
TURN_LENGTHS = (0.25, 6.0)  # the least and the most, in calls


def solve_best(instance: GmbvInstance, search: Search, **options: Any) -> None:
    if _is_trivial(instance, search):
        return
    if instance.is_plain and options["arborescence_model"]:
        solve_plain(instance, search, options)
    elif not options["sat_solver"]:
        PAPER.solve(instance, search)
    elif _needs_formula(instance, search, options["construction"]):
        _solve_by_sat(instance, search, options)


def solve_by_cp_sat(instance: GmbvInstance, search: Search) -> None:
    if not _is_trivial(instance, search) and _needs_formula(instance, search, construction=True):
        with off_the_clock():  # CP-SAT is slow to import
            from survnet.problems.gmbv.model.cp_sat import solve_cp_model
        solve_cp_model(instance, search)


def _is_trivial(instance: GmbvInstance, search: Search) -> bool:
    """Report the bound 0 and, if there is only one cluster, the tree of one node."""
    search.raise_bound(0)
    if instance.k == 1:
        search.offer(np.empty(0, np.int64), 0)
    return instance.k == 1


def _needs_formula(instance: GmbvInstance, search: Search, construction: bool) -> bool:
    """Whether to build a formula: it fits in memory, and a greedy tree has not ended the search."""
    if construction and instance.m > MANY_LINKS:
        links = quick_tree(instance)
        if links is not None:
            search.offer(*instance.priced(links))
    if search.done:
        return False
    if instance.m > MAX_LINKS:
        logger.warning("The search ends early: it takes up to %s links.", f"{MAX_LINKS:,}")
    return instance.m <= MAX_LINKS


def _solve_by_sat(instance: GmbvInstance, search: Search, options: Options) -> None:
    """The SAT solver alternates with the enumeration or, if clusters are many, heuristics."""
    is_large = instance.k >= MANY_CLUSTERS
    is_sparse = instance.m <= SPARSE * instance.n
    enumerates = options["enumeration"] and is_sparse and not is_large
    stages = _heuristic_stages(instance, search, options) if is_large else iter(())

    def run_stages(number: int) -> None:
        for _ in islice(stages, number):
            pass

    if is_large:
        search.improver = partial(_run_all_stages, instance, options)
    run_stages(FIRST_STAGES)
    if options["lp_bound"] and is_large and is_sparse and not search.done:
        raise_to_lp_bound(instance, search)
    if enumerates:
        search.engine = OWN_ENGINE
        raise_bound_by_enumeration(instance, search, FIRST_WORK)
    if search.done:
        return
    tree = ArborescenceFormula(instance)
    # Other cores do better to enumerate or to run heuristics than to share the SAT search.
    splits = [] if is_large or enumerates else tree.split_variables()
    turns = _enumeration_turns(instance, search)
    between_calls = partial(next, turns) if enumerates else partial(run_stages, STAGES_PER_CALL)
    minimise(
        tree.formula,
        tree.branches,
        search,
        tree.check_assignment,
        between_calls,
        splits,
        options["probing"],
    )


def _heuristic_stages(instance: GmbvInstance, search: Search, options: Options) -> Iterator[None]:
    if options["belief_propagation"] and instance.m <= SPARSE * instance.n:
        yield from belief_propagation(instance, search)
    if options["annealing"]:
        yield from annealing(instance, search)


def _run_all_stages(instance: GmbvInstance, options: Options, search: Search) -> None:
    for _ in _heuristic_stages(instance, search, options):
        pass


def _enumeration_turns(instance: GmbvInstance, search: Search) -> Iterator[None]:
    """One turn after each call of the SAT solver. It is longer the sooner the enumeration may end.

    Either may be the faster by a factor of ten or more, and only the enumeration can be estimated.
    """
    enumeration = Enumeration(instance, search)
    allowed = 0.0
    for calls in count(1):
        ratio = math.sqrt(EVEN_SHARES * calls * CALL_WORK / max(enumeration.remaining_work, 1))
        allowed += CALL_WORK * float(np.clip(ratio, *TURN_LENGTHS))
        enumeration.advance(allowed - enumeration.work / thread_count())
        yield


OPTIONS = {
    "construction": Option(True, "Start from a greedy tree; with clusters, only on a large graph."),
    "sat_solver": Option(True, "With clusters, use the SAT solver, not the thesis's ILP."),
    "probing": Option(True, "Let the SAT solver periodically try to raise the bound by one."),
    "enumeration": Option(True, "With few clusters, enumerate partial trees between SAT calls."),
    "belief_propagation": Option(True, "With many clusters, choose nodes by belief propagation."),
    "annealing": Option(True, "With many clusters, run simulated annealing between SAT calls."),
    "lp_bound": Option(True, "With many clusters, bound by a first-order LP."),
    "arborescence_model": Option(
        True, "Solve plain MBV by branch-and-cut on arborescences, not as a graph with clusters."
    ),
    "contraction": Option(True, "In plain MBV, contract links that some optimal tree has."),
    "hamiltonian_search": Option(True, "In plain MBV, look for a Hamiltonian path."),
    "rounding": Option(True, "In plain MBV, round the LP solution of each node to a greedy tree."),
    "rotations": Option(True, "In plain MBV, anneal each greedy tree by rotations."),
    "diving": Option(True, "In plain MBV, dive from the root LP, and round each LP solution."),
    "rins": Option(True, "In plain MBV, search the links of an LP solution and of a tree exactly."),
    "connectivity_cuts": Option(True, "In plain MBV, separate directed cuts at fractional points."),
    "child_cuts": Option(True, "In plain MBV, separate the inequalities on a node's children."),
    "compact_child_cuts": Option(True, "In plain MBV, state those compactly at high degrees."),
    "switch_cuts": Option(True, "In plain MBV, separate (4.13)."),
    "reduced_cost_fixing": Option(True, "In plain MBV, fix columns by the root's reduced costs."),
    "branching_priority": Option(True, "In plain MBV, branch on z before x."),
    "lns": Option(True, "In plain MBV, idle cores run a large neighbourhood search."),
}

METHODS = {
    "best": Method(solve_best, preprocessing="reduced", options=OPTIONS),
    "cp-sat": Method(solve_by_cp_sat, preprocessing="reduced", has_threads=True),
}
