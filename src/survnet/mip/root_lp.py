"""The root relaxation of a model: cutting planes, pricing and fixing by reduced cost."""

import math
from dataclasses import dataclass, replace

import numpy as np

from survnet.graph.arrays import Floats, Ints
from survnet.mip.model import Model
from survnet.mip.priced_lp import PricedLP, Relaxation
from survnet.mip.rows import Rows
from survnet.mip.search import Search

PRICING_TOLERANCE = 1e-6  # on scaled costs
IDLE_LIMIT = 3  # rounds that a cut may stay slack
STALL_WINDOW = 8


@dataclass(frozen=True)
class Pricing:
    """Which columns start in the LP, and how the others get in.

    Attributes:
        start: The first columns; None for all.
        reserve: Columns that are tried before the rest.
        batch: The most columns that enter in one round.
        eager: Price in every round, rather than only when no cut is violated.
    """

    start: Ints | None = None
    reserve: Ints | None = None
    batch: int | None = None
    eager: bool = True


@dataclass(frozen=True)
class Root:
    """A solved root: its bound, its last LP point, and the model that is left to branch on.

    `model` has the columns fixed that cannot move in a solution better than the search's best,
    and the tight cuts as `known_cuts`. `proof` is the solve that gave the bound.
    """

    bound: float
    point: Floats | None
    model: Model
    proof: Relaxation


class RootLP:
    """A cutting-plane loop whose LP can be solved again under other column bounds."""

    def __init__(self, model: Model, search: Search, pricing: Pricing | None = None) -> None:
        self.model, self.search, self.pricing = model, search, pricing or Pricing()
        self.lp = PricedLP(model, search)
        self.lp.add_rows(model.rows)
        self._model_rows = len(self.lp.rows)
        if model.known_cuts:
            self.lp.add_rows([model.known_cuts])
        start = self.pricing.start
        self.lp.add_columns(model.live_columns() if start is None else start)

    def solve(
        self, branch: Model | None = None, elsewhere: float = math.inf, stall: float = 0.0
    ) -> Root:
        """Cut and price until nothing is violated, the bound is enough, or time is up.

        Args:
            branch: The model with tighter column bounds. Its cuts stay in the LP, so they must
                be valid for the whole model.
            elsewhere: A bound on the rest of the problem, as for `branch_and_cut`.
            stall: Stop cutting once the last few rounds closed less than this share of the gap.
        """
        model, search, lp = branch or self.model, self.search, self.lp
        proof = Relaxation(None, math.inf, -math.inf, np.zeros(model.width))
        if (model.lower > model.upper).any():
            proof = replace(proof, bound=math.inf)
            search.raise_bound(elsewhere)
            return Root(math.inf, None, model, proof)
        lp.set_bounds(model.lower, model.upper)
        values: list[float] = []
        point, cutting = None, True
        while not (search.done or search.settles(proof.bound)):
            relaxation = lp.solve()
            if relaxation.bound > proof.bound:
                proof = relaxation
                search.raise_bound(min(proof.bound, elsewhere))
            entering = self._price(relaxation)
            if relaxation.point is None:
                if len(entering) == 0:
                    break
                lp.add_columns(entering)
                continue
            point = relaxation.point
            if search.settles(proof.bound):
                break
            values.append(relaxation.value)
            cutting = cutting and not self._has_stalled(values, stall)
            cuts = self._separate(model, point) if cutting else []
            if not cuts and len(entering) == 0:
                break
            self._tidy(model, proof, values)
            if self.pricing.eager or not cuts or search.excludes(relaxation.value):
                lp.add_columns(entering)
                search.statistics.add("columns_priced", len(entering))
            if cuts:
                lp.add_rows(cuts)
        if branch is None and math.isfinite(proof.bound):
            search.statistics.root_bound = min(proof.bound, search.objective)
        reduced = replace(fix_by_reduced_cost(model, proof, search), known_cuts=self._tight_cuts())
        return Root(proof.bound, point, reduced, proof)

    def _separate(self, model: Model, point: Floats) -> list[Rows]:
        """Violated rows. A feasible point goes to the search on the way."""
        live = self.model.live_columns()
        whole = np.where(model.integer, np.rint(point), point)
        with self.search.in_callback():
            cuts = [rows for rows in model.cuts(point, live) if rows] if model.cuts else []
            if not cuts and np.allclose(point, whole, rtol=0, atol=1e-7):
                cuts = [rows for rows in model.lazy(whole, live) if rows] if model.lazy else []
                if not cuts:
                    self.search.offer(*model.decode(whole))
        self.search.statistics.count_cuts(cuts)
        return cuts

    def _price(self, relaxation: Relaxation) -> Ints:
        """The columns outside the LP that would lower its value, or make it feasible."""
        lp, reduced_cost = self.lp, relaxation.reduced_cost
        outside = ~lp.is_active & (lp.upper > 0)
        feasible = relaxation.point is not None
        wanted = outside & (reduced_cost * (lp.scale if feasible else 1) < -PRICING_TOLERANCE)
        if self.pricing.reserve is not None and wanted[self.pricing.reserve].any():
            entering = self.pricing.reserve[wanted[self.pricing.reserve]]
        else:
            entering = np.flatnonzero(wanted)
        if self.pricing.batch is None:
            return entering
        merit = reduced_cost[entering] if feasible else lp.cost[entering]
        return entering[np.argsort(merit, kind="stable")[: self.pricing.batch]]

    def _has_stalled(self, values: list[float], stall: float) -> bool:
        if stall == 0 or len(values) <= STALL_WINDOW:
            return False
        recent = values[-STALL_WINDOW - 1 :]
        gap = min(self.search.objective - values[-1], 0.1 * abs(values[-1]))
        return max(recent) - min(recent) < stall * gap

    def _tidy(self, model: Model, proof: Relaxation, values: list[float]) -> None:
        """Drop excluded columns and idle cuts; the cuts only at a new high, or they could cycle."""
        lp = self.lp
        lp.drop_columns(fix_by_reduced_cost(model, proof, self.search).upper == 0)
        if len(values) > 1 and values[-1] > values[-2] + 1e-9 * abs(values[-1]):
            idle = lp.idle_rounds >= IDLE_LIMIT
            idle[: self._model_rows] = False
            lp.drop_rows(idle)

    def _tight_cuts(self) -> Rows:
        tight = self.lp.idle_rounds == 0
        tight[: self._model_rows] = False
        return self.lp.rows.take(tight)


def fix_by_reduced_cost(model: Model, proof: Relaxation, search: Search) -> Model:
    """Fix the integer columns whose move by one would lift the bound past the best solution."""
    if not math.isfinite(proof.bound):
        return model
    stuck = model.integer & (proof.bound + np.abs(proof.reduced_cost) > search.cutoff)
    return replace(
        model,
        lower=np.where(stuck & (proof.reduced_cost < 0), model.upper, model.lower),
        upper=np.where(stuck & (proof.reduced_cost > 0), model.lower, model.upper),
    )
