"""A root cutting-plane loop on the first-order method, for large and degenerate LPs."""

import math

import numpy as np

from survnet.mip.lp.first_order import MAX_ROOT_ROUNDS, FirstOrderLP
from survnet.mip.lp.pdhg import PrimalDual
from survnet.mip.lp.result import LPResult
from survnet.mip.lp.tailing_off import root_has_tailed_off
from survnet.mip.model import Model
from survnet.mip.root.price_and_cut import Root
from survnet.mip.search import OWN_ENGINE, Search

ITERATIONS = 200  # in one round; with more, the cuts would come later


class FirstOrderRootLP:
    """Like `RootLP`, but on all unfixed columns, and with points that satisfy the rows only nearly.

    Its bounds are safe however inexact the multipliers are.
    """

    def __init__(self, model: Model, search: Search) -> None:
        self.model = model
        self.search = search
        search.engine = OWN_ENGINE
        self._model_rows = sum(map(len, model.rows))
        self._lp = FirstOrderLP.with_known_cuts(model)
        self._method = PrimalDual(search.statistics)
        self._values: list[float] = []

    @property
    def lp(self) -> FirstOrderLP:
        """The LP with its cuts, point and multipliers, from which a tree can start."""
        return self._lp

    def restrict(self, model: Model) -> None:
        """From now on, solve only `model`. It has tighter column bounds."""
        self.model = model
        columns = self._lp.columns
        lp = self._lp.with_bounds(model.lower[columns], model.upper[columns])
        self._lp = lp.on_columns(np.flatnonzero(np.isin(columns, model.live_columns())))

    def solve(self, *, tailing_off: float, rounds: int) -> Root:
        """Cut until the bound tails off, for at most `rounds` rounds. Another call goes on."""
        model, search, values = self.model, self.search, self._values
        bound = math.inf if model.has_crossed_bounds() else -math.inf
        proof = LPResult(None, math.inf, bound, model.cost)
        search.raise_bound(bound)
        finished = False
        for _ in range(rounds):
            if finished or search.done:
                break
            last = self._do_round()
            proof = max(proof, last, key=lambda result: result.bound)
            is_slow = root_has_tailed_off(values, search.objective, tailing_off, bound=proof.bound)
            finished = is_slow or len(values) >= MAX_ROOT_ROUNDS
        if math.isfinite(proof.bound):
            search.statistics.root_bound = min(proof.bound, search.objective)
        lp = self._lp
        cuts = lp.rows.take(self._model_rows + np.flatnonzero(lp.multipliers[self._model_rows :]))
        tight = cuts.widened(lp.columns, model.width)
        return Root(model, lp.widened(lp.point, model.width), proof, tight, finished)

    def _do_round(self) -> LPResult:
        """Iterate, report the bound, and replace the aged cuts by violated ones."""
        search, separate, width = self.search, self.model.cuts, self.model.width
        lp = self._lp.iterated(self._method, ITERATIONS)
        bound, reduced_cost = lp.bound()
        search.raise_bound(bound)
        search.statistics.add("lps", 1)
        self._values.append(lp.value)
        point = lp.widened(lp.point, width)
        with search.in_callback():
            found = separate(point, lp.columns) if separate and not search.done else []
        cuts = [rows.on_columns(lp.columns) for rows in found if rows]
        search.statistics.count_cuts(cuts)
        self._lp = lp.with_cuts(cuts, self._model_rows)
        return LPResult(point, lp.value, bound, lp.widened(reduced_cost, width))
