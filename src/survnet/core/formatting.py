"""Costs as people read them: with the decimals of the input, or a few if they were computed."""

import math
from decimal import ROUND_FLOOR, ROUND_HALF_EVEN, Decimal, localcontext
from itertools import islice
from numbers import Integral, Real

import networkx as nx

from survnet.core.checking import DIGITS_OF_ANY_SUM

SURE_DIGITS = 15  # of a double; those after them are noise, as in 0.1 + 0.2
MAX_TYPED_DIGITS = 12  # a number with more was computed, as a distance is
MIN_DECIMALS = 2  # cents, or tens of metres
MIN_DIGITS = 3  # so that amounts in a large unit do not all read 0.00
SAMPLE_SIZE = 2000  # links and nodes. A later amount with more decimals is still printed in full.
AMOUNTS = ("cost", "access_cost", "hub_cost", "prize")


def input_decimals(graph: nx.Graph) -> int:
    """The most decimals that a typed cost or prize has; 0 if any was computed."""
    links = (data for *_, data in islice(graph.edges(data=True), SAMPLE_SIZE))
    nodes = (data for _, data in islice(graph.nodes(data=True), SAMPLE_SIZE))
    values = (data.get(name) for data in (*links, *nodes) for name in AMOUNTS)
    fractional = {
        float(value)
        for value in values
        if isinstance(value, Real) and not isinstance(value, Integral) and math.isfinite(value)
    }
    decimals = [_typed_decimals(amount) for amount in fractional]
    return 0 if None in decimals else max(filter(None, decimals), default=0)


def amount_text(amount: float, decimals: int = 0) -> str:
    """With at least the input's `decimals`. Only a computed amount is rounded.

    >>> amount_text(1234.5, 2), amount_text(0.1 + 0.2), amount_text(462.1066063417312)
    ('1,234.50', '0.3', '462.11')
    """
    return _text(amount, shown_decimals(amount, decimals), ROUND_HALF_EVEN)


def total_text(total: float, decimals: int = 0) -> str:
    """As `amount_text`, but a count, or a sum of integer costs, gets no decimals."""
    return amount_text(total, 0 if isinstance(total, Integral) else decimals)


def lost_prizes_text(total: float, decimals: int = 0) -> str:
    """The clause that gives a prize-collecting objective in its published form."""
    return f"cost plus prizes left out {total_text(total, decimals)}"


def bound_text(bound: float, decimals: int = 0) -> str:
    """A lower bound, rounded down so that it still holds.

    >>> bound_text(709.9999999), bound_text(710.0), bound_text(-0.12341, 4)
    ('709.99', '710', '-0.1235')
    """
    few = min(_decimals(_written(bound)), _min_decimals(bound))
    return _text(bound, max(decimals, few), ROUND_FLOOR)


def gap_text(gap: float) -> str:
    """A relative gap in percent, with as many decimals as it takes to show that it is open.

    >>> gap_text(0.1234), gap_text(0.0000123), gap_text(0.0)
    ('12.34%', '0.001%', '0.00%')
    """
    first_digit = -_written(100 * gap).adjusted() if gap else 0
    return f"{gap:.{max(MIN_DECIMALS, first_digit)}%}"


def shown_decimals(amount: float, decimals: int = 0) -> int:
    typed = _typed_decimals(amount)
    if typed is None:
        typed = min(_decimals(_written(amount)), _min_decimals(amount))
    return max(decimals, typed)


def _typed_decimals(amount: float) -> int | None:
    """None if the amount has more digits than anyone types."""
    if abs(amount) >= 10 ** (MAX_TYPED_DIGITS - MIN_DECIMALS):
        return 0 if amount == int(amount) else None  # its cents are significant
    sure = Decimal(f"{float(amount):.{SURE_DIGITS}g}")
    return _decimals(sure) if len(sure.as_tuple().digits) <= MAX_TYPED_DIGITS else None


def _min_decimals(amount: float) -> int:
    return max(MIN_DECIMALS, MIN_DIGITS - 1 - _written(amount).adjusted())


def _written(amount: float) -> Decimal:
    return Decimal(int(amount)) if isinstance(amount, Integral) else Decimal(repr(float(amount)))


def _decimals(number: Decimal) -> int:
    return max(0, -int(number.normalize().as_tuple().exponent))


def _text(amount: float, decimals: int, rounding: str) -> str:
    with localcontext(prec=DIGITS_OF_ANY_SUM):
        rounded = _written(amount).quantize(Decimal(1).scaleb(-decimals), rounding) + 0  # no -0
    is_tiny = rounded and rounded.adjusted() < -SURE_DIGITS
    return f"{rounded:g}" if is_tiny else f"{rounded:,f}"
