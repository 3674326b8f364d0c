"""The method `best`: annealing, a root LP with further inequalities, fixing, branch-and-cut."""

import math
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from survnet.core.definition import Method
from survnet.core.options import Option, Options
from survnet.graph.arrays import Floats, Ints
from survnet.mip.branch_and_cut import branch_and_cut
from survnet.mip.engines.tuning import LEAN
from survnet.mip.model import Model, is_fractional
from survnet.mip.root.price_and_cut import Pricing, RootLP
from survnet.mip.search import Search
from survnet.mip.tree.branch_and_bound import BranchAndBound
from survnet.mip.tree.dense_relaxation import DenseNode, DenseRelaxation
from survnet.problems.rings.cuts.rows import DenseRows
from survnet.problems.rings.cuts.separation import Separation, switched_on
from survnet.problems.rings.ears.relaxation import EarLP
from survnet.problems.rings.ears.tree import EarNodeRelaxation
from survnet.problems.rings.heuristics.upper_bounds import Heuristics
from survnet.problems.rings.instance import RingsInstance
from survnet.problems.rings.model import degree_model, link_count_row
from survnet.tolerances import SUPPORT

CLASSES = ("cut", "weighted_partition", "long_chain", "ring_cut", "blocking", "node_partition")
# An integer point that violates none of these has no bridge, no cut vertex and no ringless link.
LAZY_CLASSES = ("cut", "node_partition", "blocking")

FIRST_LINKS_PER_NODE = 6  # the root LP starts with so many cheapest, and prices in the others
MAX_DENSE_LINKS = 3000  # a pivot touches the whole dense tableau, so large LPs go to the engine
MAX_DENSE_NODES = 120
MAX_NODES_WITHOUT_EARS = 15  # up to here the tree over links makes up for its bound by its speed
MAX_EAR_BOUND_NODES = 2000  # the LP over ears has arrays of about 10 |V|² numbers
MAX_EAR_BOUND_LINKS = 100_000  # and its pricing lists the sets that each link leaves
FIRST_TREE_NODES = 10  # of the tree over links, which ends easy solves sooner than that over ears
# That tree doubles its size again if so many times its last gain would close the gap.
DOUBLINGS_AHEAD = 3
PRICING_STEPS_PER_TREE_NODE = 200_000  # a node of the tree over links takes about as long

START_TEMPERATURE = 0.3  # in units of the best network's cost per node
STEPS_PER_NODE_PAIR = 300  # a full annealing makes this many steps, times |V|²
FULL_EFFORT_NODES = 20  # a smaller network has fewer local optima, and gets a share of those steps
# This takes under a second, and is a full annealing up to 51 nodes. Larger networks get a root
# bound before they get more.
FIRST_ANNEALING_STEPS = 800_000
ANNEALING_GROWTH = 4  # from one annealing to the next, so that the shorter ones add little time
# In a tree, the next annealing is due after so many nodes, plus this share of the nodes so far.
ANNEALING_PAUSE = 15
PAUSE_GROWTH = 0.1  # since better networks get rarer


def solve_best(instance: RingsInstance, search: Search, **options: Any) -> None:
    search.raise_bound(0)  # no cost is negative
    heuristics = Heuristics(instance, search)
    separation = Separation(instance)
    heuristics.construct()
    later_steps: list[int] = []
    if options["annealing"]:
        first_steps, *later_steps = annealing_steps(instance.n)
        heuristics.annealing(START_TEMPERATURE, first_steps)

    # On a large network the LP over ears is both stronger and sooner than that over links.
    is_large = instance.n > MAX_DENSE_NODES
    if options["ear_bound"] and is_large and _bound_by_ears(instance, search, options):
        while later_steps:
            heuristics.annealing(START_TEMPERATURE, later_steps.pop(0))

    cheap_links = heuristics.cheapest[:, :FIRST_LINKS_PER_NODE]
    first_columns = np.union1d(cheap_links[cheap_links >= 0], np.asarray(search.best))
    model = _root_model(instance, separation, heuristics, options)
    pricing = Pricing(first_columns if options["pricing"] else None)
    root = RootLP(model, search, pricing).solve(tailing_off=options["tailing_off"])
    for steps in later_steps:
        heuristics.annealing(START_TEMPERATURE, steps)
    if search.done:
        return

    model = root.remainder(search)  # with links fixed by reduced cost
    links = model.live_columns()
    is_small = not is_large and len(links) <= MAX_DENSE_LINKS
    if options["own_tree"] and is_small and search.settings.engine != "gurobi":
        callbacks = RingCallbacks(separation, heuristics, options)
        relaxation = DenseRelaxation(model, search, callbacks)
        tree = BranchAndBound(relaxation, relaxation.root(), search)
        if options["ear_tree"] and instance.n > MAX_NODES_WITHOUT_EARS:
            _search_while_promising(tree)
            _search_ears(links, callbacks, tree)
        tree.run()
    else:
        branch_and_cut(replace(model, tuning=LEAN, engine_heuristics=False), search)


def _bound_by_ears(instance: RingsInstance, search: Search, options: Options) -> bool:
    """Whether the first-order LP over ears gave a bound."""
    if search.done or instance.n > MAX_EAR_BOUND_NODES or instance.m > MAX_EAR_BOUND_LINKS:
        return False
    return EarLP(instance, search, options).raise_bound_by_first_order()


def _search_while_promising(tree: BranchAndBound[DenseNode]) -> None:
    """Double the number of nodes for as long as the bound rises fast enough to close the gap."""
    search = tree.search
    node_limit = FIRST_TREE_NODES
    tree.run_until(lambda: search.statistics.nodes >= node_limit)
    gain = math.inf
    while not search.done and DOUBLINGS_AHEAD * gain >= search.objective - search.bound:
        bound = search.bound
        node_limit *= 2
        tree.run_until(lambda: search.statistics.nodes >= node_limit)  # noqa: B023
        gain = search.bound - bound


def _search_ears(
    links: Ints, callbacks: "RingCallbacks", over_links: BranchAndBound[DenseNode]
) -> None:
    """End the search by the tree over ears on these links, if its root has the best bound.

    Before they are compared, the tree over links gets about as much time as that root's pricing.
    """
    search, instance = callbacks.search, callbacks.heuristics.instance
    if search.done:
        return
    ears = EarLP(instance.keeping(links), search, callbacks.options)
    relaxation = EarNodeRelaxation(ears, partial(callbacks.round_up, links))
    over_ears = BranchAndBound(relaxation, relaxation.root(), search)
    steps = search.statistics.counts.get("pricing_steps", 0)
    node_limit = search.statistics.nodes + steps // PRICING_STEPS_PER_TREE_NODE
    over_links.run_until(lambda: search.statistics.nodes >= node_limit)
    if over_ears.bound > over_links.bound:
        over_ears.run()


def annealing_steps(n: int) -> list[int]:
    """The lengths of ever longer annealings, up to a full one.

    Each cools down completely, so a solve that is stopped in one has the result of the last.
    """
    full = _full_annealing_steps(n)
    lengths = [min(full, FIRST_ANNEALING_STEPS)]
    while lengths[-1] < full:
        lengths.append(min(full, ANNEALING_GROWTH * lengths[-1]))
    return lengths


def _full_annealing_steps(n: int) -> int:
    effort = min(1, n / FULL_EFFORT_NODES) ** 3
    return math.ceil(effort * STEPS_PER_NODE_PAIR * n**2)


def _root_model(
    instance: RingsInstance, separation: Separation, heuristics: Heuristics, options: Options
) -> Model:
    def round_up(point: Floats) -> None:
        heuristics.prune_and_offer(np.flatnonzero(point > SUPPORT), drop_priority=-point)

    model = degree_model(instance)
    return replace(
        model,
        rows=[*model.rows, link_count_row(instance)],
        lazy=separation.separator(LAZY_CLASSES, enough=1),
        cuts=separation.separator(switched_on([*CLASSES, "metric"], options)),
        heuristic=round_up if options["rounding"] else None,
        reduced_cost_fixing=options["reduced_cost_fixing"],
    )


class RingCallbacks:
    """Separators and heuristics in our own trees: the `NodeCallbacks` of rings."""

    def __init__(self, separation: Separation, heuristics: Heuristics, options: Options) -> None:
        self.options = options
        self.classes = switched_on(CLASSES, options)
        self.other_lazy_classes = [name for name in LAZY_CLASSES if name not in self.classes]
        self.separation = separation
        self.heuristics = heuristics
        self.search = heuristics.search
        self.next_annealing = 0.0  # the count of tree nodes at which it is due
        self.drop_priority = np.zeros(heuristics.instance.m)

    def enter(self, columns: Ints) -> None:
        self.columns = columns
        self.separation.restrict_to(columns)

    def separate(self, point: Floats) -> DenseRows:
        """The violated inequalities of the chosen classes. They hold in this node's subtree."""
        classes = self.classes
        if self.other_lazy_classes and not is_fractional(point).any():
            classes = classes + self.other_lazy_classes
        all_rows: list[Floats] = [np.empty((0, len(point)))]
        all_lower: list[Floats] = [np.empty(0)]
        for name, (rows, lower) in self.separation.violated(classes, point):
            self.search.statistics.cuts[name] += len(lower)
            all_rows.append(rows)
            all_lower.append(lower)
        return np.concatenate(all_rows), np.concatenate(all_lower)

    def round(self, point: Floats) -> None:
        self.round_up(self.columns, point)

    def round_up(self, links: Ints, point: Floats) -> None:
        """Round a point on these links up and prune it. Now and then, anneal what that gives."""
        if not self.options["rounding"] and is_fractional(point).any():
            return
        self.drop_priority[links] = -point
        support = links[point > SUPPORT]
        is_feasible = self.heuristics.prune_and_offer(support, self.drop_priority)
        tree_nodes = self.search.statistics.nodes
        if self.options["annealing"] and is_feasible and tree_nodes >= self.next_annealing:
            # Cooler and shorter than a full annealing, to stay near the LP's network.
            steps = math.ceil(_full_annealing_steps(self.heuristics.instance.n) / 3)
            self.heuristics.annealing(START_TEMPERATURE / 2, steps, from_best=False)
            self.next_annealing = tree_nodes + ANNEALING_PAUSE + PAUSE_GROWTH * tree_nodes


OPTIONS = {
    "annealing": Option(True, "Run simulated annealing, at the start and in our own trees."),
    "rounding": Option(True, "Round the fractional point of each node up, and prune it."),
    "cut_inequalities": Option(True, "Separate (3) at fractional points."),
    "weighted_partition_inequalities": Option(True, "Separate (8)."),
    "long_chain_inequalities": Option(True, "Separate the long-chain inequalities."),
    "ring_cut_inequalities": Option(True, "Separate (4)."),
    "blocking_inequalities": Option(True, "Separate blocking inequalities at fractional points."),
    "node_partition_inequalities": Option(True, "Separate node partitions at fractional points."),
    "metric_inequalities": Option(True, "Separate (6) and (7), in the root LP and the engine."),
    "pricing": Option(True, "Start the root LP with few links, and price in the others."),
    "tailing_off": Option(
        0.003,
        "The root stops cutting when its last rounds close less of the gap.",
        minimum=0,
        maximum=1,
    ),
    "reduced_cost_fixing": Option(True, "Fix links by reduced cost, at the root and in our tree."),
    "own_tree": Option(True, "On a small network, branch in our own trees, not in SCIP's."),
    "ear_tree": Option(True, "Let the tree over ears take over from our tree over links."),
    "ear_bound": Option(True, "On a large network, bound by the first-order LP over ears."),
    "entering_inequalities": Option(True, "Over ears, separate the sets that an ear must enter."),
    "completion_bounds": Option(True, "Over ears, end a long path that no known tail completes."),
    "closed_ear_branching": Option(True, "Over ears, also branch on the closed ears at a node."),
    "joining_inequalities": Option(True, "Over ears, separate the joining inequalities."),
}
BEST = Method(solve_best, options=OPTIONS)

METHODS = {"best": BEST, "best-engine": BEST.with_options(own_tree=False)}
