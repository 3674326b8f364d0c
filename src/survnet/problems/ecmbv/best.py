"""The method `best`: choose the switches in a small relaxation, and then fit links to them."""

from dataclasses import replace

import numpy as np

from survnet.formulations.branch_vertices import degrees
from survnet.graph.arrays import Bools, Floats, Ints
from survnet.mip.branch_and_cut import branch_and_cut
from survnet.mip.model import Model
from survnet.mip.root_lp import RootLP
from survnet.mip.rows import Rows
from survnet.mip.search import Search
from survnet.mip.tuning import LEAN
from survnet.problems.ecmbv.first_answer import quick_network
from survnet.problems.ecmbv.instance import EcmbvInstance
from survnet.problems.ecmbv.loads import load_model, twin_classes
from survnet.problems.ecmbv.model import connectivity_cuts, ecmbv_model, switch_cuts
from survnet.problems.ecmbv.separators import Separator, as_sums, needed_switches
from survnet.problems.ecmbv.thinning import thin

TRIES = 5
RELAXATION_SHARE = 0.7  # of the time that is left
FITTING_SHARE = 0.5
THINNING_SHARE = 0.3


class _Thinner:
    def __init__(self, instance: EcmbvInstance, search: Search) -> None:
        self.instance, self.search = instance, search
        self.random = np.random.default_rng(search.settings.seed)
        self.scarcity = 1 / degrees(instance.n, instance.ends)[instance.ends].min(axis=1)

    def towards(self, switches: Bools, x: Floats | float = 0.0) -> None:
        """Links go first if x does not use them, their ends have many others, and no switch."""
        instance, ends = self.instance, self.instance.ends
        worth = x + self.scarcity * (1 + switches[ends].sum(axis=1) + self.random.random(len(ends)))
        with self.search.limited_to(THINNING_SHARE * self.search.remaining):
            kept = thin(ends, np.argsort(worth), switches)
        self.search.offer(*instance.priced(np.flatnonzero(kept)))

    def __call__(self, point: Floats) -> None:
        self.towards(point[self.instance.m :] > 0.5, 4 * point[: self.instance.m])


def solve_best(instance: EcmbvInstance, search: Search) -> None:
    thinner, forced = _Thinner(instance, search), instance.least_degree > 2
    search.raise_bound(float(forced.sum()))
    if (links := quick_network(instance)) is not None:
        search.offer(*instance.priced(links))
    if not search.done:
        thinner.towards(forced)
    if search.done:
        return
    needs = needed_switches(instance, search)
    model = replace(_model(instance, needs), heuristic=thinner)
    if needs and (classes := twin_classes(instance)):
        limit = RELAXATION_SHARE * search.remaining
        relaxed = Search(replace(search.settings, time_limit=limit, gap=0.0), step=1.0)
        branch_and_cut(load_model(instance, classes, needs), relaxed)
        search.raise_bound(relaxed.bound)
        search.statistics.add("relaxation_nodes", relaxed.statistics.nodes)
        if relaxed.best is not None:
            _fit_links(model, np.isin(np.arange(instance.n), relaxed.best), thinner)
    if not search.done:
        branch_and_cut(model, search)


def _fit_links(model: Model, switches: Bools, thinner: _Thinner) -> None:
    """Look for a network with just these switches."""
    search, instance = thinner.search, thinner.instance
    for _ in range(TRIES):
        if search.objective > switches.sum() and not search.done:
            thinner.towards(switches)
    if search.objective <= switches.sum() or search.done:
        return
    free = np.flatnonzero(np.r_[switches[instance.ends].all(axis=1), switches])
    fixed = model.fixing(free, 1).fixing(instance.m + np.flatnonzero(~switches), 0)
    with search.limited_to(FITTING_SHARE * search.remaining):
        root = RootLP(model, search).solve(fixed, other_branches_bound=-np.inf, rounds=10)
        if root.point is not None:
            thinner(root.point)
        if not search.done and not search.excludes(root.bound):
            branch_and_cut(fixed, search, other_branches_bound=-np.inf)


def _model(instance: EcmbvInstance, needs: dict[Separator, int]) -> Model:
    model, m = ecmbv_model(instance, exact_switches=False), instance.m
    link, node = np.array(instance.branching, np.int64).reshape(-1, 2).T
    implied = [(np.arange(len(link)), m + node, 1), (np.arange(len(link)), link, -1)]
    sums, lower = as_sums(needs, m)
    rows = [
        Rows.of_sums("separator", sums, model.width, lower),
        Rows.of_sums("leaf", instance.one_of, model.width, 1),
        Rows.of_entries("branching", (len(link), model.width), implied, lower=0),
    ]

    def separate(point: Floats, live: Ints) -> list[Rows]:
        return [*connectivity_cuts(instance, point, live), switch_cuts(instance, point, False)]

    priority = 1 * (np.arange(model.width) >= m)
    return replace(model, rows=model.rows + rows, cuts=separate, priority=priority, tuning=LEAN)
