"""The method `best`: a SAT solver where nodes are to be chosen, else branch-and-cut."""

import logging

import numpy as np

from survnet.mip.search import Search
from survnet.problems.gmbv.clauses import solve_clauses
from survnet.problems.gmbv.first_answer import quick_tree
from survnet.problems.gmbv.instance import GmbvInstance
from survnet.problems.gmbv.spanning import solve_spanning
from survnet.runtime.clock import off_the_clock

logger = logging.getLogger(__name__)

MANY_LINKS = 10_000  # from here on, building a formula takes far longer than trying a greedy tree
MOST_LINKS = 1_000_000  # their formula takes some gigabytes


def solve_best(instance: GmbvInstance, search: Search, cp_sat: bool = False) -> None:
    search.raise_bound(0)
    if instance.k == 1:
        search.offer(np.empty(0, np.int64), 0)
    elif instance.n == instance.k and not cp_sat:
        solve_spanning(instance, search)
    else:
        _solve_formula(instance, search, cp_sat)


def _solve_formula(instance: GmbvInstance, search: Search, cp_sat: bool) -> None:
    if instance.m > MANY_LINKS and (links := quick_tree(instance)) is not None:
        search.offer(*instance.priced(links))
    if search.done:
        return
    if instance.m > MOST_LINKS:
        logger.warning("The search ends early: it takes up to %s links.", f"{MOST_LINKS:,}")
    elif cp_sat:
        with off_the_clock():  # CP-SAT is slow to import
            from survnet.problems.gmbv.cp_model import solve_cp_model
        solve_cp_model(instance, search)
    else:
        solve_clauses(instance, search)
