"""Parsing cells as numbers, with any decimal mark, thousands separator or currency sign."""

import re
from collections.abc import Callable, Iterable
from functools import cache
from typing import Any

from survnet.errors import InputError, excerpt
from survnet.io.numbers import parse_amount, parse_number
from survnet.io.tables.columns import END_AXES, MappedTable
from survnet.io.tables.headings import km_per_unit
from survnet.io.xlsx.special_cells import require_usable

NUMERIC = (
    *("cost", "cost_per_km", "length", "access_cost", "x", "y", "latitude", "longitude"),
    *("requirement", "prize", "hub_cost", *END_AXES),
)
BLANKS = frozenset(("", "-", "--", "–", "—", "n/a", "N/A", "n.a."))
MARKS = {"point": ".", "comma": ","}
CURRENCY = "$€£¥"
SIGNS = {"EUR": "€", "USD": "$", "GBP": "£", "CHF": "CHF"}
CURRENCY_CODE = re.compile(r"^(EUR|USD|GBP|CHF) ?| ?(EUR|USD|GBP|CHF)$")
PLAIN = re.compile(r"-?[0-9]+\.[0-9]+")  # most cells, which need no further look
SHORT_NUMBERS = re.compile(r"(?:(?:-?[0-9]{1,15}+(?:\.[0-9]++)?+)?+\n)*+")  # each up to MAX_NUMBER
ANGLE_SIGN = re.compile(r"[°º:]|^[NSEW]\s*[0-9]|[NSEW]$", re.IGNORECASE)
_PART = r"([0-9]+(?:\.[0-9]+)?)"
_MARK = r"""[°º:'’′"”″\s]"""
ANGLE = re.compile(
    rf"([NSEW]?)\s*(-?){_PART}(?:{_MARK}+{_PART})?(?:{_MARK}+{_PART})?{_MARK}*([NSEW]?)"
)
FRACTION_OR_THOUSANDS = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")  # such as 1.234


def is_blank(cell: str) -> bool:
    """Whether a cell is empty, or holds a placeholder such as a dash or `n/a`."""
    return not cell[-1:].isdigit() and _without_currency(cell) in BLANKS


def read_column(mapped: MappedTable, field: str, parse: Callable[[Any, str], Any]) -> list[Any]:
    """Parse each cell. In a column of plain text, equal cells are parsed once."""
    cells = mapped.columns[field]
    is_text = set(map(type, cells)) == {str}
    distinct = list(dict.fromkeys(cells)) if is_text else cells
    values: list[Any] = []
    try:
        for cell in distinct:
            require_usable(cell, field)
            values.append(parse(cell, field))
    except InputError as error:
        row = cells.index(cell) if is_text else len(values)
        raise InputError(f"{mapped.location(row)}: {error}") from None
    if len(distinct) == len(cells):
        return values
    return list(map(dict(zip(distinct, values, strict=True)).__getitem__, cells))


def read_numbers(
    mapped: MappedTable, field: str, parse: Callable[[str, str], float] = parse_number
) -> list[float | None]:
    """Parse a column, with None for blanks. Infer its decimal mark from it, else from the table."""
    everything = (cell for name in NUMERIC for cell in mapped.columns.get(name, ()))
    is_typed = mapped.table.from_attributes and not mapped.table.is_layer
    given = mapped.decimal or ("point" if is_typed else None)
    mark = MARKS.get(given or "") or _infer_mark(mapped.columns[field])
    cells = mapped.columns[field]
    is_signed = parse is parse_number
    if (is_signed or parse is parse_amount) and _are_short_numbers(cells, mark, is_signed):
        return [float(cell) if "." in cell else int(cell) if cell else None for cell in cells]
    mark_of_table = cache(lambda: _infer_mark(everything))
    in_km = field == "length" and km_per_unit(mapped.heading(field)) in (None, 1)
    may_be_grouped = cache(lambda: _may_be_grouped(mapped.columns[field]))
    currencies = set[str]()

    def read(cell: Any, name: str) -> float | None:
        if not isinstance(cell, str):
            return parse(repr(cell), name)
        require_usable(cell, name, as_number=True)
        if cell.isascii() and cell.isdigit():
            return parse(cell, name)
        if mark == "." and PLAIN.fullmatch(cell):
            return parse(cell, name)
        if is_blank(cell) or (cell == "nan" and mapped.table.from_attributes):
            return None
        text = _without_currency(cell.removesuffix("km") if in_km else cell)
        currencies.update(sign for sign in CURRENCY if sign in cell)
        currencies.update(SIGNS[code[0].strip()] for code in CURRENCY_CODE.finditer(cell))
        if len(currencies) > 1:
            raise InputError(f"{name} is {excerpt(cell)!r}, but others are in another currency")
        chosen = mark or mark_of_table()
        if not chosen and FRACTION_OR_THOUSANDS.fullmatch(text):
            chosen = text[-4]
            # No coordinate in degrees reaches a thousand.
            is_usual = chosen == MARKS.get(mapped.table.usual or "") and not may_be_grouped()
            if not is_usual and name not in ("latitude", "longitude"):
                raise InputError(
                    f"{name} is {cell!r}, which may be a fraction or thousands; give --decimal "
                    "point or --decimal comma"
                )
        return parse(_normalized(text, chosen or ".", name), name)

    return read_column(mapped, field, read)


def read_degrees(mapped: MappedTable, field: str) -> list[float | None]:
    """Decimal degrees, or degrees, minutes and seconds with a hemisphere, as in 58°12'30"N."""
    cells = mapped.columns[field]
    if _are_short_numbers(cells, ".", is_signed=True) or not any(
        isinstance(cell, str) and ANGLE_SIGN.search(cell) for cell in set(cells)
    ):
        return read_numbers(mapped, field)
    return read_column(mapped, field, _angle)


def _are_short_numbers(cells: list[Any], mark: str | None, is_signed: bool) -> bool:
    """Whether each cell is empty, or a number that Python's own parsers read rightly."""
    if set(map(type, cells)) != {str}:
        return False
    text = "\n".join(cells) + "\n"
    is_unambiguous = text.count("\n") == len(cells) and (mark == "." or "." not in text)
    return is_unambiguous and (is_signed or "-" not in text) and bool(SHORT_NUMBERS.fullmatch(text))


def _angle(cell: Any, name: str) -> float | None:
    if is_blank(text := str(cell)):
        return None
    match = ANGLE.fullmatch(text.upper().replace(",", ".").replace("−", "-"))
    before, sign, *parts, after = match.groups("") if match else ("?", "", "")
    hemispheres = "NS" if name == "latitude" or name.endswith("y") else "EW"
    numbers = [float(part) for part in parts if part]
    hemisphere = before + after
    if hemisphere not in ("", *hemispheres) or (sign and hemisphere) or max([0, *numbers[1:]]) > 60:
        raise InputError(f"{name} is {excerpt(text)!r}, not an angle such as 58°12'30\"N")
    size = sum(number / 60**k for k, number in enumerate(numbers))
    return -size if sign or hemisphere in ("S", "W") else size


def _may_be_grouped(cells: Iterable[Any]) -> bool:
    """Whether a column such as 1.200, 900, 1.100 could be integers with thousands separators.

    A program that writes three decimals gives them to every number, and some do not end in zero.
    """
    texts = {_without_currency(str(cell)) for cell in cells}
    integers = {int(text) for text in texts if text.isdecimal()} - {0}
    ends_in_zero = [text.endswith("0") for text in filter(FRACTION_OR_THOUSANDS.fullmatch, texts)]
    if integers:
        return max(integers) < 1000 and (max(integers) >= 100 or any(ends_in_zero))
    return all(ends_in_zero)


def _without_currency(cell: str) -> str:
    cell = CURRENCY_CODE.sub("", cell) or cell
    return cell.strip(f"{CURRENCY} \xa0").replace("−", "-") or cell


def _infer_mark(cells: Iterable[Any]) -> str | None:
    """The decimal mark of the first number that can be read only one way."""
    for cell in cells:
        if (
            isinstance(cell, str)
            and not cell.isdigit()
            and not FRACTION_OR_THOUSANDS.fullmatch(text := _without_currency(cell))
        ):
            for mark in MARKS.values():
                if ("." in text or "," in text) and _number_pattern(mark).fullmatch(text):
                    return mark
    return None


@cache
def _number_pattern(mark: str) -> re.Pattern[str]:
    group = "[ \xa0\u202f'’" + ("," if mark == "." else ".") + "]"
    integers = rf"([1-9][0-9]{{0,2}}({group}[0-9]{{3}})+|[0-9]*)"
    return re.compile(rf"[+-]?{integers}([{mark}][0-9]*)?([eE][+-]?[0-9]+)?")


def _normalized(text: str, mark: str, name: str) -> str:
    if _number_pattern(mark).fullmatch(text):
        return re.sub(rf"[^0-9eE+\-{mark}]", "", text).replace(",", ".")
    if any(_number_pattern(other).fullmatch(text) for other in MARKS.values()):
        raise InputError(f"{name} is {excerpt(text)!r}, but the decimal mark here is {mark!r}")
    return text
