"""Which formulas are computed, and which cells each of them reads.

Only what is listed here reaches the engine. A formula whose value hangs on the day, the locale,
another file or Excel's version is refused, since a wrong cost is worse than none.
"""

import re
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from openpyxl.formula.tokenizer import Token, Tokenizer, TokenizerError
from openpyxl.utils import get_column_letter, range_boundaries

from survnet.runtime.files import excerpt

# INT and MOD are left out: their result jumps with the last bit of their argument.
ON_VALUES = frozenset(
    re.findall(
        r"\w+",
        """
        ABS SQRT POWER EXP LN LOG10 ROUND ROUNDUP ROUNDDOWN TRUNC CEILING FLOOR MROUND
        PI RADIANS DEGREES SIN COS TAN ASIN ACOS ATAN ATAN2
        IF IFS IFERROR IFNA NOT TRUE FALSE NA ISBLANK ISNUMBER
        CONCATENATE LEFT RIGHT MID TRIM UPPER LOWER
        """,
    )
)
EVERY_ARGUMENT = range(255)
# The arguments, from 0, that may be a range of cells.
ON_RANGES = {
    **dict.fromkeys(("SUM", "PRODUCT", "MIN", "MAX", "AVERAGE", "AND", "OR"), EVERY_ARGUMENT),
    **dict.fromkeys(("SUMPRODUCT", "CONCAT"), EVERY_ARGUMENT),
    **dict.fromkeys(("VLOOKUP", "HLOOKUP", "MATCH"), (1,)),
    "XLOOKUP": (1, 2),
    "INDEX": (0,),
    "SUMIF": (0, 2),
}
REFERENCE = re.compile(
    r"(?:(?P<sheet>'.+'|[^'!:]+)!)?"
    r"(?P<cells>\$?[A-Z]{1,3}\$?\d+(:\$?[A-Z]{1,3}\$?\d+)?|\$?[A-Z]{1,3}:\$?[A-Z]{1,3}|\$?\d+:\$?\d+)",
    re.IGNORECASE,
)
LAST_ROW, LAST_COLUMN = 2**20, 2**14  # Excel's own limits
MOST_TOKENS = 500  # the engine parses by recursion


class UncomputableError(Exception):
    """The message completes `it ...`."""


class Area(NamedTuple):
    sheet: int
    rows: range
    columns: range


def vetted(
    formula: str | None,
    sheet: int,
    sheets: Mapping[str, int],
    names: Mapping[str, str],
    extents: Sequence[int],
) -> tuple[str, list[Area]]:
    """The formula as the engine takes it, and the cells that it reads.

    Args:
        sheet: The number of the formula's own sheet.
        sheets, names: The sheets' numbers and the names' meanings, by their case-folded names.
        extents: The last filled row of each sheet.
    """
    if formula is None:
        raise UncomputableError("is an array formula")
    areas = []
    calls: list[tuple[str, int]] = []  # the open functions, each with the argument that is read
    tokens = _tokens(formula)
    for k, token in enumerate(tokens):
        if token.type == Token.ARRAY:
            raise UncomputableError("holds an array")
        if token.subtype == Token.OPEN:
            calls.append((_function(token) if token.type == Token.FUNC else "", 0))
        elif token.subtype == Token.CLOSE and calls:
            calls.pop()
        elif token.subtype == Token.ARG and calls:
            calls[-1] = (calls[-1][0], calls[-1][1] + 1)
        elif token.subtype == Token.RANGE:
            token.value = _spelt_out(token.value, names)
            if not re.fullmatch(r"(?i)\([-\d.E+]+\)|TRUE|FALSE", token.value):
                area = _area(token.value, sheet, sheets)
                if len(area.rows) * len(area.columns) > 1 and not _takes_range(calls, tokens, k):
                    raise UncomputableError(f"uses the range {excerpt(token.value)} as one value")
                areas.append(_trimmed(area, extents[area.sheet]))
                token.value = _reference(areas[-1])
    return "=" + "".join(token.value for token in tokens), areas


def engine_name(sheet: int) -> str:
    """Programs write names of sheets that the engine would refuse, such as very long ones."""
    return f"Sheet{sheet + 1}"


def _tokens(formula: str) -> list[Any]:
    try:
        tokens = Tokenizer(formula).items
    except (TokenizerError, IndexError):
        raise UncomputableError("is not well formed") from None
    if len(tokens) > MOST_TOKENS:
        raise UncomputableError("is too long")
    kept = [token for token in tokens if token.type != Token.WSPACE]
    # A space between two ranges is their intersection.
    if not kept or any(a.type == b.type == Token.OPERAND for a, b in pairwise(kept)):
        raise UncomputableError("is not well formed")
    return kept


def _function(token: Any) -> str:
    name: str = token.value[:-1].upper().removeprefix("_XLFN.")
    if name not in ON_VALUES and name not in ON_RANGES:
        raise UncomputableError(f"uses {excerpt(name)}")
    return name


def _spelt_out(operand: str, names: Mapping[str, str]) -> str:
    meaning = names.get(operand.casefold())
    if meaning is None:
        return operand
    if re.fullmatch(r"-?[\d.]+(E[-+]?\d+)?", meaning):
        return f"({meaning})"
    # Without its dollar signs, a name's reference moves with the cell that uses it.
    if re.fullmatch(r".+!(:?\$([A-Z]+|\d+))+", meaning):
        return meaning
    raise UncomputableError(f"uses the name {excerpt(operand)}, which is no number or fixed range")


def _area(reference: str, own_sheet: int, sheets: Mapping[str, int]) -> Area:
    match = REFERENCE.fullmatch(reference)
    sheet = own_sheet if match else None
    if match and match["sheet"]:
        name = re.sub("^'|'$", "", match["sheet"]).replace("''", "'")
        sheet = sheets.get(name.casefold())
    if match is None or sheet is None:
        raise UncomputableError(f"refers to {excerpt(reference)}, not to cells of this workbook")
    left, top, right, bottom = range_boundaries(match["cells"])
    if 0 in (top, bottom) or max(top or 1, bottom or 1) > LAST_ROW or (right or 1) > LAST_COLUMN:
        raise UncomputableError(f"refers to {excerpt(reference)}, which is beyond the sheet")
    top, bottom = sorted((top or 1, bottom or LAST_ROW))
    left, right = sorted((left or 1, right or LAST_COLUMN))
    return Area(sheet, range(top, bottom + 1), range(left, right + 1))


def _trimmed(area: Area, extent: int) -> Area:
    """The engine would walk the million blanks of `A:A`. Ranges of one height keep one height."""
    return area._replace(rows=area.rows[: extent + 1])


def _reference(area: Area) -> str:
    first, last = (f"{get_column_letter(area.columns[k])}{area.rows[k]}" for k in (0, -1))
    return f"{engine_name(area.sheet)}!{first}" + (f":{last}" if last != first else "")


def _takes_range(calls: list[tuple[str, int]], tokens: list[Any], k: int) -> bool:
    """Elsewhere, one version of Excel picks a cell of the range, and another makes an array."""
    functions = [name for name, _ in calls if name]
    if functions[-1:] == ["SUMPRODUCT"]:
        return True
    if not calls or k + 1 == len(tokens):
        return False
    function, argument = calls[-1]
    before, after = tokens[k - 1].subtype, tokens[k + 1].subtype
    is_whole_argument = before in (Token.OPEN, Token.ARG) and after in (Token.CLOSE, Token.ARG)
    return is_whole_argument and argument in ON_RANGES.get(function, ())
