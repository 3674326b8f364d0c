"""The branch-and-cut of Kurdyk, Rossi and Toubaline (2026), also for the two ring problems."""

from dataclasses import replace
from typing import Any

import numpy as np

from survnet.core.definition import Method
from survnet.core.options import Option
from survnet.formulations.methods import relaxation_method
from survnet.graph.arrays import Floats, Ints
from survnet.mip.branch_and_cut import branch_and_cut
from survnet.mip.engines.tuning import FEW_ENGINE_CUTS, NO_ENGINE_CUTS
from survnet.mip.model import Model
from survnet.mip.rows import Rows
from survnet.mip.search import Search
from survnet.problems.star.cuts.hub_cuts import lazy_rows, most_violated_hub_pair_cut
from survnet.problems.star.heuristics.ear_rounding import round_by_ears
from survnet.problems.star.heuristics.grasp import grasp
from survnet.problems.star.instance import StarInstance
from survnet.problems.star.model import StarColumns, linked_model

CUTS_PER_NODE = 50  # of the graph, not of the tree: section 4.1 allows 50 |V| cuts (11) in all
HUB_THRESHOLD = 0.5  # Algorithm 1's β. The paper gives no value, so we round to the nearest.


def solve_paper(instance: StarInstance, search: Search, **options: Any) -> None:
    """The paper's method: a GRASP within a share of the time limit, then branch-and-cut."""
    if options["grasp"]:
        started = search.elapsed
        grasp(instance, search, options["grasp_share"] * search.settings.time_limit)
        search.statistics.add("grasp_seconds", search.elapsed - started)
        if search.best is not None:
            search.statistics.add("grasp_objective", search.objective)
    search.raise_bound(instance.node_bound())
    if search.done:
        return
    columns = StarColumns(instance)
    # On a large graph, each of these steps can use up a short time limit.
    if search.done:
        return
    rng = np.random.default_rng(search.settings.seed)
    model = paper_model(columns, rng, options["cuts_per_node"], options["hub_threshold"])
    model = replace(
        model,
        cuts=model.cuts if options["hub_pair_cuts"] else None,
        heuristic=model.heuristic if options["rounding"] else None,
        tuning=model.tuning if options["engine_cuts"] else NO_ENGINE_CUTS,
    )
    if search.done:
        return
    start = None if search.best is None else columns.encode(search.best)
    branch_and_cut(model, search, start)


def paper_model(
    columns: StarColumns,
    rng: np.random.Generator,
    cuts_per_node: int = CUTS_PER_NODE,
    hub_threshold: float = HUB_THRESHOLD,
) -> Model:
    """(1) to (10), with the cuts (11) and Algorithm 1. It counts its calls, so solve it once."""
    instance = columns.instance
    cuts_left = cuts_per_node * instance.n
    fractional_nodes = 0

    def lazy(point: Floats, unfixed_columns: Ints) -> list[Rows]:
        return lazy_rows(columns, point)

    def cuts(point: Floats, unfixed_columns: Ints) -> list[Rows]:
        nonlocal cuts_left
        if cuts_left == 0:
            return []
        found = most_violated_hub_pair_cut(columns, point)
        cuts_left -= len(found)
        return found

    def heuristic(point: Floats) -> Floats | None:
        nonlocal fractional_nodes
        fractional_nodes += 1
        if fractional_nodes % 2 == 0:
            return None  # section 4.1 rounds at every second node
        x_matrix = columns.link_matrix(point)
        backbone = round_by_ears(instance, point[columns.h], x_matrix, hub_threshold, rng)
        return None if backbone is None else columns.encode(backbone)

    # Once there is a tree to search, SCIP's own cuts and strong branching cost more than they gain.
    model = replace(linked_model(columns), tuning=FEW_ENGINE_CUTS)
    return replace(model, lazy=lazy, cuts=cuts, heuristic=heuristic)


def relaxation(instance: StarInstance, hub_pair_cuts: bool) -> Model:
    """The root of `paper_model`. As in the paper, (1) and (2) only cut off integer points.

    Its LP never calls Algorithm 1, so the seed does not matter.
    """
    model = paper_model(StarColumns(instance), np.random.default_rng(0))
    return model if hub_pair_cuts else replace(model, cuts=None)


OPTIONS = {
    "grasp": Option(True, "Start from the solution of the GRASP of section 3.1."),
    "grasp_share": Option(0.15, "The GRASP's share of the time limit.", minimum=0, maximum=1),
    "rounding": Option(True, "Round the point of every second node by Algorithm 1."),
    "hub_threshold": Option(HUB_THRESHOLD, "The β of Algorithm 1.", minimum=0, maximum=1),
    "hub_pair_cuts": Option(True, "Separate (11)."),
    "cuts_per_node": Option(
        CUTS_PER_NODE, "The limit on the number of cuts (11), per node of the graph.", minimum=0
    ),
    "engine_cuts": Option(True, "Let the engine add cuts of its own."),
}
PAPER = Method(solve_paper, options=OPTIONS)
PAPER_LP = relaxation_method(relaxation, hub_pair_cuts=OPTIONS["hub_pair_cuts"])

METHODS = {
    "paper": PAPER,
    "paper-no-grasp": PAPER.with_options(grasp=False),
    "paper-lp": PAPER_LP,
    "paper-lp-no-11": PAPER_LP.with_options(hub_pair_cuts=False),
}
