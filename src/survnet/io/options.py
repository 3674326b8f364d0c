"""What the user says about a file, where the file itself cannot."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from survnet.errors import InputError
from survnet.io.account import Account
from survnet.io.tables.headings import KM_IN, ROLES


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
        account: What the readers found. So one `Reading` serves one network.
    """

    sheets: Sequence[str] = ()
    columns: Mapping[str, str] = field(default_factory=dict)
    existing_values: Sequence[str] = ()
    coordinates: str | None = None
    cost_per_km: float | None = None
    undirected: bool = False
    length_unit: str | None = None
    parallel: bool = True
    priced: bool = True
    account: Account = field(default_factory=Account)

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.coordinates not in (None, "degrees", "plane"):
            raise InputError(f"coordinates are degrees or plane, not {self.coordinates!r}")
        if self.length_unit not in (None, *KM_IN):
            raise InputError(f"the unit of length is km, m, mi or ft, not {self.length_unit!r}")
        for role in self.columns:
            if role not in ROLES:
                raise InputError(f"no column has the role {role!r}; choose from {', '.join(ROLES)}")
        rate = self.cost_per_km
        if rate is not None and not (isinstance(rate, int | float) and 0 < rate < math.inf):
            raise InputError(f"the cost per km must be a positive number, not {rate!r}")

    def require_all_found(self) -> None:
        """An option that met nothing in the files is a slip, and must not pass for a choice."""
        account = self.account
        for name in self.sheets:
            if name not in account.sheets_found:
                there = ", ".join(map(repr, dict.fromkeys(account.sheets_seen))) or "none"
                raise InputError(f"there is no filled sheet {name!r}; the sheets are: {there}")
        for role, heading in self.columns.items():
            if heading and role not in account.columns_found:
                raise InputError(f"there is no column {heading!r} for {role}")
        for value in self.existing_values if not account.status_found else ():
            raise InputError(
                f"no link has the status {value!r}; name its column with --column existing=HEADING"
            )
