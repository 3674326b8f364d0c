"""The root relaxation of a model: cutting planes, pricing and fixing by reduced cost."""

import math
from dataclasses import dataclass, replace

import numpy as np

from survnet.graph.arrays import Bools, Floats, Ints
from survnet.mip.lp.first_order import FirstOrderLP
from survnet.mip.lp.highs import SimplexLP
from survnet.mip.lp.priced_lp import Relaxation
from survnet.mip.model import Model, Separator
from survnet.mip.rows import Rows
from survnet.mip.search import Search
from survnet.tolerances import ENGINE_NOISE, FEASIBILITY, PRICING, SUPPORT

# These values were chosen by trial. They change the speed, never the answer.
IDLE_LIMIT = 2  # rounds that a cut may stay slack; one that is dropped can be separated again
STALL_WINDOW = 6  # rounds over which progress is judged, since single rounds often make none
MAX_FIRST_ORDER_ROUNDS = 250  # a first-order LP cannot tell that it is solved, or infeasible
DROPPED_REDUCED_COST = 0.002  # above this share of the value, a column leaves a first-order LP
# Progress is measured against the gap, kept within these shares of the LP's value. Otherwise a
# poor solution would end the cutting at once, and a nearly closed gap would never end it.
MIN_GAP = 1e-3
LARGEST_GAP = 0.1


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
    proof: Relaxation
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
    """A cutting-plane loop whose LP can be solved again under other column bounds.

    Args:
        first_order: Solve roughly instead of by simplex. Bounds stay valid, but points satisfy
            the rows only nearly, so separators must not count on them.
    """

    def __init__(
        self,
        model: Model,
        search: Search,
        pricing: Pricing | None = None,
        first_order: bool = False,
    ) -> None:
        self.model = model
        self.search = search
        self.pricing = pricing or Pricing()
        self.lp = (FirstOrderLP if first_order else SimplexLP)(model, search)
        self._model_rows = self.lp.add_rows(model.rows)
        if model.known_cuts:
            self.lp.add_rows([model.known_cuts])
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
        stall: float = 0.0,
        rounds: float = math.inf,
    ) -> Root:
        """Cut and price until nothing is violated, the bound is enough, or time is up.

        Args:
            branch: The model with tighter column bounds. Its cuts stay in the LP, so they must
                be valid for the whole model.
            other_branches_bound: A bound on the rest of the problem, as for `branch_and_cut`.
            stall: Stop cutting once the last few rounds closed less than this share of the gap.
            rounds: Return after this many LPs. Another call goes on from there.
        """
        model = branch or self.model
        search = self.search
        lp = self.lp
        is_empty = (model.lower > model.upper).any()
        proof = Relaxation(None, math.inf, math.inf if is_empty else -math.inf, model.cost)
        search.raise_bound(min(proof.bound, other_branches_bound))
        if not is_empty:
            lp.set_bounds(model.lower, model.upper)
        values: list[float] = []
        point = None
        cutting = True
        while not (search.done or search.settles(proof.bound)):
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
                cutting = cutting and not self._has_stalled(values, proof.bound, stall)
                if search.settles(proof.bound) or not (cutting or lp.exact):
                    break
                cuts = self._separate(model, point) if cutting else []
                self._purge(model, relaxation, proof, values)
            new_rows = lp.add_rows(cuts)
            # Once the LP's value passes the cutoff, only pricing can turn it into a bound.
            if self.pricing.eager or new_rows == 0 or search.excludes(relaxation.value):
                lp.add_columns(entering)
                search.statistics.add("columns_priced", len(entering))
            if new_rows == 0 and len(entering) == 0 and lp.exact:
                break
        if branch is None and math.isfinite(proof.bound):
            search.statistics.root_bound = min(proof.bound, search.objective)
        if search.done or search.settles(proof.bound):
            return Root(model, point, proof, None)
        live = fix_by_reduced_cost(model, proof, search).live_columns()
        tight = lp.pool.rows("cuts", self._only_cuts(lp.binding), live)
        return Root(model, point, proof, tight, finished=rounds >= 0)

    def _separate(self, model: Model, point: Floats) -> list[Rows]:
        """Violated rows. A feasible vertex goes to the search on the way."""
        whole = np.where(model.integer, np.rint(point), point)
        with self.search.in_callback():
            cuts = self._rows_from(model.cuts, point)
            if not cuts and np.allclose(point, whole, rtol=0, atol=SUPPORT):
                cuts = self._rows_from(model.lazy, whole)
                if not cuts and satisfies(whole, model.rows):
                    self.search.offer(*model.decode(whole))
        self.search.statistics.count_cuts(cuts)
        return cuts

    def _rows_from(self, separator: Separator | None, point: Floats) -> list[Rows]:
        if separator is None:
            return []
        return [rows for rows in separator(point, self._live) if rows]

    def _price(self, relaxation: Relaxation) -> Ints:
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
        merit = reduced_cost[entering] if feasible else lp.cost[entering]
        return entering[np.argsort(merit, kind="stable")[: self.pricing.batch]]

    def _has_stalled(self, values: list[float], bound: float, stall: float) -> bool:
        """Whether the LP's recent values lie within the share `stall` of the gap."""
        if not self.lp.exact and len(values) >= MAX_FIRST_ORDER_ROUNDS:
            return True
        if len(values) <= STALL_WINDOW:
            return False
        recent = values[-STALL_WINDOW:]
        if not self.lp.exact:
            recent.append(bound)  # a first-order bound lags behind the value
        size = max(abs(values[-1]), 1 / self.lp.scale)
        gap = np.clip(self.search.objective - values[-1], MIN_GAP * size, LARGEST_GAP * size)
        return bool(np.ptp(recent) < stall * gap)

    def _purge(
        self, model: Model, last: Relaxation, proof: Relaxation, values: list[float]
    ) -> None:
        """Drop useless columns and idle cuts."""
        lp = self.lp
        if not lp.exact:
            is_dear = last.reduced_cost > DROPPED_REDUCED_COST * abs(last.value)
            lp.drop_columns(is_dear | (lp.upper == 0))
            lp.drop_rows(self._only_cuts(lp.idle_rounds >= IDLE_LIMIT))
        elif len(values) > 1 and values[-1] > max(values[:-1]) + ENGINE_NOISE * abs(values[-1]):
            # Only at a new high, or the same rows and columns could come and go for ever.
            lp.drop_columns(fix_by_reduced_cost(model, proof, self.search).upper == 0)
            lp.drop_rows(self._only_cuts(lp.idle_rounds > IDLE_LIMIT))

    def _only_cuts(self, rows: Bools) -> Bools:
        """Those of `rows` that are not the model's own."""
        return rows & (np.arange(len(rows)) >= self._model_rows)


def satisfies(point: Floats, batches: list[Rows]) -> bool:
    return all((rows.violation(point) < FEASIBILITY).all() for rows in batches)


def fix_by_reduced_cost(model: Model, proof: Relaxation, search: Search) -> Model:
    """Fix the integer columns whose move by one would lift the bound past the best solution.

    The Lagrangian bound has each x_j at its cheaper bound, and moving it by one adds |d_j|. So if
    bound + |d_j| > cutoff, every better solution leaves x_j there.
    """
    if not (model.reduced_cost_fixing and math.isfinite(proof.bound)):
        return model
    bound_if_moved = proof.bound + np.abs(proof.reduced_cost)
    fixed = model.moves_by_whole_units() & (bound_if_moved > search.cutoff)
    return replace(
        model,
        lower=np.where(fixed & (proof.reduced_cost < 0), model.upper, model.lower),
        upper=np.where(fixed & (proof.reduced_cost > 0), model.lower, model.upper),
    )
