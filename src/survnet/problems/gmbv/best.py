"""The method `best`: a SAT solver where nodes are to be chosen, else branch-and-cut.

With clusters the LP bounds are weak, and clause learning does better. On plain MBV it is the other
way round. The method `cp-sat` gives both to CP-SAT.
"""

import logging
from dataclasses import replace
from functools import partial

import numpy as np

from survnet.core.definition import Method
from survnet.formulations.branch_vertices import degrees
from survnet.graph.arrays import Floats
from survnet.mip.branch_and_cut import branch_and_cut
from survnet.mip.sat import minimise
from survnet.mip.search import Search
from survnet.mip.tuning import LEAN
from survnet.problems.gmbv.first_answer import quick_tree
from survnet.problems.gmbv.heuristics.greedy import greedy_tree
from survnet.problems.gmbv.instance import GmbvInstance
from survnet.problems.gmbv.model.arborescence import arborescence_model
from survnet.problems.gmbv.model.sat import ArborescenceFormula
from survnet.runtime.clock import off_the_clock

logger = logging.getLogger(__name__)

MANY_LINKS = 10_000  # from here on, building a formula takes far longer than trying a greedy tree
MOST_LINKS = 1_000_000  # their formula takes some gigabytes
GREEDY_WORK = 20_000_000  # links that one run of the heuristic may pass over: about 0.2 s
TIE_BREAK = 1e-3  # small, so that degrees and chance order only links of nearly equal x
SURE_SWITCH = 0.9  # a node whose z is above this may branch from the start; chosen by trial


def solve_best(instance: GmbvInstance, search: Search, cp_sat: bool = False) -> None:
    search.raise_bound(0)
    if instance.k == 1:  # one node is a tree
        search.offer(np.empty(0, np.int64), 0)
    elif instance.is_plain and not cp_sat:
        _solve_plain(instance, search)
    else:
        _solve_formula(instance, search, cp_sat)


def _solve_plain(instance: GmbvInstance, search: Search) -> None:
    """Branch-and-cut on the arborescence model, with a greedy tree from each LP's point."""
    n, m, ends = instance.n, instance.m, instance.ends
    lesser_degree = degrees(n, ends)[ends].min(axis=1)
    random = np.random.default_rng(search.settings.seed)

    def offer_greedy_tree(point: Floats) -> None:
        x = point[: 2 * m].reshape(m, 2).sum(axis=1)  # both arcs of each link
        z = point[2 * m :]
        order = np.argsort(TIE_BREAK * (lesser_degree + random.random(m)) - x)
        may_branch = instance.must_branch | (z > SURE_SWITCH)
        links = greedy_tree(ends, order, may_branch, z, GREEDY_WORK // m)
        search.offer(*instance.priced(links))

    search.raise_bound(float(instance.must_branch.sum()))
    offer_greedy_tree(np.zeros(2 * m + n))
    if search.done:
        return
    model = arborescence_model(instance)
    model = replace(model, heuristic=offer_greedy_tree, engine_heuristics=False, tuning=LEAN)
    branch_and_cut(model, search)


def _solve_formula(instance: GmbvInstance, search: Search, cp_sat: bool) -> None:
    if instance.m > MANY_LINKS:
        links = quick_tree(instance)
        if links is not None:
            search.offer(*instance.priced(links))
    if search.done:
        return
    if instance.m > MOST_LINKS:
        logger.warning("The search ends early: it takes up to %s links.", f"{MOST_LINKS:,}")
    elif cp_sat:
        with off_the_clock():  # CP-SAT is slow to import
            from survnet.problems.gmbv.model.cp_sat import solve_cp_model
        solve_cp_model(instance, search)
    else:
        tree = ArborescenceFormula(instance)
        minimise(tree.formula, tree.switches, search, tree.judge)


METHODS = {
    "best": Method(solve_best, preprocessing="reduced"),
    "cp-sat": Method(partial(solve_best, cp_sat=True), preprocessing="reduced"),
}
