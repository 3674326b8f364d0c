"""Replace badly scaled costs and prizes by small ones that rank all designs in the same order.

Suppose that each amount is w = M a + r, with an integer a, and that M > 2 Σ|r|. A design adds or
subtracts each amount at most once, so designs rank by their sum of a, and on a tie by their sum of
r. Any other M above 2 Σ|r| ranks them in the same way, and the smallest one needs the fewest
digits. That removes a fee on every link, a prohibitive cost, and a prize that nearly cancels a
cost. The remainders r are rescaled in turn, after the idea of Frank and Tardos (1987).
"""

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from survnet.graph.arrays import Floats
from survnet.mip.numerics.objective_step import MAX_EXACT_INTEGER, cost_step, in_steps, power_of_two
from survnet.tolerances import SINGLE_ROUNDING

Instance = TypeVar("Instance")
Numbers = NDArray[Any]  # doubles, or integers of any size

MAX_HARMLESS_STEPS = 10**7  # amounts of up to this many steps trouble no solver
MIN_HARMLESS_UNIT = 1e-6  # nor do units down to this
MAX_MULTIPLE = 10**6  # the largest a that is tried; beyond it, little would be gained
SAMPLE = 200  # amounts that are tried first: if they have no M, the full array has none


@dataclass(frozen=True)
class Level:
    """One replacement of w = M a + r by w' = M' a + r', where r' is r rescaled in turn.

    Attributes:
        large, small: M and M'.
        remainder_sum, small_remainder_sum: Σ|r| and Σ|r'|.
    """

    large: Fraction
    remainder_sum: Fraction
    small: Fraction
    small_remainder_sum: Fraction


@dataclass(frozen=True)
class CostRescaling:
    """The map from the amounts that a method sees back to the user's original ones.

    Attributes:
        step: The rescaled amounts' objective step, or 0 if the user's have no fixed decimals.
        unit: The user's amount for 1 in the numbers that the `levels` map back to.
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

    def exact_original(self, value: float) -> Fraction:
        """The user's cost of a design that costs `value`. A lower bound stays one.

        Each level reads Σa off the value, as the nearest multiple of M', and passes on the rest.
        """
        remainder = Fraction(repr(float(value))) / Fraction(self.scale)
        total = Fraction(0)
        for level in self.levels:
            multiple = round(remainder / level.small)
            total += multiple * level.large
            remainder -= multiple * level.small
            if abs(remainder) >= level.small_remainder_sum:
                # No design has a remainder beyond Σ|r'|, which stands for Σ|r|.
                sign = (remainder > 0) - (remainder < 0)
                return self.unit * (total + sign * level.remainder_sum) + self.offset
        return self.unit * (total + remainder) + self.offset

    def original(self, value: float) -> float:
        """`exact_original` as a double. Infinities are left as they are."""
        is_same = self.unit == self.scale == 1 and not (self.levels or self.offset)
        return value if is_same or not math.isfinite(value) else float(self.exact_original(value))


def rescale_costs(instance: Instance) -> tuple[Instance, CostRescaling]:
    """Rescale the arrays that the instance's class lists in `AMOUNTS`, if they need it."""
    given: Any = instance
    arrays = {name: getattr(instance, name) for name in getattr(instance, "AMOUNTS", ())}
    if not arrays:
        return instance, CostRescaling(given.cost_step(), prizes=prizes_of(instance))
    counted = {name: np.isfinite(array) & (array > 0) for name, array in arrays.items()}
    amounts = np.concatenate([arrays[name][counted[name]] for name in arrays])
    small, rescaling = rescale_amounts(amounts)
    rescaling = replace(rescaling, prizes=prizes_of(instance))
    if small is amounts:
        return instance, rescaling
    starts = np.cumsum([np.count_nonzero(mask) for mask in counted.values()])
    for name, part in zip(counted, np.split(small, starts[:-1]), strict=True):
        arrays[name] = arrays[name].copy()
        arrays[name][counted[name]] = part
    return replace(given, **arrays), rescaling


def prizes_of(instance: Any) -> float:
    """The sum of an instance's prizes: where it has any, its `trivial_bound` is minus that."""
    return max(0.0, -getattr(instance, "trivial_bound", 0.0))


def rescale_amounts(amounts: Floats) -> tuple[Floats, CostRescaling]:
    """Rescale positive amounts to positive ones. Returns the same array if nothing is gained.

    >>> small, rescaling = rescale_amounts(np.array([1e15, 0.1, 0.25]))
    >>> small.tolist(), rescaling.original(15 - 2 - 5)
    ([15.0, 2.0, 5.0], 999999999999999.6)
    """
    if (fixed := in_steps(amounts)) is not None:
        integers, step = fixed
        is_harmless = integers.max(initial=0) <= MAX_HARMLESS_STEPS
        if is_harmless and step >= MIN_HARMLESS_UNIT:
            return amounts, CostRescaling(float(step))
        small, levels = (integers, ()) if is_harmless else _shrink(integers, None)
        if small.max() > MAX_EXACT_INTEGER:
            return amounts, CostRescaling(float(step))
        return small.astype(float), CostRescaling(1.0, step, levels)
    if amounts.max() <= MAX_HARMLESS_STEPS * cost_step(amounts):
        return amounts, CostRescaling()  # harmless up to their last bits
    small, levels = _shrink(amounts, SINGLE_ROUNDING * amounts)
    if small.max() >= MIN_HARMLESS_UNIT:
        return small, CostRescaling(levels=levels)
    scale = power_of_two(-math.log10(small.max()))
    return small * scale, CostRescaling(levels=levels, scale=scale)


def _shrink(values: Numbers, noise: Floats | None) -> tuple[Numbers, tuple[Level, ...]]:
    """The values M' a + r', and the levels that map back to M a + r.

    Integers are rescaled exactly. For doubles, a remainder within their `noise` is dropped.
    """
    sizes = np.abs(values)
    sample = np.append(sizes[:: 1 + len(sizes) // SAMPLE], sizes.max())
    large = _coarse_unit(sizes) if _coarse_unit(sample) else 0
    if not large:
        return values, ()
    multiples = np.rint(values.astype(float) / float(large))
    if noise is None:
        multiples = multiples.astype(np.int64).astype(values.dtype)
    remainders = values - multiples * large
    if noise is not None:
        remainders[np.abs(remainders) <= noise] = 0
    small_remainders, deeper = _shrink(remainders, noise)
    remainder_sum, small_remainder_sum = _sum_of_sizes(remainders), _sum_of_sizes(small_remainders)
    # M' > 2 Σ|r'|. Integers take the smallest such value, and doubles leave a margin.
    small = 2 * small_remainder_sum + 1 if noise is None else (3 * small_remainder_sum or 1.0)
    level = Level(*map(Fraction, (large, remainder_sum, small, small_remainder_sum)))
    return multiples * small + small_remainders, (level, *deeper)


def _coarse_unit(sizes: Numbers) -> Any:
    """An M that leaves small remainders, or 0. This is Euclid's algorithm, stopped early."""
    values = sizes.astype(float)
    largest = unit = float(values.max())
    while unit > largest / MAX_MULTIPLE:
        multiple = round(largest / unit)
        large = largest / multiple if sizes.dtype == float else int(sizes.max()) // multiple
        # Allowing only M / 4 leaves a margin for the rounding error of this test.
        if large and 4 * _remainders(values, float(large)).sum() < large:
            return large
        unit = float(_remainders(values, unit).max())
    return 0


def _remainders(values: Floats, unit: float) -> Floats:
    return np.abs(values - unit * np.rint(values / unit))


def _sum_of_sizes(values: Numbers) -> Any:
    total = np.abs(values).sum()
    return float(total) if values.dtype == float else int(total)
