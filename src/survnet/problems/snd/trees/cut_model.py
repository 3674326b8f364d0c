"""The directed cut model of a tree problem: a priced root LP, and branch-and-cut."""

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
from survnet.mip.root.price_and_cut import Pricing, RootLP
from survnet.mip.rows import Rows
from survnet.problems.snd.trees.ascent import TreeAscent
from survnet.problems.snd.trees.heuristics import improved, shortest_path_tree
from survnet.problems.snd.trees.incumbent import Incumbent
from survnet.tolerances import VIOLATION

ROUNDS_PER_HEURISTIC = 3  # rounds of the root LP between two calls of the heuristic
NESTED = 3  # arc-disjoint cuts per terminal and round; more need fewer rounds, but larger LPs
SPARSE = 2  # with up to this many links for each node, most arcs would be priced in anyway


def solve_by_cuts(
    ascent: TreeAscent, incumbent: Incumbent, rng: np.random.Generator, options: Options
) -> None:
    """The LP starts with the ascent's cuts and, unless the graph is sparse, its saturated arcs."""
    problem, search = ascent.problem, incumbent.search

    def rounding(point: Floats) -> None:
        if not options["rounding"]:
            return
        length = np.repeat(problem.cost, 2) * (1 - point).clip(0)
        tree = shortest_path_tree(problem, length, ascent.root)
        incumbent.offer(problem, improved(problem, tree, rng) if options["local_search"] else tree)

    model = _model(ascent, incumbent, options)
    start = np.flatnonzero((ascent.reduced_cost == 0) & (model.upper > 0))
    is_sparse = problem.m <= SPARSE * problem.n
    lp = RootLP(model, search, Pricing(start if options["pricing"] and not is_sparse else None))
    while True:
        root = lp.solve(tailing_off=options["tailing_off"], rounds=ROUNDS_PER_HEURISTIC)
        if search.done or root.point is None:
            break
        rounding(root.point)
        lp.restrict(fix_by_reduced_cost(lp.model, root.proof, search))
        if root.finished:
            break
    if not search.done:
        model = replace(root, model=lp.model).remainder(search)
        model = replace(model, heuristic=rounding, tuning=FEW_ENGINE_CUTS, engine_heuristics=False)
        branch_and_cut(model, search)


def _model(ascent: TreeAscent, incumbent: Incumbent, options: Options) -> Model:
    """A tree that is directed away from the root r, and whose leaves are terminals, satisfies

        x(δ⁻(S)) ≥ 1                 for sets S with a terminal, but without r
        x(δ⁻(v)) = 1                 at the terminals v ≠ r
        x(δ⁻(v)) ≤ 1, x(δ⁺(v))       at the other nodes
        x_vw + x_wv ≤ x(δ⁻(v))       for each link {v, w} and each of its ends v ≠ r.

    The first and the last are separated.
    """
    problem, root = ascent.problem, ascent.root
    n, width = problem.n, 2 * problem.m
    arcs = np.arange(width)
    tails, heads = problem.ends.ravel(), problem.ends[:, ::-1].ravel()
    entering = Rows.of_entries("", (n, width), [(heads, arcs, 1)]).matrix
    leaving = Rows.of_entries("", (n, width), [(tails, arcs, 1)]).matrix
    leaves = problem.terminals[problem.terminals != root]
    others = np.flatnonzero(~problem.is_terminal)
    rows = [
        Rows.of("indegree", entering[leaves], lower=1, upper=1),
        Rows.of("indegree", entering[others], upper=1),
        Rows.of("balance", (leaving - entering)[others], lower=0),
    ]
    connectivity_cuts = OrientationCuts(
        n,
        problem.ends,
        root,
        leaves,
        leaves[:0],
        np.zeros(n, bool),
        width,
        nested=NESTED,
        local=True,
    )

    def separate(point: Floats, unfixed_columns: Ints, connectivity: bool = True) -> list[Rows]:
        excess = point + point[arcs ^ 1] - (entering @ point)[tails]
        violated = np.flatnonzero((excess > VIOLATION) & (tails != root))
        row = np.arange(len(violated))
        terms = [(row, violated, 1), (row, violated ^ 1, 1)]
        link = Rows.of_entries("", (len(row), width), terms).matrix
        one_way = Rows.of("one_way", entering[tails[violated]] - link, lower=0)
        return [one_way, *connectivity_cuts(point, unfixed_columns)] if connectivity else [one_way]

    def decode(point: Floats) -> tuple[Ints, float]:
        return incumbent.design(problem, np.flatnonzero(point > 0.5) // 2)

    model = replace(
        Model.binary(np.repeat(problem.cost, 2) * incumbent.unit, rows, decode),
        offset=problem.offset * incumbent.unit,
        known_cuts=Rows.of("ascent", ascent.cuts, lower=1),
        lazy=separate,
        cuts=partial(separate, connectivity=options["connectivity_cuts"]),
        reduced_cost_fixing=options["reduced_cost_fixing"],
    )
    is_useless = heads == root
    if options["arc_test"]:
        is_useless |= ascent.eliminated_arcs(incumbent.limit(problem))
    return model.fixing(arcs[is_useless], 0)
