"""The directed cut model of a tree problem: a root LP, and branch-and-cut."""

from dataclasses import replace
from functools import partial

import numpy as np

from survnet.core.options import Options
from survnet.formulations.orientation_cuts import OrientationCuts
from survnet.graph.arrays import Floats, Ints
from survnet.mip.branch_and_cut import branch_and_cut
from survnet.mip.engines.tuning import FEW_ENGINE_CUTS
from survnet.mip.lp.reduced_cost_fixing import fix_by_reduced_cost
from survnet.mip.model import Model
from survnet.mip.root.first_order_cuts import FirstOrderRootLP
from survnet.mip.root.price_and_cut import Pricing, RootLP
from survnet.mip.rows import Rows
from survnet.mip.tree.branch_and_bound import BranchAndBound
from survnet.mip.tree.first_order_relaxation import FirstOrderNode, FirstOrderRelaxation
from survnet.problems.snd.trees.ascent import TreeAscent
from survnet.problems.snd.trees.gap_branching import GapRelaxation
from survnet.problems.snd.trees.incumbent import Incumbent
from survnet.problems.snd.trees.leaves import barred_arcs, without_leaf_costs
from survnet.problems.snd.trees.rounding import Rounding
from survnet.tolerances import VIOLATION

ROUNDS_PER_HEURISTIC = 3  # rounds of the root LP between two calls of the heuristic
NESTED = 3  # arc-disjoint cuts per terminal and round; more need fewer rounds, but larger LPs
SPARSE = 2  # with up to this many links for each node, most arcs would be priced in anyway
# The first-order method is faster than the simplex method on large graphs with many terminals.
MIN_FIRST_ORDER_TERMINALS = 150
MAX_FIRST_ORDER_DENSITY = 4  # links for each node, since it does not price
FIRST_ORDER_TAILING_OFF = 0.1  # at the root; its tree goes on cutting at the first node


def solve_by_cuts(ascent: TreeAscent, heuristic: Rounding, options: Options) -> None:
    """Solve the root LP, which starts with the ascent's cuts, and branch."""
    problem, search = ascent.problem, heuristic.incumbent.search

    def rounding(point: Floats) -> None:
        heuristic.along_point(problem, ascent.root, point[: 2 * problem.m])

    is_first_order = (
        options["first_order_lp"]
        and len(problem.terminals) >= MIN_FIRST_ORDER_TERMINALS
        and problem.m <= MAX_FIRST_ORDER_DENSITY * problem.n
    )
    model = _model(ascent, heuristic.incumbent, 1 if is_first_order else NESTED, options)
    lp: RootLP | FirstOrderRootLP
    if is_first_order:
        lp, tailing_off = FirstOrderRootLP(model, search), FIRST_ORDER_TAILING_OFF
    else:
        lp, tailing_off = RootLP(model, search, _pricing(ascent, model, options)), 0.0
    tailing_off = max(tailing_off, options["tailing_off"])
    while True:
        root = lp.solve(tailing_off=tailing_off, rounds=ROUNDS_PER_HEURISTIC)
        if search.done or root.point is None:
            break
        rounding(root.point)
        lp.restrict(fix_by_reduced_cost(lp.model, root.proof, search))
        if root.finished:
            break
    if search.done:
        return
    if isinstance(lp, FirstOrderRootLP) and options["own_tree"]:
        relaxation = (
            GapRelaxation(lp.model, problem, heuristic.incumbent, rounding)
            if options["gap_branching"]
            else FirstOrderRelaxation(lp.model, search, rounding, zero_half=False)
        )
        BranchAndBound(relaxation, FirstOrderNode(search.bound, lp.lp), search).run()
    else:
        model = replace(root, model=lp.model).remainder(search)
        model = replace(model, heuristic=rounding, tuning=FEW_ENGINE_CUTS, engine_heuristics=False)
        branch_and_cut(model, search)


def _pricing(ascent: TreeAscent, model: Model, options: Options) -> Pricing:
    """Unless the graph is sparse, the LP starts with only those arcs that are saturated."""
    problem = ascent.problem
    if not options["pricing"] or problem.m <= SPARSE * problem.n:
        return Pricing()
    is_saturated = np.r_[ascent.reduced_cost == 0, np.ones(problem.n, bool)]
    return Pricing(np.flatnonzero(is_saturated & (model.upper > 0)))


def _model(ascent: TreeAscent, incumbent: Incumbent, nested: int, options: Options) -> Model:
    """A tree that is directed away from the root r, and whose leaves are terminals, satisfies

        x(δ⁻(S)) ≥ 1             for sets S with a terminal, but without r
        x(δ⁻(v)) = y_v           at each node v ≠ r, where y_v = 1 at the terminals
        x(δ⁺(v)) ≥ y_v           at the Steiner nodes
        x_vw + x_wv ≤ y_v        for each link {v, w} and each of its ends.

    The first and the last are separated. Branching is on y, since a tree has many ways around an
    arc. The columns of y follow those of x.
    """
    problem, root = ascent.problem, ascent.root
    n, width = problem.n, 2 * problem.m + problem.n
    arcs, nodes = np.arange(2 * problem.m), np.arange(n)
    y = len(arcs) + nodes
    tails, heads = problem.ends.ravel(), problem.ends[:, ::-1].ravel()
    entering = Rows.of_entries("", (n, width), [(heads, arcs, 1), (nodes, y, -1)]).matrix
    leaving = Rows.of_entries("", (n, width), [(tails, arcs, 1), (nodes, y, -1)]).matrix
    leaves = problem.terminals[problem.terminals != root]
    rows = [
        Rows.of("indegree", entering[nodes != root], lower=0, upper=0),
        Rows.of("balance", leaving[~problem.is_terminal], lower=0),
        Rows.of("leaf", leaving[problem.is_leaf & (nodes == root)], upper=0),
    ]
    connectivity_cuts = OrientationCuts(
        n,
        problem.ends,
        root,
        leaves,
        leaves[:0],
        np.zeros(n, bool),
        width,
        nested=nested,
        local=True,
    )

    def separate(point: Floats, unfixed_columns: Ints, connectivity: bool = True) -> list[Rows]:
        violated = np.flatnonzero(point[arcs] + point[arcs ^ 1] - point[y[tails]] > VIOLATION)
        row = np.arange(len(violated))
        terms = [(row, violated, -1), (row, violated ^ 1, -1), (row, y[tails[violated]], 1)]
        one_way = Rows.of("one_way", Rows.of_entries("", (len(row), width), terms).matrix, lower=0)
        return [one_way, *connectivity_cuts(point, unfixed_columns)] if connectivity else [one_way]

    def decode(point: Floats) -> tuple[Ints, float]:
        return incumbent.design(problem, np.flatnonzero(point[arcs] > 0.5) // 2)

    cost, discount = without_leaf_costs(problem, root)
    model = replace(
        Model.binary(np.r_[np.repeat(cost, 2) * incumbent.unit, np.zeros(n)], rows, decode),
        offset=incumbent.objective(problem.offset + discount),
        known_cuts=Rows.of("ascent", ascent.cuts, lower=1).widened(arcs, width),
        priority=np.r_[np.zeros(len(arcs), np.int64), np.ones(n, np.int64)],
        lazy=separate,
        cuts=partial(separate, connectivity=options["connectivity_cuts"]),
        reduced_cost_fixing=options["reduced_cost_fixing"],
    )
    is_useless = (heads == root) | barred_arcs(problem, root)
    if options["arc_test"]:
        is_useless |= ascent.eliminated_arcs(incumbent.limit(problem))
    return model.fixing(arcs[is_useless], 0).fixing(y[problem.terminals], 1)
