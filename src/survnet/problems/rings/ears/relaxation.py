"""The bound of the LP over all ears, by turns of pricing and cutting."""

import math

import numpy as np

from survnet.core.options import Options
from survnet.graph.arrays import Bools
from survnet.mip.elastic_lp import ElasticLP
from survnet.mip.rough_lp import RoughLP
from survnet.mip.search import FIRST_ORDER_ITERATIONS, Search
from survnet.problems.rings.ears.bound import Priced, Pricer
from survnet.problems.rings.ears.master import LP, Master, Saved, equations_only
from survnet.problems.rings.ears.separation import EarSeparation
from survnet.problems.rings.instance import RingsInstance
from survnet.tolerances import FEASIBILITY, PRICING

# Chosen by trial. Steps and ears are counted for each node of the network.
ROOT_STEPS = 60_000  # if an exact pricing takes more, the ears are too long for this relaxation
TREE_STEPS = 1_000_000
ROUGH_ABOVE_STEPS = 300  # where the last exact pricing took more, rough ones come first
SPARE_EARS = 6  # kept in the LP, though not in use
DROPPED_SLACK = 0.05
PENALTY_GROWTH = 2.0
MAX_ROUNDS = 200
# These are shares of the gap.
ROOT_STALL = 0.02  # a bound is final when neither ears nor cuts move the LP's value by more
TREE_STALL = 0.15
CUTTING_DEFICIT = 0.5  # cuts wait while more ears could lower the value by more
ROUGH_STALL = 0.2  # the rough LP ends when its last two bounds together gain less
# The rest is for the rough LP too.
ROUGH_ROUNDS = 16  # from one exact pricing to the next
CUTTING_ROUNDS = 6  # the first of those; in the others the multipliers settle
ROUGH_SLACK = 0.3
MAX_LINKS_FOR_ROWS = 3000  # beyond this, rows on links are too slow to separate


class EarRelaxation:
    """For a search that has a solution with a positive cost. `options` are those of `best`."""

    def __init__(self, instance: RingsInstance, search: Search, options: Options) -> None:
        self.instance = instance
        self.search = search
        # Any root is valid. One at the rim gave the highest bounds.
        self.root = int(np.minimum(instance.distance, instance.limit).sum(axis=1).argmax())
        self.cost_unit = search.objective / instance.n
        self.separation = EarSeparation(instance, self.root, search, options)
        self.exact_steps = math.inf  # of the last exact pricing

    def master(self, lp: LP, saved: Saved | None = None) -> Master[LP]:
        saved = saved or equations_only(self.instance, self.root)
        return Master(self.instance, self.cost_unit, saved, lp)

    def optimise(self, master: Master[ElasticLP], most_pivots: int | None = None) -> None:
        """Solve the master's LP as it stands, and count the pivots."""
        self.search.statistics.lp_iterations += master.lp.solve(most_pivots)

    def solve(self, master: Master[ElasticLP], allowed: Bools, is_root: bool = False) -> float:
        """A bound on the designs among these links that meet the master's branchings.

        It is -inf if no pricing came to its end.
        """
        search, n = self.search, self.instance.n
        pricer = Pricer(self.instance, self.root, allowed, PRICING * self.cost_unit)
        stall, steps = (ROOT_STALL, ROOT_STEPS) if is_root else (TREE_STALL, TREE_STEPS)
        bound = last_value = -math.inf
        has_cuts = True
        self.optimise(master)
        for _ in range(MAX_ROUNDS):
            if search.done:
                break
            value = master.value()
            gap = max(search.cutoff - value, 0.0)
            is_rough = self.exact_steps > ROUGH_ABOVE_STEPS * n
            priced = self._price(pricer, master, is_rough, steps)
            misses_rows = master.lp.misses_rows(FEASIBILITY)
            master.lp.raise_penalties(PENALTY_GROWTH, FEASIBILITY)
            is_settled = _is_close(priced, value, stall * gap) and not misses_rows
            is_last = is_settled and (not has_cuts or value - last_value <= stall * gap)
            if is_rough and (is_last or search.excludes(priced.estimate)):
                priced = self._price(pricer, master, False, steps)
                is_last = is_last and _is_close(priced, value, 2 * stall * gap)
            bound = max(bound, priced.bound)
            if search.excludes(bound) or priced.estimate == -math.inf:
                break
            master.trim(SPARE_EARS * n, DROPPED_SLACK if is_settled else math.inf)
            master.add_ears(priced.ears)
            self.optimise(master)
            if is_last:
                break
            if is_settled:
                last_value = value
            if is_settled or value - priced.estimate < CUTTING_DEFICIT * gap:
                cuts = self.separation.violated(*master.support(), pricer.links)
                has_cuts = len(cuts.sides) > 0
                master.add_cuts(cuts)
                self.optimise(master)
        return bound

    def raise_bound_roughly(self) -> bool:
        """Report the bounds of a rough LP until they stall, and say whether there was any."""
        search, n = self.search, self.instance.n
        pricer = Pricer(self.instance, self.root, np.ones(self.instance.m, bool), 0.0)
        master = self.master(RoughLP())
        bounds = [-math.inf] * 2
        for rounds in range(1, MAX_ROUNDS + 1):
            if search.done:
                break
            search.statistics.add(FIRST_ORDER_ITERATIONS, master.lp.solve())
            is_rough = rounds % ROUGH_ROUNDS > 0
            priced = self._price(pricer, master, is_rough, ROOT_STEPS)
            if priced.estimate == -math.inf:
                break
            if not is_rough:
                search.raise_bound(priced.bound)
                if priced.bound < bounds[-2] + ROUGH_STALL * (search.objective - priced.bound):
                    break
                bounds.append(max(priced.bound, bounds[-1]))
            ears, y = master.support()
            master.trim(SPARE_EARS * n, ROUGH_SLACK)
            master.add_ears(priced.ears)
            if rounds % ROUGH_ROUNDS < CUTTING_ROUNDS and rounds >= CUTTING_ROUNDS:
                links = (
                    pricer.links if self.instance.m <= MAX_LINKS_FOR_ROWS and not is_rough else None
                )
                master.add_cuts(self.separation.violated(ears, y, links))
        return bounds[-1] > -math.inf

    def _price(self, pricer: Pricer, master: Master[LP], is_rough: bool, steps: int) -> Priced:
        priced = pricer.price(master.cuts, master.prizes(), is_rough, steps * self.instance.n)
        self.search.statistics.add("ears_priced", len(priced.ears))
        if not is_rough:
            self.exact_steps = priced.steps
        return priced


def _is_close(priced: Priced, value: float, tolerance: float) -> bool:
    """Whether more ears could lower the LP's value by no more than the tolerance."""
    return len(priced.ears) == 0 or value - priced.estimate <= tolerance
