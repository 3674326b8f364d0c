"""Error values, unevaluated formulas and dates. Each is refused only if its column is used."""

from typing import Any, Self

from survnet.errors import InputError, excerpt

ERROR_VALUES = frozenset(
    ("#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#CALC!")
)


class BadCell(str):
    """An error value, or a formula with no value. `message` names the cell and the cause."""

    message: str

    def __new__(cls, text: str, message: str = "") -> Self:
        cell = super().__new__(cls, text)
        cell.message = message
        return cell


class DateText(str):
    """A date or a time as it is shown. It may be a name, but `01.05` is not the number 1.05."""


def require_usable(cell: Any, field: str, as_number: bool = False) -> None:
    if isinstance(cell, BadCell):
        raise InputError(f"{field} is {excerpt(str(cell))}: {cell.message}")
    if cell in ERROR_VALUES:  # pasted as text, or saved as CSV
        raise InputError(f"{field} is {cell}, a spreadsheet's error value; correct the cell")
    if as_number and isinstance(cell, DateText):
        raise InputError(
            f"{field} is the date or time {excerpt(str(cell))!r}; format the cell as a number, "
            "and type it again"
        )
