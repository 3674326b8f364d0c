"""The branch-and-cut of Kurdyk, Rossi and Toubaline (2026), also for the two ring problems."""

from dataclasses import replace

import numpy as np

from survnet.core.definition import Method
from survnet.formulations.methods import relaxation_method
from survnet.graph.arrays import Floats, Ints
from survnet.mip.branch_and_cut import branch_and_cut
from survnet.mip.model import Model
from survnet.mip.rows import Rows
from survnet.mip.search import Search
from survnet.mip.tuning import FEW_ENGINE_CUTS
from survnet.problems.star.cuts.hub_cuts import lazy_rows, most_violated_hub_pair_cut
from survnet.problems.star.heuristics.ear_rounding import round_by_ears
from survnet.problems.star.heuristics.grasp import grasp
from survnet.problems.star.instance import StarInstance
from survnet.problems.star.model import StarColumns, linked_model

GRASP_SHARE = 0.15  # of the time limit, as in section 4.1
CUTS_PER_NODE = 50  # of the graph, not of the tree: section 4.1 allows 50 |V| cuts (11) in all
HUB_THRESHOLD = 0.5  # Algorithm 1's β. The paper gives no value, so we round to the nearest.


def solve_paper(instance: StarInstance, search: Search) -> None:
    """The paper's method: a GRASP within 15% of the time limit, then branch-and-cut."""
    started = search.elapsed
    grasp(instance, search, GRASP_SHARE * search.settings.time_limit)
    search.statistics.add("grasp_seconds", search.elapsed - started)
    if search.best is not None:
        search.statistics.add("grasp_objective", search.objective)
    solve_paper_no_grasp(instance, search)


def solve_paper_no_grasp(instance: StarInstance, search: Search) -> None:
    """The paper's ablation: its branch-and-cut alone."""
    search.raise_bound(instance.node_bound())
    if search.done:
        return
    columns = StarColumns(instance)
    # On a large graph, each of these steps can use up a short time limit.
    if search.done:
        return
    model = paper_model(columns, np.random.default_rng(search.settings.seed))
    if search.done:
        return
    start = None if search.best is None else columns.encode(search.best)
    branch_and_cut(model, search, start)


def paper_model(columns: StarColumns, rng: np.random.Generator) -> Model:
    """(1) to (10), with the cuts (11) and Algorithm 1. It counts its calls, so solve it once."""
    instance = columns.instance
    cuts_left = CUTS_PER_NODE * instance.n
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
        backbone = round_by_ears(instance, point[columns.h], x_matrix, HUB_THRESHOLD, rng)
        return None if backbone is None else columns.encode(backbone)

    # Once there is a tree to search, SCIP's own cuts and strong branching cost more than they gain.
    model = replace(linked_model(columns), tuning=FEW_ENGINE_CUTS)
    return replace(model, lazy=lazy, cuts=cuts, heuristic=heuristic)


def relaxation_with_hub_pairs(instance: StarInstance) -> Model:
    """The root of `paper_model`. Its LP never calls Algorithm 1, so the seed does not matter."""
    return paper_model(StarColumns(instance), np.random.default_rng(0))


def relaxation_without_hub_pairs(instance: StarInstance) -> Model:
    """The same without (11). As in the paper, (1) and (2) only cut off integer points."""
    return replace(relaxation_with_hub_pairs(instance), cuts=None)


METHODS = {
    "paper": Method(solve_paper),
    "paper-no-grasp": Method(solve_paper_no_grasp),
    "paper-lp": relaxation_method(relaxation_with_hub_pairs),
    "paper-lp-no-11": relaxation_method(relaxation_without_hub_pairs),
}
