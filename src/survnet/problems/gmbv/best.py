"""The method `best`: a SAT solver where nodes are to be chosen, else branch-and-cut."""

import numpy as np

from survnet.mip.search import Search
from survnet.problems.gmbv.clauses import solve_clauses
from survnet.problems.gmbv.instance import GmbvInstance
from survnet.problems.gmbv.spanning import solve_spanning
from survnet.runtime.clock import off_the_clock


def solve_best(instance: GmbvInstance, search: Search, cp_sat: bool = False) -> None:
    search.raise_bound(0)
    if instance.k == 1:
        search.offer(np.empty(0, np.int64), 0)
    elif cp_sat:
        with off_the_clock():  # CP-SAT is slow to import
            from survnet.problems.gmbv.cp_model import solve_cp_model
        solve_cp_model(instance, search)
    elif instance.n == instance.k:
        solve_spanning(instance, search)
    else:
        solve_clauses(instance, search)
