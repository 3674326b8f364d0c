"""The objective step, of which all costs are multiples, and the scale of costs for a solver."""

from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from survnet.graph.arrays import Bools, Floats
from survnet.tolerances import MAX_RESOLVED_STEPS, SINGLE_ROUNDING

# The first three define "fixed decimals", as docs/solving/optimality.md promises them.
MAX_DECIMALS = 6
MAX_DIGITS = 9  # an amount with more decimals, such as 2.5e-12, may have this many digits
MAX_ORDERS = 100  # of magnitude, from the last decimal up to the largest amount
MAX_EXACT_INTEGER = 2**53  # doubles hold every integer up to here
SAMPLE = 16  # amounts that are tested first, which is enough to classify most inputs
SAFE_PRODUCT = MAX_EXACT_INTEGER / 8  # up to here, amount · 10^decimals rounds to the right integer

# For `solver_scale`. SCIP prunes an integral objective with a slack of 1e-4, which is less than the
# rounding error of a long sum of large costs. Those are scaled down, by a power of two to be exact.
MAX_INTEGRAL_STEPS = 1e8
STEPS_PER_UNIT = 64
# Without a step, optima are made of the cheap columns, however few, so those set the scale.
CHEAP_QUANTILE = 0.1
CHEAP_COST_DIGITS = 3  # a cheap cost becomes about 10³, far above the solvers' tolerances
MAX_COST_DIGITS = 10  # unless the largest cost would exceed 10¹⁰, too near a solver's infinity
MIN_COST_DIGITS = -2  # but the smallest cost stays above 10⁻², or it could be taken for zero
DOUBLE_DIGITS = 15  # a cost this many orders below the largest is lost in any sum with it
MAX_EXPONENT = 300  # doubles end at 10³⁰⁸


def cost_step(costs: Floats) -> float:
    """The largest number of which all finite costs are multiples, or 0 without fixed decimals.

    Costs that miss fixed decimals only in their last bits, as 0.1 + 0.2 does, have a step too.

    >>> cost_step(np.array([1.5, 0.25, 0.0]))
    0.25
    """
    costs = np.abs(costs[np.isfinite(costs) & (costs != 0)])
    if (fixed := in_steps(costs)) is not None:
        return float(fixed[1])
    for decimals in range(MAX_DECIMALS + 1):
        shift = 10.0**decimals
        if _nearly_integral(costs[:SAMPLE] * shift) and _nearly_integral(costs * shift):
            integers = np.rint(costs * shift).astype(np.int64)
            return int(np.gcd.reduce(integers)) / 10**decimals
    return 0.0


def _nearly_integral(values: Floats) -> bool:
    """Whether all are integers up to their last bits, and too small for that to be chance."""
    is_close = np.abs(values - np.rint(values)) <= SINGLE_ROUNDING * values
    return bool(is_close.all() and values.max() <= 10 * MAX_RESOLVED_STEPS)


def in_steps(amounts: Floats) -> tuple[NDArray[Any], Fraction] | None:
    """Positive amounts, as written, as multiples of their step; None without fixed decimals.

    The multiples are Python's integers where 64 bits would not hold them.

    >>> in_steps(np.array([0.3, 1.2]))
    (array([1, 4]), Fraction(3, 10))
    """
    if len(amounts) == 0:
        return np.empty(0, np.int64), Fraction(1)
    min_decimals = _decimals(amounts[:SAMPLE])
    largest = float(amounts.max())
    if min_decimals is None or largest > MAX_EXACT_INTEGER:
        return None

    # The quick way, in doubles.
    for decimals in range(min_decimals, MAX_DECIMALS + 1):
        if decimals and largest * 10**decimals > SAFE_PRODUCT:
            break
        integers = np.rint(amounts * 10**decimals)
        if (integers / 10**decimals == amounts).all():
            return _reduced(integers.astype(np.int64), decimals)
    is_large = amounts > SAFE_PRODUCT / 10**MAX_DECIMALS
    if is_large.any() and not is_large.all():
        return _in_common_steps(amounts, is_large)

    # The slow way, from the digits of each amount.
    distinct, place = np.unique(amounts, return_inverse=True)
    if (max_decimals := _decimals(distinct)) is None:
        return None
    exact = [int(Decimal(repr(amount)).scaleb(max_decimals)) for amount in distinct.tolist()]
    if max(exact) > 10**MAX_ORDERS:
        return None
    return _reduced(np.array(exact, _integer_type(max(exact)))[place], max_decimals)


def _in_common_steps(amounts: Floats, is_large: Bools) -> tuple[NDArray[Any], Fraction] | None:
    """Convert large and small amounts separately, which is much faster than together."""
    large, small = in_steps(amounts[is_large]), in_steps(amounts[~is_large])
    if large is None or small is None:
        return None
    large_multiples, large_step = large
    small_multiples, small_step = small
    ratio = large_step / small_step
    largest = int(large_multiples.max()) * ratio.numerator
    if largest > 10**MAX_ORDERS:
        return None
    integers: NDArray[Any] = np.empty(len(amounts), _integer_type(largest))
    integers[is_large] = large_multiples.astype(integers.dtype) * ratio.numerator
    integers[~is_large] = small_multiples.astype(integers.dtype) * ratio.denominator
    return integers, small_step / ratio.denominator


def _integer_type(largest: int) -> type:
    return np.int64 if largest < 2**60 else object


def _decimals(amounts: Floats) -> int | None:
    """The most decimals that an amount is written with, or None if one has no fixed decimals."""
    max_decimals = 0
    for amount in amounts:
        _, digits, exponent = Decimal(repr(float(amount))).normalize().as_tuple()
        max_decimals = max(max_decimals, -int(exponent))
        if -int(exponent) > MAX_DECIMALS and len(digits) > MAX_DIGITS:
            return None
    return max_decimals


def _reduced(integers: NDArray[Any], decimals: int) -> tuple[NDArray[Any], Fraction]:
    """The amounts `integers` / 10^decimals as multiples of their gcd, and that gcd."""
    divisor = int(np.gcd.reduce(integers))
    return integers // divisor, Fraction(divisor, 10**decimals)


def solver_scale(costs: Floats, step: float) -> float:
    """A factor for the objective that keeps solvers' absolute tolerances out of the answer."""
    largest = np.abs(costs).max(initial=0)
    if step and largest <= MAX_RESOLVED_STEPS * step:
        return 1 / step if largest <= MAX_INTEGRAL_STEPS * step else 1 / (STEPS_PER_UNIT * step)
    sizes = np.abs(costs[costs != 0])
    if len(sizes) == 0:
        return 1.0
    digits = np.log10(sizes)
    cheap = np.quantile(digits, CHEAP_QUANTILE, method="lower")
    highest = digits.max()
    smallest = digits[digits > highest - DOUBLE_DIGITS].min()
    shift = min(CHEAP_COST_DIGITS - cheap, MAX_COST_DIGITS - highest)
    return power_of_two(max(shift, MIN_COST_DIGITS - smallest))


def power_of_two(digits: float) -> float:
    """The power of two next to 10**digits. Scaling by it loses no digit."""
    return float(2.0 ** np.round(min(digits, MAX_EXPONENT) * np.log2(10)))
