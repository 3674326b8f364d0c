"""The method `best`: annealing, a root LP with further inequalities, fixing, branch-and-cut."""

from dataclasses import replace

import numpy as np

from survnet.graph.arrays import Bools, Floats, Ints
from survnet.mip.branch_and_cut import branch_and_cut
from survnet.mip.dense_tree import dense_branch_and_cut
from survnet.mip.root_lp import Pricing, RootLP
from survnet.mip.rows import Rows
from survnet.mip.search import Search
from survnet.mip.tuning import LEAN
from survnet.problems.rings.connectivity import Found
from survnet.problems.rings.heuristics import Heuristics
from survnet.problems.rings.instance import RingsInstance
from survnet.problems.rings.separation import Separation, degree_model
from survnet.problems.rings.short_paths import lie_on_short_rings
from survnet.tolerances import SUPPORT

KINDS = ("cut", "weighted_partition", "long_chain", "ring_cut", "blocking", "node_partition")
EXACT = ("cut", "node_partition", "blocking")  # enough for integer points
LEAST_DEGREE = 2.2
MOST_DENSE_LINKS = 3000
MOST_DENSE_NODES = 120
HOT = 0.3
ANNEALING_STEPS = 300  # for each pair of nodes
ANNEALING_SHARE = 0.3  # of the time limit, at most
ANNEALING_PAUSE = 100  # nodes between two runs in the tree, at first
PAUSE_GROWTH = 1 / 200  # for each node so far


def solve_best(instance: RingsInstance, search: Search, own_tree: bool = True) -> None:
    search.raise_bound(0)
    heuristics, separation = Heuristics(instance, search), Separation(instance, LEAST_DEGREE)
    heuristics.start()
    steps = min(ANNEALING_STEPS * instance.n**2, 1e5 * search.remaining)
    with search.limited_to(ANNEALING_SHARE * search.remaining):
        heuristics.annealing(HOT, int(steps) + 1)

    def rounding(point: Floats) -> None:
        heuristics.round_up(np.flatnonzero(point > SUPPORT), -point)

    model = degree_model(instance)
    model = replace(
        model,
        rows=[*model.rows, Rows.of("count", np.ones((1, instance.m)), instance.n)],
        lazy=separation.separator(EXACT, enough=1),
        cuts=separation.separator([*KINDS, "metric"]),
        heuristic=rounding,
    )
    start = np.union1d(np.setdiff1d(heuristics.cheapest[:, :6], [-1]), np.asarray(search.best))
    root = RootLP(model, search, Pricing(start)).solve(stall=0.003)
    if search.done:
        return
    model = root.remainder(search)
    small = instance.n <= MOST_DENSE_NODES and len(model.live_columns()) <= MOST_DENSE_LINKS
    if own_tree and small and search.engine != "gurobi":
        dense_branch_and_cut(model, search, RingOracle(separation, heuristics))
    else:
        branch_and_cut(replace(model, tuning=LEAN, engine_heuristics=False), search)


class RingOracle:
    """Cuts, propagation and heuristics for the dense tree."""

    def __init__(self, separation: Separation, heuristics: Heuristics) -> None:
        self.separation, self.heuristics, self.search = separation, heuristics, heuristics.search
        self.next_annealing = 0.0
        self.wide = np.zeros(separation.whole.m)

    def enter(self, columns: Ints, allowed: Bools) -> Bools:
        self.columns = columns
        self.separation.enter(columns)
        graph, useful = self.separation.graph, allowed.copy()
        ends, length = graph.ends[allowed], graph.length[allowed]
        useful[allowed] = lie_on_short_rings(graph.n, ends, length, graph.limit)
        return useful

    def cuts(self, point: Floats) -> Found:
        rows: list[Floats] = [np.empty((0, len(point)))]
        sides: list[Floats] = [np.empty(0)]
        for kind, (block, lower) in self.separation.dense(KINDS, point, np.inf):
            self.search.statistics.cuts[kind] += len(lower)
            rows.append(block)
            sides.append(lower)
        return np.concatenate(rows), np.concatenate(sides)

    def offer(self, point: Floats) -> None:
        search, heuristics = self.search, self.heuristics
        self.wide[self.columns] = -point
        rounded = heuristics.round_up(self.columns[point > SUPPORT], self.wide)
        if rounded and (nodes := search.statistics.nodes) >= self.next_annealing:
            steps = ANNEALING_STEPS * heuristics.instance.n**2
            heuristics.annealing(HOT / 2, steps // 3, from_best=False)
            self.next_annealing = nodes + ANNEALING_PAUSE + PAUSE_GROWTH * nodes
