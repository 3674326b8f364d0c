"""Plain MBV: branch-and-cut on an arborescence. The columns are the arcs, then the switches."""

from dataclasses import replace

import numpy as np

from survnet.formulations.branch_vertices import degrees, star_cuts
from survnet.formulations.orientation_cuts import OrientationCuts
from survnet.graph.arrays import Floats, Ints, spanning_forest
from survnet.mip.branch_and_cut import branch_and_cut
from survnet.mip.model import Model
from survnet.mip.rows import Rows
from survnet.mip.search import Search
from survnet.mip.tuning import LEAN
from survnet.problems.gmbv.greedy import greedy_tree
from survnet.problems.gmbv.instance import GmbvInstance
from survnet.problems.gmbv.rooting import rooting

GREEDY_WORK = 20_000_000  # links that one run of the heuristic may pass over: about 0.2 s


def solve_spanning(instance: GmbvInstance, search: Search) -> None:
    n, m, ends, forced = instance.n, instance.m, instance.ends, instance.must_branch
    nodes, arcs, width, degree = np.arange(n), np.arange(2 * m), 2 * m + n, degrees(n, ends)
    random = np.random.default_rng(search.settings.seed)

    def heuristic(point: Floats) -> None:
        x, z = point[: 2 * m].reshape(-1, 2).sum(axis=1), point[2 * m :]
        order = np.argsort(1e-3 * (degree[ends].min(axis=1) + random.random(m)) - x)
        links = greedy_tree(ends, order, forced | (z > 0.9), z, GREEDY_WORK // m)
        search.offer(*instance.priced(links))

    search.raise_bound(float(forced.sum()))
    heuristic(np.zeros(width))
    if search.done:
        return
    tree, tails, heads = rooting(instance), ends.ravel(), ends[:, ::-1].ravel()
    root = int(tree.order[0])
    parents = 1 * (nodes != root)
    # Links between forced branch vertices are free, so some optimum has a forest of them.
    free = spanning_forest(n, ends, np.flatnonzero(forced[ends].all(axis=1)))
    switch = [(tails, arcs, 1), (nodes, 2 * m + nodes, (2 - degree).clip(max=0))]
    rows = [
        Rows.of_entries("parent", (n, width), [(heads, arcs, 1)], parents, parents),
        Rows.of_entries("one_way", (m, width), [(arcs // 2, arcs, 1)], free, 1),
        Rows.of_entries("switch", (n, width), switch, upper=2 - parents),
    ]
    # A cycle that the root does not reach has a node of degree three or more.
    junctions = np.flatnonzero((degree > 2) & (nodes != root))
    paths = OrientationCuts(n, ends, root, junctions, nodes[:0], np.zeros(n, bool), width)
    both_ways, leaving = np.c_[arcs, arcs ^ 1], arcs[tails != root]

    def cuts(point: Floats, live: Ints) -> list[Rows]:
        children = star_cuts(point, tails[leaving], leaving[:, None], 2 * m, free=1)
        return [children, star_cuts(point, tails, both_ways, 2 * m), *paths(point, live)]

    def decode(point: Floats) -> tuple[Ints, float]:
        return instance.priced(np.flatnonzero(point[: 2 * m] > 0.5) // 2)

    is_switch = np.arange(width) >= 2 * m
    model = Model.binary(1.0 * is_switch, rows, decode).fixing(2 * m + nodes[forced], 1)
    model = model.fixing(np.r_[arcs[~tree.usable], 2 * m + nodes[degree < 3]], 0)
    model = replace(model, lazy=paths, cuts=cuts, heuristic=heuristic, priority=1 * is_switch)
    branch_and_cut(replace(model, tuning=LEAN, engine_heuristics=False), search)
