"""A model's objective as an engine sees it, and how far the engine's word on it can be taken."""

import math

import numpy as np

from survnet.graph.arrays import Floats, Ints
from survnet.mip.costs import power_of_two, solver_scale
from survnet.mip.model import Model
from survnet.mip.search import SEARCH_GAP, Search
from survnet.tolerances import (
    ENGINE_NOISE,
    ENGINE_RESOLUTION,
    FAINT_COST,
    PAIRWISE_ROUNDING,
    TRUSTED_STEPS,
)

# Powers of ten for an objective that is not counted in steps. They put the search's tolerance
# above ENGINE_RESOLUTION, and keep the costs in the range that whole ones may have.
OBJECTIVE_DIGITS = 8
CHEAP_COST_DIGITS = 6.5
DEAREST_COST_DIGITS = 11
WIDEST_SPREAD = 1e3  # a cost this many times the objective's terms drowns its last digits


class EngineObjective:
    """The costs of the live `columns`, shifted and scaled. Values here are in those terms.

    Attributes:
        offset: The model's offset and the cost of its fixed columns, which the engine never sees.
        is_whole: Whether every point has a whole value.
    """

    def __init__(self, model: Model, columns: Ints, search: Search) -> None:
        self.search = search
        cost, lower, upper = model.cost[columns], model.lower[columns], model.upper[columns]
        fixed = lower == upper
        self.offset = math.fsum([model.offset, *(cost * lower)[fixed]])
        cost = np.where(fixed, 0, cost)
        counts_steps = (
            search.step > 0 and np.abs(cost).max(initial=0) <= TRUSTED_STEPS * search.step
        )
        self.scale = solver_scale(cost, search.step) if counts_steps else self._fine_scale(cost)
        scaled = cost * self.scale
        self.is_whole = counts_steps and np.allclose(scaled, np.rint(scaled), PAIRWISE_ROUNDING, 0)
        self.cost: Floats = np.rint(scaled) if self.is_whole else scaled
        sizes = np.abs(self.cost)
        self._dearest = float(sizes.max(initial=0))
        # Costs that the engine cannot see may lift its bounds by this much.
        self._blur = float((sizes * (upper - lower))[sizes < FAINT_COST].sum())
        self._least, self._terms = math.inf, 0.0  # of the cheapest point that the engine has found

    def _fine_scale(self, cost: Floats) -> float:
        sizes, search = np.abs(cost[cost != 0]), self.search
        if len(sizes) == 0:
            return 1.0
        digits = CHEAP_COST_DIGITS - math.log10(np.quantile(sizes, 0.1, method="lower"))
        if search.best is not None and (size := search.size(search.objective)):
            digits = OBJECTIVE_DIGITS - math.log10(min(size, sizes.sum()))
        return power_of_two(min(digits, DEAREST_COST_DIGITS - math.log10(sizes.max())))

    def note(self, point: Floats) -> None:
        """The search has been offered this point, so no dearer one is of interest."""
        if (value := float(self.cost @ point)) < self._least:
            self._least, self._terms = value, float(np.abs(self.cost) @ np.abs(point))

    def unscaled(self, value: float) -> float:
        return value / self.scale + self.offset

    @property
    def grain(self) -> float:
        """The least difference between two objective values that the engine has to tell."""
        search = self.search
        if search.step or search.best is None:
            return search.step * self.scale or math.inf
        return max(search.tolerance(search.objective) * self.scale, SEARCH_GAP * self._terms)

    @property
    def cutoff(self) -> float:
        """Only points cheaper than this are of interest. It keeps clear of both whole values."""
        search = self.search
        if search.best is None:
            return math.inf
        wanted = (
            max(search.cutoff, search.objective - search.step / 2) if search.step else search.cutoff
        )
        return min((wanted - self.offset) * self.scale, self._least - self.grain / 2)

    @property
    def is_trusted(self) -> bool:
        """Whether the engine tells values apart that differ by the grain, near the cutoff."""
        if self.search.best is None:
            return True  # an engine that finds no point has not compared any
        if self.search.step:
            return self._counts_steps(self.cutoff)
        is_fine = self.grain / 2 >= ENGINE_RESOLUTION + self._blur
        return is_fine and SEARCH_GAP * self._dearest <= WIDEST_SPREAD * self.grain

    def noise(self, value: float) -> float:
        """How far the engine's values near `value` may be off, at worst."""
        return ENGINE_NOISE * self._size(value) + ENGINE_RESOLUTION + self._blur

    def safe_bound(self, bound: float) -> float:
        """What remains of a bound that the engine has given, in the model's terms."""
        bound = min(bound, self.cutoff)
        if math.isfinite(bound) and not self._counts_steps(bound):
            bound -= self.noise(bound)
        return self.unscaled(bound)

    def _size(self, value: float) -> float:
        return max(self._dearest, self._terms, abs(value))

    def _counts_steps(self, value: float) -> bool:
        step = self.search.step * self.scale
        return (
            step / 2 >= ENGINE_RESOLUTION + self._blur and self._size(value) <= TRUSTED_STEPS * step
        )
