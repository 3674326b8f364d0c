"""What the costs of an instance say about its objective values."""

from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from survnet.graph.arrays import Bools, Floats
from survnet.tolerances import LAST_DIGITS, TRUSTED_STEPS

# The first three define "fixed decimals", as docs/solving/optimality.md promises them.
MAX_DECIMALS = 6
MAX_DIGITS = 9  # an amount with more decimals, such as 2.5e-12, may have this many digits
MAX_ORDERS = 100  # of magnitude, from the last decimal up to the largest amount
LARGEST_WHOLE = 2**53  # doubles hold every whole number up to here
SAMPLE = 16  # amounts that are looked at first, since most inputs show their kind at once
SAFE_PRODUCT = LARGEST_WHOLE / 8  # up to here, amount · 10^decimals rounds to the right integer

# For `solver_scale`. SCIP prunes a whole objective with a slack of 1e-4, which is less than the
# rounding error of a long sum of large costs. Those are scaled down, by a power of two to be exact.
MAX_WHOLE_STEPS = 1e8
STEPS_PER_UNIT = 64
# Without a step, optima are made of the cheap columns, however few, so those set the scale.
CHEAP_QUANTILE = 0.1
CHEAP_DIGITS = 3  # a cheap cost becomes about 10³, far above the solvers' tolerances
DEAREST_DIGITS = 10  # unless the dearest would pass 10¹⁰, on its way to a solver's infinity
MIN_DIGITS = -2  # but the least cost stays above 10⁻², or it could be taken for zero
DOUBLE_DIGITS = 15  # a cost this many orders below the dearest is lost in any sum with it
LARGEST_EXPONENT = 300  # doubles end at 10³⁰⁸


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
        if _nearly_whole(costs[:SAMPLE] * shift) and _nearly_whole(costs * shift):
            whole = np.rint(costs * shift).astype(np.int64)
            return int(np.gcd.reduce(whole)) / 10**decimals
    return 0.0


def _nearly_whole(values: Floats) -> bool:
    """Whether all are whole but for their last bits, and small enough for that to be no chance."""
    is_close = np.abs(values - np.rint(values)) <= LAST_DIGITS * values
    return bool(is_close.all() and values.max() <= 10 * TRUSTED_STEPS)


def in_steps(amounts: Floats) -> tuple[NDArray[Any], Fraction] | None:
    """Positive amounts, as written, as whole multiples of their step; None without fixed decimals.

    The multiples are Python's integers where 64 bits would not hold them.

    >>> in_steps(np.array([0.3, 1.2]))
    (array([1, 4]), Fraction(3, 10))
    """
    if len(amounts) == 0:
        return np.empty(0, np.int64), Fraction(1)
    least = _decimals(amounts[:SAMPLE])
    largest = float(amounts.max())
    if least is None or largest > LARGEST_WHOLE:
        return None

    # The quick way, in doubles.
    for decimals in range(least, MAX_DECIMALS + 1):
        if decimals and largest * 10**decimals > SAFE_PRODUCT:
            break
        whole = np.rint(amounts * 10**decimals)
        if (whole / 10**decimals == amounts).all():
            return _reduced(whole.astype(np.int64), decimals)
    is_large = amounts > SAFE_PRODUCT / 10**MAX_DECIMALS
    if is_large.any() and not is_large.all():
        return _in_common_steps(amounts, is_large)

    # The slow way, from the digits of each amount.
    distinct, place = np.unique(amounts, return_inverse=True)
    if (most := _decimals(distinct)) is None:
        return None
    exact = [int(Decimal(repr(amount)).scaleb(most)) for amount in distinct.tolist()]
    if max(exact) > 10**MAX_ORDERS:
        return None
    return _reduced(np.array(exact, _whole_type(max(exact)))[place], most)


def _in_common_steps(amounts: Floats, is_large: Bools) -> tuple[NDArray[Any], Fraction] | None:
    """Count the large and the small apart, since the digits of one kind slow down the other."""
    large, small = in_steps(amounts[is_large]), in_steps(amounts[~is_large])
    if large is None or small is None:
        return None
    large_multiples, large_step = large
    small_multiples, small_step = small
    ratio = large_step / small_step
    largest = int(large_multiples.max()) * ratio.numerator
    if largest > 10**MAX_ORDERS:
        return None
    whole: NDArray[Any] = np.empty(len(amounts), _whole_type(largest))
    whole[is_large] = large_multiples.astype(whole.dtype) * ratio.numerator
    whole[~is_large] = small_multiples.astype(whole.dtype) * ratio.denominator
    return whole, small_step / ratio.denominator


def _whole_type(largest: int) -> type:
    return np.int64 if largest < 2**60 else object


def _decimals(amounts: Floats) -> int | None:
    """The most decimals that an amount is written with, or None if one has no fixed decimals."""
    most = 0
    for amount in amounts:
        _, digits, exponent = Decimal(repr(float(amount))).normalize().as_tuple()
        most = max(most, -int(exponent))
        if -int(exponent) > MAX_DECIMALS and len(digits) > MAX_DIGITS:
            return None
    return most


def _reduced(whole: NDArray[Any], decimals: int) -> tuple[NDArray[Any], Fraction]:
    """The amounts whole / 10^decimals as multiples of their greatest common divisor, and that."""
    divisor = int(np.gcd.reduce(whole))
    return whole // divisor, Fraction(divisor, 10**decimals)


def solver_scale(costs: Floats, step: float) -> float:
    """A factor for the objective that keeps solvers' absolute tolerances out of the answer."""
    largest = np.abs(costs).max(initial=0)
    if step and largest <= TRUSTED_STEPS * step:
        return 1 / step if largest <= MAX_WHOLE_STEPS * step else 1 / (STEPS_PER_UNIT * step)
    sizes = np.abs(costs[costs != 0])
    if len(sizes) == 0:
        return 1.0
    digits = np.log10(sizes)
    cheap = np.quantile(digits, CHEAP_QUANTILE, method="lower")
    dearest = digits.max()
    least = digits[digits > dearest - DOUBLE_DIGITS].min()
    shift = min(CHEAP_DIGITS - cheap, DEAREST_DIGITS - dearest)
    return power_of_two(max(shift, MIN_DIGITS - least))


def power_of_two(digits: float) -> float:
    """The power of two next to 10**digits. Scaling by it loses no digit."""
    return float(2.0 ** np.round(min(digits, LARGEST_EXPONENT) * np.log2(10)))
