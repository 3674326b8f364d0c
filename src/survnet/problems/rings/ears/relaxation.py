"""The bound of the LP over all ears, by column generation and cutting planes."""

import math

import numpy as np

from survnet.core.options import Options
from survnet.graph.arrays import Bools
from survnet.mip.lp.elastic_lp import ElasticLP
from survnet.mip.search import Search
from survnet.problems.rings.ears.bound import Pricer, PricingResult
from survnet.problems.rings.ears.first_order_master import FirstOrderMasterLP
from survnet.problems.rings.ears.master import LP, Master, StoredMaster, node_rows_only
from survnet.problems.rings.ears.pricing import EXACT
from survnet.problems.rings.ears.separation import EarSeparation
from survnet.problems.rings.instance import RingsInstance
from survnet.tolerances import FEASIBILITY, PRICING

# Steps of the pricing search, and ears, are counted for each node of the network.
ROOT_STEPS = 300_000  # if an exact pricing takes more, the ears are too long for this relaxation
TREE_STEPS = 1_000_000
# The coarseness of each heuristic pricing, and the steps of an exact one above which it is tried.
HEURISTIC_PRICINGS = {24: 300, 3: 5000}
MIN_TAIL_STEPS = 1000  # below this, completion bounds take longer than they save
MAX_TAIL_NODES = 200  # their table has about 50 |V|² numbers
SPARE_EARS = 6  # nonbasic ears that stay in the LP, since they would soon be priced in again
DROPPED_SLACK = 0.05
PENALTY_GROWTH = 2.0  # in each round in which a row is violated
MAX_ROUNDS = 500  # against cycling
# These are shares of the gap.
ROOT_TAILING_OFF = 0.02  # a bound is final when neither ears nor cuts move the LP's value by more
TREE_TAILING_OFF = 0.05
CUTTING_DEFICIT = 0.5  # cuts wait while more ears could lower the value by more
# The rest is for the first-order LP.
FIRST_ORDER_TAILING_OFF = 0.05  # it ends when its last two bounds together gain less
FIRST_ORDER_COARSENESS = 8
EXACT_PRICING_INTERVAL = 16  # rounds; the others price heuristically
CUTTING_ROUNDS = 6  # the first of those; in the others the multipliers converge
FIRST_ORDER_DROPPED_SLACK = 0.3
MAX_LINKS_FOR_ROWS = 3000  # beyond this, rows on links are too slow to separate


class EarLP:
    """Needs an incumbent of positive cost. `options` are those of `best`."""

    def __init__(self, instance: RingsInstance, search: Search, options: Options) -> None:
        self.instance = instance
        self.search = search
        # Any root is valid. One far from the centre gives the highest bounds.
        self.root = int(np.minimum(instance.distance, instance.limit).sum(axis=1).argmax())
        self.cost_unit = search.objective / instance.n
        self.separation = EarSeparation(instance, self.root, search, options)
        self.exact_steps = math.inf  # of the last exact pricing
        self.options = options

    def master(self, lp: LP, stored: StoredMaster | None = None) -> Master[LP]:
        stored = stored or node_rows_only(self.instance, self.root)
        return Master(self.instance, self.cost_unit, stored, lp)

    def optimise(self, master: Master[ElasticLP], max_pivots: int | None = None) -> None:
        """Solve the master's LP as it stands, and count the pivots."""
        self.search.statistics.lp_iterations += master.lp.solve(max_pivots)

    def solve(self, master: Master[ElasticLP], allowed: Bools, is_root: bool = False) -> float:
        """A bound on the designs among these links that meet the master's branchings.

        It is -inf if no exact pricing finished.
        """
        search, n = self.search, self.instance.n
        pricer = Pricer(self.instance, self.root, allowed, PRICING * self.cost_unit)
        tailing_off, steps = (
            (ROOT_TAILING_OFF, ROOT_STEPS) if is_root else (TREE_TAILING_OFF, TREE_STEPS)
        )
        bound = last_value = -math.inf
        has_cuts = True
        self.optimise(master)
        for rounds in range(1, MAX_ROUNDS + 1):
            if search.done:
                break
            value = master.value()
            gap = max(search.cutoff - value, 0.0)
            violates_rows = master.lp.violates_rows(FEASIBILITY)
            has_stalled = not has_cuts or value - last_value <= tailing_off * gap
            for coarseness in self._pricing_levels():
                priced = self._price(pricer, master, coarseness, steps)
                # An exact pricing is too slow to repeat for a small deficit.
                tolerance = tailing_off * gap * (2 if coarseness == EXACT else 1)
                is_priced_out = _is_close(priced, value, tolerance) and not violates_rows
                is_last = (is_priced_out and has_stalled) or rounds == MAX_ROUNDS
                if not (is_last or search.prunes(priced.estimate)):
                    break
            master.lp.raise_penalties(PENALTY_GROWTH, FEASIBILITY)
            bound = max(bound, priced.bound)
            if search.prunes(bound) or priced.estimate == -math.inf:
                break
            master.purge(SPARE_EARS * n, DROPPED_SLACK if is_priced_out else math.inf)
            master.add_ears(priced.ears)
            self.optimise(master)
            if is_last:
                break
            if is_priced_out:
                last_value = value
            if is_priced_out or value - priced.estimate < CUTTING_DEFICIT * gap:
                cuts = self.separation.violated(*master.support(), pricer.links)
                has_cuts = len(cuts.sides) > 0
                master.add_cuts(cuts)
                self.optimise(master)
        return bound

    def raise_bound_by_first_order(self) -> bool:
        """Report the bounds of the first-order LP until they tail off. Say if there was any."""
        search, n = self.search, self.instance.n
        pricer = Pricer(self.instance, self.root, np.ones(self.instance.m, bool), 0.0)
        master = self.master(FirstOrderMasterLP(search.statistics))
        bounds = [-math.inf] * 2
        for rounds in range(1, MAX_ROUNDS + 1):
            if search.done:
                break
            master.lp.solve()
            is_heuristic = rounds % EXACT_PRICING_INTERVAL > 0
            priced = self._price(
                pricer, master, FIRST_ORDER_COARSENESS if is_heuristic else EXACT, ROOT_STEPS
            )
            if priced.estimate == -math.inf:
                break
            if not is_heuristic:
                search.raise_bound(priced.bound)
                if priced.bound < bounds[-2] + FIRST_ORDER_TAILING_OFF * (
                    search.objective - priced.bound
                ):
                    break
                bounds.append(max(priced.bound, bounds[-1]))
            ears, y = master.support()
            master.purge(SPARE_EARS * n, FIRST_ORDER_DROPPED_SLACK)
            master.add_ears(priced.ears)
            if rounds % EXACT_PRICING_INTERVAL < CUTTING_ROUNDS and rounds >= CUTTING_ROUNDS:
                links = (
                    pricer.links
                    if self.instance.m <= MAX_LINKS_FOR_ROWS and not is_heuristic
                    else None
                )
                master.add_cuts(self.separation.violated(ears, y, links))
        return bounds[-1] > -math.inf

    def _pricing_levels(self) -> list[int]:
        """The coarseness of the searches to try in turn. A slow exact one has more before it."""
        steps = self.exact_steps / self.instance.n
        return [*(level for level, least in HEURISTIC_PRICINGS.items() if steps > least), EXACT]

    def _price(
        self, pricer: Pricer, master: Master[LP], coarseness: int, steps: int
    ) -> PricingResult:
        n = self.instance.n
        is_exact = coarseness == EXACT
        may_use_tails = self.options["completion_bounds"] and n <= MAX_TAIL_NODES
        uses_tails = is_exact and may_use_tails and self.exact_steps > MIN_TAIL_STEPS * n
        priced = pricer.price(master.cuts, master.multipliers(), coarseness, uses_tails, steps * n)
        self.search.statistics.add("ears_priced", len(priced.ears))
        self.search.statistics.add("pricing_steps", priced.steps)
        if is_exact:
            self.exact_steps = priced.steps
        return priced


def _is_close(priced: PricingResult, value: float, tolerance: float) -> bool:
    """Whether more ears could lower the LP's value by no more than the tolerance."""
    return len(priced.ears) == 0 or value - priced.estimate <= tolerance
