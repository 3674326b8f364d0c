"""Replace awkward amounts by small ones that rank all designs in the same order.

Suppose that each amount is w = M a + r, with a whole, and that M > 2 Σ|r|. A design adds or
subtracts each amount at most once, so designs rank by their sum of a, and on a tie by their sum of
r. Any other M above 2 Σ|r| ranks them alike, and the least one leaves no need for many digits.
That removes a fee on every link, a prohibitive cost, and a prize that nearly cancels a cost. The
rests r are rescaled in turn, after the idea of Frank and Tardos (1987).
"""

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from survnet.graph.arrays import Floats
from survnet.mip.numerics.objective_step import LARGEST_WHOLE, cost_step, in_steps, power_of_two
from survnet.tolerances import LAST_DIGITS

Instance = TypeVar("Instance")
Numbers = NDArray[Any]  # doubles, or whole numbers of any size

PLAIN_STEPS = 10**7  # amounts of up to this many steps trouble no solver
PLAIN_UNIT = 1e-6  # nor do units down to this
MAX_MULTIPLE = 10**6  # the largest a that is tried; beyond it, little would be gained
SAMPLE = 200  # amounts that are tried first: if they have no M, the whole array is spared


@dataclass(frozen=True)
class Level:
    """One replacement of w = M a + r by w' = M' a + r', where r' is r rescaled in turn.

    Attributes:
        large, small: M and M'.
        rest_sum, small_rest_sum: Σ|r| and Σ|r'|.
    """

    large: Fraction
    rest_sum: Fraction
    small: Fraction
    small_rest_sum: Fraction


@dataclass(frozen=True)
class CostRescaling:
    """The way back from the amounts that a method sees to those of the user.

    Attributes:
        step: That of the rescaled amounts if the user's have fixed decimals, and else 0.
        unit: What one is worth, in the numbers that the `levels` lead back to.
        scale: A power of two by which the rescaled amounts were multiplied in the end.
        prizes: The sum of the user's amounts that a design may earn.
        offset: A constant in the user's objective, which no method sees.
    """

    step: float = 0.0
    unit: Fraction = Fraction(1)
    levels: tuple[Level, ...] = ()
    scale: float = 1.0
    prizes: float = 0.0
    offset: Fraction = Fraction(0)

    def exactly(self, value: float) -> Fraction:
        """The user's cost of a design that costs `value`. A lower bound stays one.

        Each level reads Σa off the value, as the nearest multiple of M', and passes the rest on.
        """
        rest = Fraction(repr(float(value))) / Fraction(self.scale)
        total = Fraction(0)
        for level in self.levels:
            multiple = round(rest / level.small)
            total += multiple * level.large
            rest -= multiple * level.small
            if abs(rest) >= level.small_rest_sum:
                # No design has a rest beyond Σ|r'|, which stands for Σ|r|.
                sign = (rest > 0) - (rest < 0)
                return self.unit * (total + sign * level.rest_sum) + self.offset
        return self.unit * (total + rest) + self.offset

    def stated(self, value: float) -> float:
        """The same as a double, and infinities as they are."""
        is_same = self.unit == self.scale == 1 and not (self.levels or self.offset)
        return value if is_same or not math.isfinite(value) else float(self.exactly(value))


def rescale_costs(instance: Instance) -> tuple[Instance, CostRescaling]:
    """Restate the arrays that the instance's class lists in `AMOUNTS`. Ordinary ones stay."""
    given: Any = instance
    arrays = {name: getattr(instance, name) for name in getattr(instance, "AMOUNTS", ())}
    if not arrays:
        return instance, CostRescaling(given.cost_step(), prizes=prizes_of(instance))
    counted = {name: np.isfinite(array) & (array > 0) for name, array in arrays.items()}
    amounts = np.concatenate([arrays[name][counted[name]] for name in arrays])
    small, way_back = rescale_amounts(amounts)
    way_back = replace(way_back, prizes=prizes_of(instance))
    if small is amounts:
        return instance, way_back
    starts = np.cumsum([np.count_nonzero(mask) for mask in counted.values()])
    for name, part in zip(counted, np.split(small, starts[:-1]), strict=True):
        arrays[name] = arrays[name].copy()
        arrays[name][counted[name]] = part
    return replace(given, **arrays), way_back


def prizes_of(instance: Any) -> float:
    """The sum of an instance's prizes: where it has any, its `trivial_bound` is minus that."""
    return max(0.0, -getattr(instance, "trivial_bound", 0.0))


def rescale_amounts(amounts: Floats) -> tuple[Floats, CostRescaling]:
    """Positive amounts for positive amounts; the same array if there is nothing to gain.

    >>> small, way_back = rescale_amounts(np.array([1e15, 0.1, 0.25]))
    >>> small.tolist(), way_back.stated(15 - 2 - 5)
    ([15.0, 2.0, 5.0], 999999999999999.6)
    """
    if (fixed := in_steps(amounts)) is not None:
        whole, step = fixed
        is_plain = whole.max(initial=0) <= PLAIN_STEPS
        if is_plain and step >= PLAIN_UNIT:
            return amounts, CostRescaling(float(step))
        small, levels = (whole, ()) if is_plain else _shrink(whole, None)
        if small.max() > LARGEST_WHOLE:
            return amounts, CostRescaling(float(step))
        return small.astype(float), CostRescaling(1.0, step, levels)
    if amounts.max() <= PLAIN_STEPS * cost_step(amounts):
        return amounts, CostRescaling()  # plain but for their last bits
    small, levels = _shrink(amounts, LAST_DIGITS * amounts)
    if small.max() >= PLAIN_UNIT:
        return small, CostRescaling(levels=levels)
    scale = power_of_two(-math.log10(small.max()))
    return small * scale, CostRescaling(levels=levels, scale=scale)


def _shrink(values: Numbers, noise: Floats | None) -> tuple[Numbers, tuple[Level, ...]]:
    """The values M' a + r', and the levels that lead back to M a + r.

    Whole numbers are rescaled exactly. Of doubles, a rest within their `noise` is dropped.
    """
    sizes = np.abs(values)
    sample = np.append(sizes[:: 1 + len(sizes) // SAMPLE], sizes.max())
    large = _coarse_unit(sizes) if _coarse_unit(sample) else 0
    if not large:
        return values, ()
    multiples = np.rint(values.astype(float) / float(large))
    if noise is None:
        multiples = multiples.astype(np.int64).astype(values.dtype)
    rests = values - multiples * large
    if noise is not None:
        rests[np.abs(rests) <= noise] = 0
    small_rests, deeper = _shrink(rests, noise)
    rest_sum, small_rest_sum = _sum_of_sizes(rests), _sum_of_sizes(small_rests)
    # M' > 2 Σ|r'|. Whole numbers take the least such value, and doubles leave a margin.
    small = 2 * small_rest_sum + 1 if noise is None else (3 * small_rest_sum or 1.0)
    level = Level(*map(Fraction, (large, rest_sum, small, small_rest_sum)))
    return multiples * small + small_rests, (level, *deeper)


def _coarse_unit(sizes: Numbers) -> Any:
    """An M that leaves small rests, or 0. This is Euclid's algorithm, stopped before the noise."""
    values = sizes.astype(float)
    largest = unit = float(values.max())
    while unit > largest / MAX_MULTIPLE:
        multiple = round(largest / unit)
        large = largest / multiple if sizes.dtype == float else int(sizes.max()) // multiple
        # Rests of a quarter leave a margin for the rounding of this very test.
        if large and 4 * _rests(values, float(large)).sum() < large:
            return large
        unit = float(_rests(values, unit).max())
    return 0


def _rests(values: Floats, unit: float) -> Floats:
    return np.abs(values - unit * np.rint(values / unit))


def _sum_of_sizes(values: Numbers) -> Any:
    total = np.abs(values).sum()
    return float(total) if values.dtype == float else int(total)
