"""The method `best`: dual ascent, a priced root LP with arc tests, and branch-and-cut."""

from dataclasses import replace

import numpy as np

from survnet.graph.arrays import Floats, Ints
from survnet.graph.certificates import cheapest_at_nodes
from survnet.mip.branch_and_cut import branch_and_cut
from survnet.mip.model import Model
from survnet.mip.priced_lp import Relaxation
from survnet.mip.root_lp import Pricing, Root, RootLP, fix_by_reduced_cost
from survnet.mip.rows import Rows
from survnet.mip.search import Search
from survnet.mip.tuning import FEW_ENGINE_CUTS, LEAN
from survnet.problems.snd import splitting
from survnet.problems.snd.ascent import dual_ascent, without_far_arcs
from survnet.problems.snd.dcut import directed_cuts, single_node_cuts
from survnet.problems.snd.heuristics import Builder
from survnet.problems.snd.instance import SndInstance
from survnet.problems.snd.layout import Layout
from survnet.problems.snd.partitions import node_partition_cuts
from survnet.problems.snd.path_bound import PathBound
from survnet.problems.snd.ucut import ucut_model, undirected_cuts
from survnet.tolerances import FEASIBILITY

PATIENCE = 60
HEURISTIC_SHARE = 0.2  # of the time limit
ASCENT_SHARE = 0.4  # of the time that is left
ROUNDS = 10  # of the root LP between two tries of the heuristic and the arc test
FIRST_ROUNDS = 2  # of the undirected LP, whose rounding beats the first network by far
STALL = 0.002
NESTED = 3
NEIGHBOURS = 5  # links at each node that the undirected LP starts with
MOST_WITHIN_ROWS = 30_000  # beyond this many, they are separated
GUIDED_EVERY = 4  # rounds of splitting between two local searches, at first
ARCS_PER_PATH = 20  # with fewer, paths are short and cuts converge quickly
MOST_SPLIT_ENTRIES = 4_000_000


def solve_best(instance: SndInstance, search: Search) -> None:
    search.raise_bound(instance.floor)
    builder = Builder(instance, search)
    builder.build(builder.lengths(np.zeros(instance.m)), builder.everyone)
    if len(instance.customers) == 0:
        search.raise_bound(np.inf)  # the root alone is all there is to try
    if search.done:
        return
    spanning = len(instance.protected) == instance.n - 1 and not instance.collects_prizes
    (_solve_spanning if spanning else _solve_directed)(instance, search, builder)


def _solve_directed(instance: SndInstance, search: Search, builder: Builder) -> None:
    layout = Layout(instance, 2)
    model = _directed_model(layout)
    with search.limited_to(ASCENT_SHARE * search.remaining):
        ascent = dual_ascent(layout, model)
    search.raise_bound(ascent.proof.bound)
    free = ascent.proof.reduced_cost[: layout.first_node] <= 0
    builder.build(
        builder.lengths(np.where(free.reshape(-1, 2).any(axis=1), 0.5, 0)), builder.everyone
    )
    builder.improve(PATIENCE, HEURISTIC_SHARE * search.settings.time_limit)
    if search.done:
        return

    def tightened(model: Model, proof: Relaxation) -> Model:
        return without_far_arcs(instance, fix_by_reduced_cost(model, proof, search), proof, search)

    model = tightened(model, ascent.proof)
    if _is_worth_splitting(instance, int(model.upper[: layout.first_node].sum())):
        model = _split_costs(layout, model, builder)
        if search.done:
            return
        ascent = dual_ascent(layout, model)
    links = np.empty(0, np.int64) if search.best is None else search.best
    known = (2 * links[:, None] + [0, 1]).ravel()
    start = np.r_[np.flatnonzero(ascent.proof.reduced_cost <= 0), known, layout.node_columns]
    start = np.unique(start[model.upper[start] > 0])
    lp = RootLP(replace(model, known_cuts=ascent.cuts), search, Pricing(start))
    while True:
        root = lp.solve(stall=STALL, rounds=ROUNDS)
        if search.done or root.point is None:
            break
        _round(layout, builder, root.point)
        lp.restrict(tightened(lp.model, root.proof))
        if root.finished:
            break
    _branch(layout, builder, replace(root, model=lp.model))


def _is_worth_splitting(instance: SndInstance, arcs: int) -> bool:
    paths = len(instance.customers) + len(instance.protected)
    few_paths = paths * ARCS_PER_PATH <= min(arcs, 4 * instance.n)
    return arcs >= splitting.LEAST_ARCS and few_paths and paths * arcs <= MOST_SPLIT_ENTRIES


def _split_costs(layout: Layout, model: Model, builder: Builder) -> Model:
    """The model without the arcs that the path bound rules out."""
    search, arcs = builder.search, np.arange(layout.first_node)

    def rounding(paths: PathBound, number: int) -> None:
        _round(layout, builder, np.r_[paths.x, paths.served])
        if number % (GUIDED_EVERY if number <= 4 * GUIDED_EVERY else 3 * GUIDED_EVERY) == 0:
            until = search.elapsed + HEURISTIC_SHARE * search.remaining
            builder.improve(PATIENCE // 3, until, layout.link_values(paths.x))

    paths = PathBound(layout.instance, arcs[model.upper[arcs] > 0])
    return model.fixing(np.setdiff1d(arcs, splitting.surviving_arcs(paths, search, rounding)), 0)


def _directed_model(layout: Layout) -> Model:
    """DCUT with (9) separated, since few links carry both directions, and on dense graphs (15)."""
    paths = replace(directed_cuts(layout), exhaustive=False, nested=NESTED)

    instance = layout.instance
    is_dense = instance.collects_prizes and 2 * instance.m > MOST_WITHIN_ROWS

    def separate(point: Floats, live: Ints) -> list[Rows]:
        both = np.flatnonzero(layout.link_values(point) > 1 + FEASIBILITY)
        within = [layout.violated_within(point)] if is_dense else []
        return [layout.one_way(both), *within, *paths(point, live)]

    model = layout.model([*single_node_cuts(layout), *layout.into_root()], within=not is_dense)
    return replace(model, lazy=separate, cuts=separate)


def _solve_spanning(instance: SndInstance, search: Search, builder: Builder) -> None:
    """With node-partition inequalities, the undirected model is as strong at half the size."""
    layout, paths = Layout(instance, 1), undirected_cuts(instance, nested=0)

    def separate(point: Floats, live: Ints) -> list[Rows]:
        cuts = paths(point, live)
        if instance.nodes_fail and all(rows.kind == "node" for rows in cuts):
            cuts.append(node_partition_cuts(instance, point, live))
        return cuts

    model = replace(ucut_model(instance), lazy=paths, cuts=separate)
    near = cheapest_at_nodes(instance.n, instance.ends, instance.cost, NEIGHBOURS)
    near[search.best] = True
    lp = RootLP(model, search, Pricing(np.flatnonzero(near), batch=2 * instance.n))
    rounds = FIRST_ROUNDS
    while True:
        root = lp.solve(stall=STALL, rounds=rounds)
        if search.done or root.point is None:
            break
        _round(layout, builder, root.point)
        if root.finished:
            builder.improve(PATIENCE, search.elapsed + HEURISTIC_SHARE * search.remaining)
            break
        lp.restrict(fix_by_reduced_cost(lp.model, root.proof, search))
        rounds = 2 * ROUNDS
    _branch(layout, builder, root)


def _round(layout: Layout, builder: Builder, point: Floats) -> None:
    length = builder.lengths(layout.link_values(point))
    for _ in range(3):
        builder.build(length, builder.wanted(point[layout.node_columns]))


def _branch(layout: Layout, builder: Builder, root: Root) -> None:
    def heuristic(point: Floats) -> None:
        _round(layout, builder, point)

    if not builder.search.done:
        model = root.remainder(builder.search)
        tuning = FEW_ENGINE_CUTS if layout.ways == 2 else LEAN
        model = replace(model, heuristic=heuristic, tuning=tuning, engine_heuristics=False)
        branch_and_cut(model, builder.search)
