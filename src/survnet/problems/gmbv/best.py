"""The method `best`: CP-SAT where nodes are to be chosen, and branch-and-cut where all are in."""

import numpy as np

from survnet.mip.search import Search
from survnet.problems.gmbv.instance import GmbvInstance
from survnet.problems.gmbv.spanning import solve_spanning


def solve_best(instance: GmbvInstance, search: Search) -> None:
    search.raise_bound(0)
    if instance.k == 1:
        search.offer(np.empty(0, np.int64), 0)
    elif instance.n == instance.k:
        solve_spanning(instance, search)
    else:
        from survnet.problems.gmbv.clustered import solve_clustered  # CP-SAT is slow to import

        solve_clustered(instance, search)
