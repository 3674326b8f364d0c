"""What the user says about a file, where the file itself cannot."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from survnet.errors import InputError
from survnet.io.account import Account
from survnet.io.tables.headings import KM_IN, ROLES

CHOICES: dict[str, tuple[object, ...]] = {
    "coordinates": ("degrees", "plane"),
    "length_unit": ("km", "m", "mi", "ft"),
    "repeated_rows": ("once", "ducts"),
    "matrix_zero": ("free", "no-link"),
    "requirement": (0, 1, 2),
}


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
    repeated_rows: str | None = None
    matrix_zero: str | None = None
    requirement: int | None = None
    snap: float | None = None
    priced: bool = True
    account: Account = field(default_factory=Account)

    def __post_init__(self) -> None:
        super().__post_init__()
        for name, choices in CHOICES.items():
            if (value := getattr(self, name)) is not None and value not in choices:
                listed = f"{', '.join(map(str, choices[:-1]))} or {choices[-1]}"
                raise InputError(f"--{name.replace('_', '-')} is {listed}, not {value!r}")
        if self.snap is not None and not (isinstance(self.snap, int | float) and self.snap >= 0):
            raise InputError(f"--snap must be 0 or more metres, not {self.snap!r}")
        for role in self.columns:
            if role not in ROLES:
                raise InputError(f"no column has the role {role!r}; choose from {', '.join(ROLES)}")
        rate = self.cost_per_km
        if rate is not None and not (isinstance(rate, int | float) and 0 < rate < math.inf):
            raise InputError(f"the cost per km must be a positive number, not {rate!r}")

    @property
    def km_in_unit(self) -> float | None:
        """The km in the user's unit of length."""
        return KM_IN.get(self.length_unit or "")

    @property
    def km_in_plane(self) -> float | None:
        """The km in a unit of plane x and y, if the file or the user says.

        Eastings are metres, unless the user names a unit that is not meant for the lengths.
        """
        account = self.account
        if account.has_eastings and not account.km_in_plane:
            return (None if "length" in account.sources else self.km_in_unit) or 0.001
        return account.km_in_plane or self.km_in_unit

    def settles(self, role: str) -> bool:
        """Whether the user has said which column plays the role, or that none does."""
        return (
            role in self.columns
            or (role == "cost" and bool(self.columns.get("cost_per_km")))
            or (role == "requirement" and self.requirement is not None)
        )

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
