"""The root relaxation of a model: cutting planes, pricing and fixing by reduced cost."""

import math
from dataclasses import dataclass, replace

import numpy as np

from survnet.graph.arrays import Floats, Ints
from survnet.mip.lp.highs import SimplexLP
from survnet.mip.lp.reduced_cost_fixing import fix_by_reduced_cost
from survnet.mip.lp.result import LPResult
from survnet.mip.lp.tailing_off import root_has_tailed_off
from survnet.mip.model import Model
from survnet.mip.rows import Rows
from survnet.mip.search import Search
from survnet.tolerances import ENGINE_NOISE, PRICING, SUPPORT

MAX_CUT_AGE = 2  # rounds that a cut may stay slack; one that is dropped can be separated again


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
    """A solved root: the model, its last LP point, the solve that gave the best bound, the cuts.

    It is not `finished` if a limit on rounds stopped it.
    """

    model: Model
    point: Floats | None
    proof: LPResult
    tight_cuts: Rows | None
    finished: bool = True

    @property
    def bound(self) -> float:
        return self.proof.bound

    def remainder(self, search: Search) -> Model:
        """The model to branch on: fixed by reduced cost, and starting from the tight cuts."""
        model = fix_by_reduced_cost(self.model, self.proof, search)
        return replace(model, known_cuts=self.tight_cuts)


class RootLP:
    """A cutting-plane loop whose LP can be solved again under other column bounds."""

    def __init__(self, model: Model, search: Search, pricing: Pricing | None = None) -> None:
        self.model = model
        self.search = search
        self.pricing = pricing or Pricing()
        self.lp = SimplexLP(model, search)
        self._live = model.live_columns()
        self.lp.add_columns(self._live if self.pricing.start is None else self.pricing.start)

    def restrict(self, model: Model) -> None:
        """From now on, solve only `model` and its branches. It has tighter column bounds."""
        self.model = model
        self._live = model.live_columns()
        self.lp.pool.keep_columns(self._live)

    def solve(
        self,
        branch: Model | None = None,
        other_branches_bound: float = math.inf,
        tailing_off: float = 0.0,
        rounds: float = math.inf,
    ) -> Root:
        """Cut and price until nothing is violated, the bound is enough, or time is up.

        Args:
            branch: The model with tighter column bounds. Its cuts stay in the LP, so they must
                be valid for the whole model.
            other_branches_bound: A bound on the rest of the problem, as for `branch_and_cut`.
            tailing_off: Stop cutting once the last rounds closed less than this share of the gap.
            rounds: Return after this many LPs. Another call goes on from there.
        """
        model = branch or self.model
        search = self.search
        lp = self.lp
        is_empty = model.has_crossed_bounds()
        proof = LPResult(None, math.inf, math.inf if is_empty else -math.inf, model.cost)
        search.raise_bound(min(proof.bound, other_branches_bound))
        if not is_empty:
            lp.set_bounds(model.lower, model.upper)
        values: list[float] = []
        point = None
        cutting = True
        while not (search.done or search.meets_gap_limit(proof.bound)):
            rounds -= 1
            if rounds < 0:
                break
            relaxation = lp.solve()
            search.statistics.add("lps", 1)
            if relaxation.bound > proof.bound:
                proof = relaxation
                search.raise_bound(min(proof.bound, other_branches_bound))
            entering = self._price(relaxation)
            cuts: list[Rows] = []
            if relaxation.point is not None:
                point = relaxation.point
                values.append(relaxation.value)
                cutting = cutting and not root_has_tailed_off(
                    values, search.objective, tailing_off, 1 / lp.scale
                )
                if search.meets_gap_limit(proof.bound):
                    break
                cuts = self._separate(model, point) if cutting else []
                self._purge(model, proof, values)
            new_rows = lp.add_rows(cuts)
            # Once the LP's value passes the cutoff, only pricing can turn it into a bound.
            if self.pricing.eager or new_rows == 0 or search.prunes(relaxation.value):
                lp.add_columns(entering)
                search.statistics.add("columns_priced", len(entering))
            if new_rows == 0 and len(entering) == 0:
                break
        if branch is None and math.isfinite(proof.bound):
            search.statistics.root_bound = min(proof.bound, search.objective)
        if search.done or search.meets_gap_limit(proof.bound):
            return Root(model, point, proof, None)
        live = fix_by_reduced_cost(model, proof, search).live_columns()
        tight = lp.pool.rows("cuts", lp.only_cuts(lp.binding), live)
        return Root(model, point, proof, tight, finished=rounds >= 0)

    def _separate(self, model: Model, point: Floats) -> list[Rows]:
        """Violated rows. A feasible vertex goes to the search on the way."""
        rounded = np.where(model.integer, np.rint(point), point)
        with self.search.in_callback():
            cuts = [rows for rows in model.cuts(point, self._live) if rows] if model.cuts else []
            if not cuts and np.allclose(point, rounded, rtol=0, atol=SUPPORT):
                cuts = self.search.offer_if_feasible(model, rounded, self._live)
        self.search.statistics.count_cuts(cuts)
        return cuts

    def _price(self, relaxation: LPResult) -> Ints:
        """The columns outside the LP that would lower its value, or make it feasible: d_j < 0."""
        lp = self.lp
        reduced_cost = relaxation.reduced_cost
        feasible = relaxation.point is not None
        outside = ~lp.is_active & (lp.upper > 0)
        wanted = outside & (reduced_cost * (lp.scale if feasible else 1) < -PRICING)
        if relaxation.bound == -math.inf and not wanted.any():
            wanted = outside  # infeasible, with no ray to say why
        if self.pricing.reserve is not None and wanted[self.pricing.reserve].any():
            entering = self.pricing.reserve[wanted[self.pricing.reserve]]
        else:
            entering = np.flatnonzero(wanted)
        if self.pricing.batch is None:
            return entering
        rank = reduced_cost[entering] if feasible else lp.cost[entering]
        return entering[np.argsort(rank, kind="stable")[: self.pricing.batch]]

    def _purge(self, model: Model, proof: LPResult, values: list[float]) -> None:
        """Drop the fixed columns and the aged cuts.

        It does so only when the LP's value reaches a new maximum, so the loop cannot cycle.
        """
        lp = self.lp
        if len(values) > 1 and values[-1] > max(values[:-1]) + ENGINE_NOISE * abs(values[-1]):
            lp.drop_columns(fix_by_reduced_cost(model, proof, self.search).upper == 0)
            lp.drop_rows(lp.only_cuts(lp.slack_rounds > MAX_CUT_AGE))
