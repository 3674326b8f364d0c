"""What the user says about a file, where the file itself cannot."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from survnet.errors import InputError


@dataclass(frozen=True)
class Dialect:
    """How a table is spelt."""

    encoding: str | None = None
    decimal: str | None = None

    def __post_init__(self) -> None:
        if self.decimal not in (None, "point", "comma"):
            raise InputError(f"the decimal mark is point or comma, not {self.decimal!r}")
        try:
            "a".encode(self.encoding or "utf-8")
        except LookupError:
            raise InputError(f"unknown encoding {self.encoding!r}; try cp1250 or cp1251") from None


@dataclass(frozen=True)
class Reading(Dialect):
    """The options of `read_graph`, and what the caller needs.

    Attributes:
        parallel: Keep parallel links. The graph is a `MultiGraph` if there are any.
        priced: Whether costs and distances matter. If not, none is asked for or made up.
    """

    sheets: Sequence[str] = ()
    columns: Mapping[str, str] = field(default_factory=dict)
    coordinates: str | None = None
    cost_per_km: float | None = None
    parallel: bool = False
    priced: bool = True

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.coordinates not in (None, "degrees", "plane"):
            raise InputError(f"coordinates are degrees or plane, not {self.coordinates!r}")
        rate = self.cost_per_km
        if rate is not None and not (isinstance(rate, int | float) and 0 < rate < math.inf):
            raise InputError(f"the cost per km must be a positive number, not {rate!r}")
