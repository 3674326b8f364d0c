"""`best` on plain MBV: branch-and-cut on arborescences, which also solves its own subproblems."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import count

import numpy as np

from survnet.core.options import Options
from survnet.graph.arrays import Floats, Ints
from survnet.graph.hamiltonian import hamiltonian_links
from survnet.mip.branch_and_cut import branch_and_cut
from survnet.mip.engines.tuning import SHORT_STRONG_BRANCHING
from survnet.mip.model import Model
from survnet.mip.parallel.lns import improve_by_regions
from survnet.mip.root.price_and_cut import RootLP
from survnet.mip.rows import Rows
from survnet.mip.search import Search
from survnet.problems.gmbv.heuristics.diving import dive
from survnet.problems.gmbv.heuristics.neighbourhoods import Neighbourhoods
from survnet.problems.gmbv.heuristics.primal import PrimalHeuristic
from survnet.problems.gmbv.instance import GmbvInstance
from survnet.problems.gmbv.model.arborescence import arborescence_model, link_values
from survnet.problems.gmbv.preprocessing.contraction import (
    Contraction,
    contract,
)
from survnet.tolerances import SUPPORT

TAILING_OFF = 0.01  # cutting stops when the last rounds close less than this share of the gap
MANY_NODES = 800  # after contraction; from here on, RINS by regions finds trees sooner than a dive
# The heuristics are timed by the engine's rounds of cuts, which are the same in every run.
ROUNDS_PER_ROUNDING = 3
FIRST_RINS_ROUND = 15  # by then the engine's own cuts have closed most of what they can


def solve_plain(
    instance: GmbvInstance, search: Search, options: Options, max_rounds: float = math.inf
) -> None:
    """Branch-and-cut on the contracted graph. After `max_rounds` of cuts, the search is stopped."""
    if options["contraction"]:
        contraction = contract(instance)
    else:
        contraction = Contraction(instance, np.arange(instance.m), np.empty(0, np.int64), 0)
    contracted = contraction.graph
    search.raise_bound(float(instance.must_branch.sum()))
    if contracted.m == 0:
        search.offer(*instance.priced(contraction.forest))
        return

    def priced(contracted_links: Ints) -> tuple[Ints, float]:
        return instance.priced(contraction.expanded(contracted_links))

    heuristic = PrimalHeuristic(contracted, priced, search, options["rotations"])
    if options["construction"]:
        heuristic.construct()
    if options["hamiltonian_search"] and not search.done and not instance.must_branch.any():
        # A tree without a branch vertex is a Hamiltonian path.
        path = hamiltonian_links(instance.n, instance.ends, closed=False, seed=search.settings.seed)
        if path is not None:
            search.offer(*instance.priced(path))
    heuristic.improve()
    if search.done:
        return
    neighbourhoods = Neighbourhoods(instance, partial(_solve_subproblem, options), search)
    if options["lns"]:
        solve_region = neighbourhoods.solve_region
        search.improver = partial(improve_by_regions, instance.n, instance.ends, solve_region)
    on_contracted = arborescence_model(contracted, options)
    model = replace(
        on_contracted,
        offset=contraction.offset,
        decode=lambda point: priced(on_contracted.decode(point)[0]),
        heuristic=heuristic.from_point if options["rounding"] else None,
        engine_heuristics=False,
        tuning=SHORT_STRONG_BRANCHING,
    )
    lp = RootLP(model, search)
    root = lp.solve(tailing_off=TAILING_OFF)
    is_large = options["rins"] and contracted.n >= MANY_NODES

    def support(point: Floats) -> Ints:
        return contraction.expanded(np.flatnonzero(link_values(contracted, point) > SUPPORT))

    if is_large and root.point is not None and not search.done:
        heuristic.from_point(root.point)
        neighbourhoods.rins_by_regions(support(root.point))
    elif options["diving"]:
        dive(lp, model, search, heuristic.from_point)

    rounds = count(1)
    rins_round = FIRST_RINS_ROUND

    def in_each_round(point: Floats) -> None:
        """An engine would call the model's heuristic only after its root, which is long."""
        nonlocal rins_round
        number = next(rounds)
        if number > max_rounds:
            search.settings.watch.stopped = True
        elif options["rins"] and number == rins_round:
            rins_round *= 2
            heuristic.from_point(point)
            if not (is_large and neighbourhoods.rins_by_regions(support(point))):
                neighbourhoods.rins(support(point), contraction.expanded(heuristic.latest))
        elif options["rounding"] and number % ROUNDS_PER_ROUNDING == 0:
            heuristic.from_point(point)

    if not search.done:
        branch_and_cut(_calling_before_cuts(root.remainder(search), in_each_round), search)


def _solve_subproblem(
    options: Options, instance: GmbvInstance, search: Search, max_rounds: float, dives: bool
) -> None:
    inner_options = {**options, "rins": False, "diving": options["diving"] and dives}
    solve_plain(instance, search, inner_options, max_rounds)


def _calling_before_cuts(model: Model, function: Callable[[Floats], None]) -> Model:
    def separate(point: Floats, unfixed_columns: Ints) -> list[Rows]:
        function(point)
        return model.cuts(point, unfixed_columns) if model.cuts else []

    return replace(model, cuts=separate)
