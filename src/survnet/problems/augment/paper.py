"""The branch-and-cut-and-price of Ljubić (2010), and its variants."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import count
from typing import Any

import numpy as np

from survnet.core.definition import Method
from survnet.core.options import Option, Options
from survnet.formulations.methods import integer_method, relaxation_method
from survnet.graph.arrays import Floats
from survnet.mip.branch_and_cut import branch_and_cut
from survnet.mip.engines.tuning import NO_ENGINE_CUTS
from survnet.mip.model import Model
from survnet.mip.root.price_and_cut import Pricing, Root, RootLP
from survnet.mip.search import Search
from survnet.problems.augment.cuts.two_stage import two_stage_cuts
from survnet.problems.augment.heuristics.covering import no_links
from survnet.problems.augment.heuristics.memetic import memetic
from survnet.problems.augment.heuristics.primal import PrimalHeuristic
from survnet.problems.augment.instance import AugmentInstance
from survnet.problems.augment.model.dcut import dcut_model
from survnet.problems.augment.model.ucut import encode, nearest_links, ucut_model

# The two initialisations of section 4.4: the memetic algorithm's population size, and the number Ω
# of children without a new best solution after which it stops.
WEAK = (100, 1000)
STRONG = (800, 10_000)
# With our operators, WEAK gives solutions almost as good as STRONG. On Table 3's graphs, those of
# this setting cost about 6% more than STRONG's, as do those of the paper's weak initialisation.
BRIEF = (20, 100)
MEMETIC_SHARE = 0.5  # of the time limit, so that time is left for a bound; the paper had no limit

# Nearest neighbours in the sparse graph and in the reserve graph, as in section 3.2.
SPARSE_NEIGHBOURS = 5
RESERVE_NEIGHBOURS = 10


def solve_paper(instance: AugmentInstance, search: Search, **options: Any) -> None:
    """With the defaults of its options, this is the paper's BCP."""
    search.raise_bound(instance.fixed_total())
    primal = PrimalHeuristic(instance, search.settings.seed)
    if options["memetic"]:
        size, omega = {"weak": WEAK, "strong": STRONG, "brief": BRIEF}[options["initialisation"]]
        memetic(primal, search, size, omega, MEMETIC_SHARE * search.settings.time_limit)
    else:
        first = primal.complete(no_links(), keep=no_links())
        search.offer(first, instance.total(first))
    if search.done:
        return

    def heuristic(x: Floats) -> Floats | None:
        if not options["primal_heuristic"]:
            return None
        chosen = primal.round(x, options["threshold"])
        # Fixing may have removed some of these links from the engine's model.
        search.offer(chosen, instance.total(chosen))
        return encode(instance, chosen)

    root = _solve_root(instance, _model(instance, options), search, options["pricing"])
    if root.point is not None and not search.done:
        heuristic(root.point)
    if not search.done and search.best is not None:
        # LEAN was no faster than the engine's defaults, and FEW_ENGINE_CUTS was slower.
        tuning = {} if options["engine_cuts"] else NO_ENGINE_CUTS
        # The engine's own heuristics would hide the effect of the paper's.
        model = replace(
            root.remainder(search), heuristic=heuristic, engine_heuristics=False, tuning=tuning
        )
        start = encode(instance, search.best)
        if options["node_limit"]:
            _branch_up_to(options["node_limit"], model, search, start, heuristic)
        else:
            branch_and_cut(model, search, start)


def _branch_up_to(
    node_limit: int,
    model: Model,
    search: Search,
    start: Floats,
    heuristic: Callable[[Floats], Floats | None],
) -> None:
    """Branch-and-cut that ends after `node_limit` nodes with a fractional LP solution.

    Every engine calls the heuristic once at each such node, so that is where they are counted.
    """
    nodes = count(1)

    def counting(x: Floats) -> Floats | None:
        proposal = heuristic(x)
        if next(nodes) == node_limit and not search.done:
            search.statistics.add("node_limit_reached", 1)
            search.numerical_issue = "the node limit was reached"
            search.settings = replace(search.settings, time_limit=0)
        return proposal

    with search.limited_to(math.inf):  # it restores the time limit
        branch_and_cut(replace(model, heuristic=counting), search, start)


def _model(instance: AugmentInstance, options: Options) -> Model:
    """UCUT. The options select the cuts at fractional points. Integer points get all of them."""
    cuts = partial(
        two_stage_cuts,
        instance,
        edge_connectivity=options["edge_connectivity_cuts"],
        cut_vertices=options["cut_vertex_cuts"],
    )
    fixing = options["reduced_cost_fixing"]
    return replace(ucut_model(instance), cuts=cuts, reduced_cost_fixing=fixing)


def _solve_root(instance: AugmentInstance, model: Model, search: Search, pricing: bool) -> Root:
    """Solve the root LP. If it finishes in time, record its seconds and its number of columns."""
    started = search.elapsed
    first_columns = np.arange(len(instance.cost))
    reserve = None
    if pricing:
        first_columns = nearest_links(instance, SPARSE_NEIGHBOURS)
        reserve = np.setdiff1d(nearest_links(instance, RESERVE_NEIGHBOURS), first_columns)
    root = RootLP(model, search, Pricing(first_columns, reserve, eager=False)).solve()
    if search.remaining > 0:
        statistics = search.statistics
        priced = statistics.counts.get("columns_priced", 0)
        statistics.add("root_lp_columns", len(first_columns) + priced)
        statistics.add("root_lp_seconds", search.elapsed - started)
    return root


def solve_memetic(instance: AugmentInstance, search: Search) -> None:
    """The memetic algorithm alone, in its strong setting."""
    search.raise_bound(instance.fixed_total())
    size, omega = STRONG
    memetic(PrimalHeuristic(instance, search.settings.seed), search, size, omega, math.inf)


OPTIONS = {
    "memetic": Option(True, "Start from the memetic algorithm's solution, not from a random one."),
    "initialisation": Option(
        "weak",
        "The memetic algorithm's setting in section 4.4, or a briefer one.",
        choices=("weak", "strong", "brief"),
    ),
    "pricing": Option(True, "Price the root LP's columns from the sparse and reserve graphs."),
    "reduced_cost_fixing": Option(True, "Fix columns by the root LP's reduced costs."),
    "primal_heuristic": Option(True, "Round the LP solution of each node, as in section 3.2."),
    "threshold": Option(0.5, "The primal heuristic's p.", minimum=0, maximum=1),
    "edge_connectivity_cuts": Option(True, "Separate (5) at fractional points."),
    "cut_vertex_cuts": Option(True, "Separate (3) at fractional points."),
    "engine_cuts": Option(True, "Let the engine add cuts of its own. The paper's ABACUS had none."),
    "node_limit": Option(
        0, "Stop after this many nodes with a fractional LP solution; 0 is no limit.", minimum=0
    ),
}
PAPER = Method(solve_paper, options=OPTIONS)
WITHOUT_ENGINE_CUTS = PAPER.with_options(engine_cuts=False)

METHODS = {
    "paper": PAPER,
    "paper-bc": PAPER.with_options(pricing=False, primal_heuristic=False),
    "paper-no-heuristic": PAPER.with_options(primal_heuristic=False),
    "paper-p0": PAPER.with_options(threshold=0.0),
    "paper-p0.2": PAPER.with_options(threshold=0.2),
    "paper-p0.8": PAPER.with_options(threshold=0.8),
    "paper-strong": PAPER.with_options(initialisation="strong"),
    "paper-no-engine-cuts": WITHOUT_ENGINE_CUTS,
    "paper-bc-no-engine-cuts": WITHOUT_ENGINE_CUTS.with_options(
        pricing=False, primal_heuristic=False
    ),
    "paper-no-heuristic-no-engine-cuts": WITHOUT_ENGINE_CUTS.with_options(primal_heuristic=False),
    "paper-strong-no-engine-cuts": WITHOUT_ENGINE_CUTS.with_options(initialisation="strong"),
    "memetic": Method(solve_memetic, exact=False),
    "dcut": replace(integer_method(dcut_model), any_preprocessing=True),
    "ucut-lp": relaxation_method(ucut_model),
    "dcut-lp": relaxation_method(dcut_model),
}
