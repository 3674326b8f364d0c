"""A constant in the objective. The methods never see it."""

import math
from dataclasses import dataclass, replace
from fractions import Fraction

from survnet.mip.restating import Restatement


@dataclass(frozen=True)
class OffsetRestatement(Restatement):
    """The way back to the user's amounts, which then adds the `offset`."""

    offset: Fraction = Fraction(0)

    def exactly(self, value: float) -> Fraction:
        return super().exactly(value) + self.offset

    def stated(self, value: float) -> float:
        return float(self.exactly(value)) if math.isfinite(value) else value


def with_offset(restatement: Restatement, offset: Fraction) -> Restatement:
    """The same restatement with this offset, in place of any that it has."""
    if isinstance(restatement, OffsetRestatement):
        return replace(restatement, offset=offset)
    return OffsetRestatement(**vars(restatement), offset=offset) if offset else restatement
