"""The method `best`: a SAT solver where nodes are to be chosen, else branch-and-cut.

With clusters the LP bounds are weak, and clause learning does better, with annealing for designs.
On plain MBV it is the other way round. The method `cp-sat` gives both to CP-SAT.
"""

import logging
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import Any

import numpy as np

from survnet.core.definition import Method
from survnet.core.options import Option, Options
from survnet.graph.arrays import Bools, Floats, Ints
from survnet.graph.hamiltonian import hamiltonian_links
from survnet.mip.branch_and_cut import branch_and_cut
from survnet.mip.engines.cadical import minimise
from survnet.mip.engines.tuning import LEAN
from survnet.mip.parallel.lns import improve_by_regions
from survnet.mip.root.price_and_cut import RootLP
from survnet.mip.search import Search
from survnet.problems.gmbv.first_answer import quick_tree
from survnet.problems.gmbv.heuristics.annealing import annealing
from survnet.problems.gmbv.heuristics.diving import dive
from survnet.problems.gmbv.heuristics.rounding import round_to_trees
from survnet.problems.gmbv.instance import GmbvInstance
from survnet.problems.gmbv.model.arborescence import arborescence_model
from survnet.problems.gmbv.model.relaxation import raise_to_lp_bound
from survnet.problems.gmbv.model.sat import SPARSE, ArborescenceFormula
from survnet.problems.gmbv.paper import PAPER
from survnet.problems.gmbv.preprocessing.contraction import (
    Contraction,
    contract,
    drop_redundant_links,
)
from survnet.runtime.clock import off_the_clock

logger = logging.getLogger(__name__)

MANY_LINKS = 10_000  # from here on, building a formula takes far longer than trying a greedy tree
MAX_LINKS = 1_000_000  # their formula takes some gigabytes
MANY_CLUSTERS = 200  # well beyond the thesis's 80; from here on, the SAT solver seldom finishes
# Stages of the annealing: before the formula is built, and after each call of the SAT solver.
FIRST_STAGES = 70  # one whole run at 800 clusters
STAGES_PER_CALL = 20  # which gives the annealing most of the time
TAILING_OFF = 0.01  # cutting stops when the root's last rounds close less than of the gap


def solve_best(instance: GmbvInstance, search: Search, **options: Any) -> None:
    if _is_trivial(instance, search):
        return
    if instance.is_plain and options["arborescence_model"]:
        _solve_plain(instance, search, options)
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


def _solve_plain(instance: GmbvInstance, search: Search, options: Options) -> None:
    """Branch-and-cut on the contracted graph, with a greedy tree from each LP solution."""
    if options["contraction"]:
        contraction = contract(instance)
    else:
        contraction = Contraction(instance, np.arange(instance.m), np.empty(0, np.int64), 0)
    contracted = contraction.graph
    search.raise_bound(float(instance.must_branch.sum()))
    if contracted.m == 0:
        search.offer(*instance.priced(contraction.forest))
        return

    random = np.random.default_rng(search.settings.seed)

    def priced(contracted_links: Ints) -> tuple[Ints, float]:
        return instance.priced(contraction.expanded(contracted_links))

    def offer_greedy_tree(point: Floats) -> None:
        for links in round_to_trees(contracted, point, random):
            search.offer(*priced(links))

    if options["construction"]:
        offer_greedy_tree(np.zeros(2 * contracted.m + contracted.n))
    if options["hamiltonian_search"] and not search.done and not instance.must_branch.any():
        # A tree without a branch vertex is a Hamiltonian path.
        path = hamiltonian_links(instance.n, instance.ends, closed=False, seed=search.settings.seed)
        if path is not None:
            search.offer(*instance.priced(path))
    if search.done:
        return
    if options["lns"]:
        solve_region = partial(_solve_region, instance, options)
        search.improver = partial(improve_by_regions, instance.n, instance.ends, solve_region)
    on_contracted = arborescence_model(contracted, options)
    model = replace(
        on_contracted,
        offset=contraction.offset,
        decode=lambda point: priced(on_contracted.decode(point)[0]),
        heuristic=offer_greedy_tree if options["rounding"] else None,
        engine_heuristics=False,
        tuning=LEAN,
    )
    lp = RootLP(model, search)
    root = lp.solve(tailing_off=TAILING_OFF)
    if options["diving"]:
        dive(lp, model, search, offer_greedy_tree)
    if not search.done:
        branch_and_cut(root.remainder(search), search)


def _solve_region(
    instance: GmbvInstance, options: Options, tree: Ints, region: Bools, search: Search
) -> tuple[Ints, float] | None:
    """The LNS subproblem: plain MBV on the links of the tree and of the region."""
    links = np.union1d(tree, np.flatnonzero(region[instance.ends].all(axis=1)))
    part = drop_redundant_links(replace(instance, ends=instance.ends[links]))
    _solve_plain(part, search, options)
    if search.best is None:
        return None
    pair_number = np.array([instance.n, 1])
    is_used = np.isin(instance.ends @ pair_number, part.ends[search.best] @ pair_number)
    return instance.priced(np.flatnonzero(is_used))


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
    """With many clusters, the SAT solver alternates with the annealing, whose trees are better."""
    is_large = instance.k >= MANY_CLUSTERS
    stages = annealing(instance, search) if options["annealing"] and is_large else iter(())

    def anneal(count: int) -> None:
        for _ in islice(stages, count):
            pass

    anneal(FIRST_STAGES)
    if options["lp_bound"] and is_large and instance.m <= SPARSE * instance.n and not search.done:
        raise_to_lp_bound(instance, search)
    if not search.done:
        tree = ArborescenceFormula(instance)
        # Other cores do better to anneal a large instance with other seeds than to share its proof.
        splits = [] if is_large else tree.split_variables()
        between_calls = partial(anneal, STAGES_PER_CALL)
        minimise(
            tree.formula,
            tree.branches,
            search,
            tree.check_assignment,
            between_calls,
            splits,
            options["probing"],
        )


OPTIONS = {
    "construction": Option(True, "Start from a greedy tree; with clusters, only on a large graph."),
    "sat_solver": Option(True, "With clusters, use the SAT solver, not the thesis's ILP."),
    "probing": Option(True, "Let the SAT solver periodically try to raise the bound by one."),
    "annealing": Option(True, "With many clusters, run simulated annealing between SAT calls."),
    "lp_bound": Option(True, "With many clusters, bound by a first-order LP."),
    "arborescence_model": Option(
        True, "Solve plain MBV by branch-and-cut on arborescences, not as a graph with clusters."
    ),
    "contraction": Option(True, "In plain MBV, contract links that some optimal tree has."),
    "hamiltonian_search": Option(True, "In plain MBV, look for a Hamiltonian path."),
    "rounding": Option(True, "In plain MBV, round the LP solution of each node to a greedy tree."),
    "diving": Option(True, "In plain MBV, dive from the root LP, and round each LP solution."),
    "connectivity_cuts": Option(True, "In plain MBV, separate directed cuts at fractional points."),
    "child_cuts": Option(True, "In plain MBV, separate the inequalities on a node's children."),
    "switch_cuts": Option(True, "In plain MBV, separate (4.13)."),
    "reduced_cost_fixing": Option(True, "In plain MBV, fix columns by the root's reduced costs."),
    "branching_priority": Option(True, "In plain MBV, branch on z before x."),
    "lns": Option(True, "In plain MBV, idle cores run a large neighbourhood search."),
}

METHODS = {
    "best": Method(solve_best, preprocessing="reduced", options=OPTIONS),
    "cp-sat": Method(solve_by_cp_sat, preprocessing="reduced", has_threads=True),
}
