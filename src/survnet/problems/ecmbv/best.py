"""The method `best`: choose the branch vertices in a small relaxation, and then the links."""

from dataclasses import replace
from typing import Any

import numpy as np

from survnet.core.definition import Method
from survnet.core.options import Option, Options
from survnet.graph.arrays import Bools, Floats, Ints
from survnet.graph.hamiltonian import hamiltonian_links
from survnet.mip.branch_and_cut import branch_and_cut
from survnet.mip.engines.tuning import LEAN
from survnet.mip.model import Model
from survnet.mip.root.price_and_cut import RootLP
from survnet.mip.rows import Rows
from survnet.mip.search import Search
from survnet.problems.ecmbv.cuts.branch_vertices import switch_cuts
from survnet.problems.ecmbv.cuts.connectivity import connectivity_cuts
from survnet.problems.ecmbv.cuts.vertex_cuts import VertexCut, find_vertex_cuts, vertex_cut_rows
from survnet.problems.ecmbv.heuristics import ReverseDelete
from survnet.problems.ecmbv.instance import EcmbvInstance
from survnet.problems.ecmbv.model import branching_rows, columns, ecmbv_model, leaf_rows
from survnet.problems.ecmbv.relaxation import degree_relaxation, twin_classes

# Shares of the remaining time, so that some is left for the final branch-and-cut.
RELAXATION_SHARE = 0.7  # the larger one, since the relaxation's bound is often the optimum
SUB_MIP_SHARE = 0.5
# With y fixed, two cheaper steps come before the sub-MIP.
HEURISTIC_RUNS = 5  # of reverse-delete, which needs no LP
CUT_ROUNDS = 10  # of the LP, whose solution then guides reverse-delete


def solve_best(instance: EcmbvInstance, search: Search, **options: Any) -> None:
    """Each step runs only if the gap is still open. The last is exact by itself."""
    heuristic = ReverseDelete(instance, search) if options["reverse_delete"] else None
    search.raise_bound(float(instance.must_branch.sum()))
    if options["hamiltonian_search"] and not search.done and not instance.must_branch.any():
        # A network without a branch vertex is a Hamiltonian cycle.
        cycle = hamiltonian_links(instance.n, instance.ends, closed=True, seed=search.settings.seed)
        if cycle is not None:
            search.offer(*instance.priced(cycle))
    if heuristic and not search.done:
        heuristic.run(instance.must_branch)
    elif not search.done:
        search.offer(*instance.priced(np.arange(instance.m)))  # G itself is feasible
    if search.done:
        return

    uses_vertex_cuts = options["vertex_cuts"] or options["degree_relaxation"]
    needs = find_vertex_cuts(instance, search) if uses_vertex_cuts else {}
    model = strengthened_model(instance, needs if options["vertex_cuts"] else {}, options)
    model = replace(model, heuristic=heuristic.from_point if heuristic else None)
    is_branch = _solve_relaxation(instance, needs, search) if options["degree_relaxation"] else None
    if options["fixed_y_search"] and is_branch is not None:
        _solve_with_fixed_y(instance, model, is_branch, heuristic, search)
    if not search.done:
        branch_and_cut(model, search)


def strengthened_model(
    instance: EcmbvInstance, needs: dict[VertexCut, int], options: Options
) -> Model:
    """The ILP with the vertex-cut inequalities, (5.6) and Lemma 5.2.4. It branches on y first."""
    model = ecmbv_model(instance, exact_switches=False)
    _, y = columns(instance)
    rows = [
        *model.rows,
        vertex_cut_rows(needs, y, model.width),
        leaf_rows(instance),
        branching_rows(instance),
    ]

    def separate(point: Floats, unfixed_columns: Ints) -> list[Rows]:
        cuts = []
        if options["connectivity_cuts"]:
            cuts += connectivity_cuts(instance, point, unfixed_columns)
        if options["switch_cuts"]:
            cuts.append(switch_cuts(instance, point, every_size=False))
        return cuts

    priority = np.zeros(model.width, int)
    priority[y] = options["branching_priority"]
    return replace(model, rows=rows, cuts=separate, priority=priority, tuning=LEAN)


def _solve_relaxation(
    instance: EcmbvInstance, needs: dict[VertexCut, int], search: Search
) -> Bools | None:
    """Raise the bound to that of the degree relaxation. Returns its branch vertices, if any."""
    if not needs:
        return None
    classes = twin_classes(instance)
    if not classes:
        return None
    # It gets a search of its own, because its solutions are not networks.
    time_limit = RELAXATION_SHARE * search.remaining
    relaxed = Search(replace(search.settings, time_limit=time_limit, gap=0.0), step=1.0)
    branch_and_cut(degree_relaxation(instance, classes, needs), relaxed)
    search.raise_bound(relaxed.bound)
    search.statistics.add("relaxation_nodes", relaxed.statistics.nodes)
    search.statistics.add_iterations_of(relaxed.statistics)
    if relaxed.best is None:
        return None
    return np.isin(np.arange(instance.n), relaxed.best)


def _solve_with_fixed_y(
    instance: EcmbvInstance,
    model: Model,
    is_branch: Bools,
    heuristic: ReverseDelete | None,
    search: Search,
) -> None:
    """Look for a network with just these branch vertices: by reverse-delete, then by a sub-MIP."""

    def is_finished() -> bool:
        return search.objective <= int(is_branch.sum()) or search.done

    for _ in range(HEURISTIC_RUNS):
        if heuristic and not is_finished():
            heuristic.run(is_branch)
    if is_finished():
        return

    x, y = columns(instance)
    is_free = is_branch[instance.ends].all(axis=1)  # links between branch vertices cost nothing
    fixed = model.fixing(y[is_branch], 1).fixing(y[~is_branch], 0).fixing(x[is_free], 1)
    # Nothing is known of other values of y, so no bound found here may count.
    no_bound = -np.inf
    with search.limited_to(SUB_MIP_SHARE * search.remaining):
        lp = RootLP(model, search)
        root = lp.solve(fixed, other_branches_bound=no_bound, rounds=CUT_ROUNDS)
        if heuristic and root.point is not None:
            heuristic.from_point(root.point)
        if not search.done and not search.prunes(root.bound):
            branch_and_cut(fixed, search, other_branches_bound=no_bound)


OPTIONS = {
    "hamiltonian_search": Option(True, "Look for a Hamiltonian cycle if no node must branch."),
    "reverse_delete": Option(True, "Run reverse-delete, at the start and on LP solutions."),
    "vertex_cuts": Option(True, "Put the vertex-cut inequalities into the ILP."),
    "degree_relaxation": Option(True, "Solve the degree relaxation, for a bound and for y."),
    "fixed_y_search": Option(True, "Search with y fixed to the degree relaxation's solution."),
    "connectivity_cuts": Option(True, "Separate (5.2) at fractional points."),
    "switch_cuts": Option(True, "Separate (5.7)."),
    "branching_priority": Option(True, "Branch on y before x."),
}

METHODS = {"best": Method(solve_best, preprocessing="extended", options=OPTIONS)}
