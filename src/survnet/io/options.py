"""The user's options for reading a file."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from survnet.errors import InputError
from survnet.io.state import ReadState
from survnet.io.tables.headings import KM_PER_UNIT, ROLES

CHOICES: dict[str, tuple[object, ...]] = {
    "coordinates": ("degrees", "plane"),
    "length_unit": ("km", "m", "mi", "ft"),
    "repeated_rows": ("once", "ducts"),
    "matrix_zero": ("free", "no-link"),
    "requirement": (0, 1, 2),
}


@dataclass(frozen=True)
class Dialect:
    """The encoding and the decimal mark of a text file."""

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
class ReadContext(Dialect):
    """The options of `read_graph`, together with the state of reading one network.

    Attributes:
        needs_costs: Whether the problem has costs. If not, none are read or filled in.
        state: What the readers have found. It is mutable, so each network needs a new context.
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
    needs_costs: bool = True
    state: ReadState = field(default_factory=ReadState)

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
    def km_per_unit(self) -> float | None:
        """The size of `--length-unit` in km, if the option was given."""
        return KM_PER_UNIT.get(self.length_unit or "")

    @property
    def km_per_plane_unit(self) -> float | None:
        """The size in km of a unit of plane x and y, if the file or the user gives it.

        Eastings are in metres by default. `--length-unit` applies to them only if the file has no
        lengths, to which the option would refer.
        """
        state = self.state
        if state.has_eastings and not state.km_per_plane_unit:
            return (None if "length" in state.sources else self.km_per_unit) or 0.001
        return state.km_per_plane_unit or self.km_per_unit

    def specifies(self, role: str) -> bool:
        """Whether an option says which column has the role, or that none has."""
        return (
            role in self.columns
            or (role == "cost" and bool(self.columns.get("cost_per_km")))
            or (role == "requirement" and self.requirement is not None)
        )

    def require_all_found(self) -> None:
        """Refuse a sheet, heading or status that no file has, as it is probably a typing error."""
        state = self.state
        for name in self.sheets:
            if name not in state.sheets_found:
                there = ", ".join(map(repr, dict.fromkeys(state.sheets_seen))) or "none"
                raise InputError(f"there is no filled sheet {name!r}; the sheets are: {there}")
        for role, heading in self.columns.items():
            if heading and role not in state.columns_found:
                raise InputError(f"there is no column {heading!r} for {role}")
        if self.existing_values and not state.status_found:
            value = self.existing_values[0]
            raise InputError(
                f"no link has the status {value!r}; name its column with --column existing=HEADING"
            )
