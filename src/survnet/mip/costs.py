"""What the costs of an instance say about its objective values."""

from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from survnet.graph.arrays import Bools, Floats
from survnet.tolerances import LAST_DIGITS, TRUSTED_STEPS

MOST_DECIMALS = 6
MOST_DIGITS = 9  # an amount with more decimals, such as 2.5e-12, may have this many digits
MOST_ORDERS = 100  # of magnitude, from the last decimal up to the largest amount
LARGEST_WHOLE = 2**53  # doubles hold every whole number up to here
SAMPLE = 16  # amounts that are looked at first, since most inputs show their kind at once


def cost_step(costs: Floats) -> float:
    """The largest number of which all finite costs are multiples, or 0 without fixed decimals.

    Costs that miss fixed decimals only in their last bits, as 0.1 + 0.2 does, have a step too.

    >>> cost_step(np.array([1.5, 0.25, 0.0]))
    0.25
    """
    costs = np.abs(costs[np.isfinite(costs) & (costs != 0)])
    if (fixed := in_steps(costs)) is not None:
        return float(fixed[1])
    for decimals in range(MOST_DECIMALS + 1):
        if _nearly_whole(costs[:SAMPLE] * 10.0**decimals) and _nearly_whole(costs * 10.0**decimals):
            whole = np.rint(costs * 10.0**decimals).astype(np.int64)
            return int(np.gcd.reduce(whole)) / 10**decimals
    return 0.0


def _nearly_whole(values: Floats) -> bool:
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
    least, largest = _decimals(amounts[:SAMPLE]), float(amounts.max())
    if least is None or largest > LARGEST_WHOLE:
        return None
    for decimals in range(least, MOST_DECIMALS + 1):
        if decimals and largest * 10**decimals > LARGEST_WHOLE / 8:
            break  # the product in doubles could round to the wrong whole number
        whole = np.rint(amounts * 10**decimals)
        if (whole / 10**decimals == amounts).all():
            return _reduced(whole.astype(np.int64), decimals)
    is_large = amounts > LARGEST_WHOLE / 8 / 10**MOST_DECIMALS
    if is_large.any() and not is_large.all():
        return _in_common_steps(amounts, is_large)
    distinct, place = np.unique(amounts, return_inverse=True)
    if (most := _decimals(distinct)) is None:
        return None
    exact = [int(Decimal(repr(amount)).scaleb(most)) for amount in distinct.tolist()]
    if max(exact) > 10**MOST_ORDERS:
        return None
    return _reduced(np.array(exact, _whole_type(max(exact)))[place], most)


def _in_common_steps(amounts: Floats, is_large: Bools) -> tuple[NDArray[Any], Fraction] | None:
    """Count the large and the small apart, since the digits of one kind slow down the other."""
    large, small = in_steps(amounts[is_large]), in_steps(amounts[~is_large])
    if large is None or small is None:
        return None
    ratio = large[1] / small[1]
    largest = int(large[0].max()) * ratio.numerator
    if largest > 10**MOST_ORDERS:
        return None
    whole: NDArray[Any] = np.empty(len(amounts), _whole_type(largest))
    whole[is_large] = large[0].astype(whole.dtype) * ratio.numerator
    whole[~is_large] = small[0].astype(whole.dtype) * ratio.denominator
    return whole, small[1] / ratio.denominator


def _whole_type(largest: int) -> type:
    return np.int64 if largest < 2**60 else object


def _decimals(amounts: Floats) -> int | None:
    """The most decimals that an amount is written with, or None if one has no fixed decimals."""
    most = 0
    for amount in amounts:
        _, digits, exponent = Decimal(repr(float(amount))).normalize().as_tuple()
        most = max(most, -int(exponent))
        if -int(exponent) > MOST_DECIMALS and len(digits) > MOST_DIGITS:
            return None
    return most


def _reduced(whole: NDArray[Any], decimals: int) -> tuple[NDArray[Any], Fraction]:
    divisor = int(np.gcd.reduce(whole))
    return whole // divisor, Fraction(divisor, 10**decimals)


def solver_scale(costs: Floats, step: float) -> float:
    """A factor for the objective that keeps solvers' absolute tolerances out of the answer."""
    largest = np.abs(costs).max(initial=0)
    if step and largest <= TRUSTED_STEPS * step:
        # SCIP prunes a whole objective with a slack of 1e-4, less than a long sum's rounding error.
        return 1 / step if largest <= 1e8 * step else 1 / (64 * step)
    sizes = np.abs(costs[costs != 0])
    if len(sizes) == 0:
        return 1.0
    # Optima are made of the cheap columns, however few, but no cost may near a solver's infinity.
    logs = np.log10(sizes)
    typical, dearest = np.quantile(logs, 0.1, method="lower"), logs.max()
    cheapest = logs[logs > dearest - 15].min()
    wanted = min(3 - typical, 10 - dearest)
    return power_of_two(max(wanted, -2 - cheapest))


def power_of_two(digits: float) -> float:
    """The power of two next to 10**digits. Scaling by it loses no digit."""
    return float(2.0 ** np.round(min(digits, 300) * np.log2(10)))
