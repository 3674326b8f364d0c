"""A model's objective as an engine sees it, and how far the engine's bounds can be trusted."""

import math

import numpy as np

from survnet.graph.arrays import Floats, Ints
from survnet.mip.model import Model
from survnet.mip.numerics.objective_step import CHEAP_QUANTILE, power_of_two, solver_scale
from survnet.mip.search import SEARCH_GAP, Search
from survnet.tolerances import (
    ENGINE_NOISE,
    ENGINE_RESOLUTION,
    MAX_RESOLVED_STEPS,
    NEGLIGIBLE_COST,
    PAIRWISE_ROUNDING,
)

# Powers of ten for scaling an objective that has no usable step. They put the search's tolerance
# above ENGINE_RESOLUTION, and keep the costs in the range that integer costs may have.
OBJECTIVE_DIGITS = 8
CHEAP_COST_DIGITS = 6.5
MAX_COST_DIGITS = 11
MAX_COST_SPREAD = 1e3  # a cost this many times the objective's terms hides its last digits


class EngineObjective:
    """The costs of the engine's `columns`, shifted and scaled. Values here are the engine's:

        engine's value = (model's value − offset) · scale

    Attributes:
        offset: The model's offset and the cost of its fixed columns, which the engine never sees.
        is_integral: Whether every point has an integer value.
    """

    def __init__(self, model: Model, columns: Ints, search: Search) -> None:
        self.search = search
        cost = model.cost[columns]
        lower, upper = model.lower[columns], model.upper[columns]
        fixed = lower == upper
        self.offset = math.fsum([model.offset, *(cost * lower)[fixed]])
        cost = np.where(fixed, 0, cost)
        has_usable_step = (
            search.step > 0 and np.abs(cost).max(initial=0) <= MAX_RESOLVED_STEPS * search.step
        )
        self.scale = (
            solver_scale(cost, search.step) if has_usable_step else self._scale_without_step(cost)
        )
        scaled = cost * self.scale
        self.is_integral = has_usable_step and np.allclose(
            scaled, np.rint(scaled), rtol=PAIRWISE_ROUNDING, atol=0
        )
        self.cost: Floats = np.rint(scaled) if self.is_integral else scaled
        sizes = np.abs(self.cost)
        self._max_cost = float(sizes.max(initial=0))
        # Costs that the engine takes for zero may lift its bounds by this much.
        self._negligible_total = float((sizes * (upper - lower))[sizes < NEGLIGIBLE_COST].sum())
        # c·x and |c|·|x| at the cheapest point that the engine has found.
        self._incumbent_value = math.inf
        self._incumbent_size = 0.0

    def _scale_without_step(self, cost: Floats) -> float:
        """Scale by the incumbent's value or, without an incumbent, by a cheap cost."""
        search = self.search
        sizes = np.abs(cost[cost != 0])
        if len(sizes) == 0:
            return 1.0
        digits = CHEAP_COST_DIGITS - math.log10(np.quantile(sizes, CHEAP_QUANTILE, method="lower"))
        if search.best is not None and (size := search.size(search.objective)):
            digits = OBJECTIVE_DIGITS - math.log10(min(size, sizes.sum()))
        return power_of_two(min(digits, MAX_COST_DIGITS - math.log10(sizes.max())))

    def record_incumbent(self, point: Floats) -> None:
        """The search has been offered this point, so no more expensive one is of interest."""
        if (value := float(self.cost @ point)) < self._incumbent_value:
            self._incumbent_value = value
            self._incumbent_size = float(np.abs(self.cost) @ np.abs(point))

    def unscaled(self, value: float) -> float:
        return value / self.scale + self.offset

    @property
    def resolution(self) -> float:
        """The smallest difference between two objective values that the engine must resolve."""
        search = self.search
        if search.step:
            return search.step * self.scale or math.inf
        if search.best is None:
            return math.inf
        return max(
            search.tolerance(search.objective) * self.scale, SEARCH_GAP * self._incumbent_size
        )

    @property
    def cutoff(self) -> float:
        """Only points cheaper than this are of interest. With a step, it lies half a step down."""
        search = self.search
        if search.best is None:
            return math.inf
        cutoff = search.cutoff
        if search.step:
            cutoff = max(cutoff, search.objective - search.step / 2)
        return min((cutoff - self.offset) * self.scale, self._incumbent_value - self.resolution / 2)

    @property
    def is_trusted(self) -> bool:
        """Whether the engine is precise enough for the resolution, near the cutoff."""
        if self.search.best is None:
            return True  # an engine that finds no point has not compared any
        if self.search.step:
            return self._resolves_step(self.cutoff)
        has_narrow_spread = SEARCH_GAP * self._max_cost <= MAX_COST_SPREAD * self.resolution
        return self._resolves(self.resolution) and has_narrow_spread

    def noise(self, value: float) -> float:
        """The largest error of the engine's values near `value`."""
        return ENGINE_NOISE * self._size(value) + ENGINE_RESOLUTION + self._negligible_total

    def safe_bound(self, bound: float) -> float:
        """An engine's bound, less its possible error, as a value of the model's objective."""
        bound = min(bound, self.cutoff)
        if math.isfinite(bound) and not self._resolves_step(bound):
            bound -= self.noise(bound)
        return self.unscaled(bound)

    def _size(self, value: float) -> float:
        """The size of the terms that the engine adds up to reach `value`."""
        return max(self._max_cost, self._incumbent_size, abs(value))

    def _resolves(self, difference: float) -> bool:
        """Whether half of `difference` is above the engine's absolute tolerance."""
        return difference / 2 >= ENGINE_RESOLUTION + self._negligible_total

    def _resolves_step(self, value: float) -> bool:
        """Whether the engine tells apart two values near `value` that differ by one step."""
        step = self.search.step * self.scale
        return self._resolves(step) and self._size(value) <= MAX_RESOLVED_STEPS * step
