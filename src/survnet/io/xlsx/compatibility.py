"""Checking that a formula's values are ones on which IronCalc is known to agree with Excel.

The two differ where a value must be converted or matched loosely, which Excel does by locale and by
rules of its own. So each argument must be of the type that its function takes, and each look-up
must have one unambiguous answer.
"""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import pairwise
from typing import Any, NoReturn

from survnet.errors import excerpt
from survnet.io.xlsx.formula_syntax import COMPARISONS, Area, Call, Node, UncomputableError
from survnet.io.xlsx.signatures import (
    CACHED_RANGES,
    MATCH_MODES,
    SIGNATURES,
    is_approximate,
    keys_of,
    kinds_of,
)
from survnet.io.xlsx.special_cells import BadCell
from survnet.io.xlsx.stored_cells import StoredBook

NUMERIC = {name for name, kinds in SIGNATURES.items() if kinds[:1] in ("n", "N")}
LIMITED = ("^", "POWER", "MROUND")  # which agree on some numbers only
WHOLE_OR_NO_NUMBER = re.compile(r"-?[0-9]{1,15}|\D*")
MAY_BE_NUMBER = re.compile(r"\W*\d")
SORTS_AS_ASCII = re.compile(r"[A-Za-z0-9 ]*")
PLAIN_KEY = re.compile(r"[^*?~]{0,255}")
# A name that is no date and no logical value, or a comparison with a whole number.
PLAIN_CRITERION = re.compile(r"(?i)(?!(true|false|nan|inf|infinity)$)[^\W\d]\D*\d*\D*|[<>]=?-?\d+")
# What a collation may expand or ignore.
FOLDED = str.maketrans({"æ": "ae", "œ": "oe", "þ": "th", **dict.fromkeys("\xad\u200b\u200d\ufeff")})
MAX_RESIDUE = 1e-8  # what rounding leaves of the difference of equal amounts, up to ten million


def inner_calls(node: Node) -> Iterator[Call]:
    """The parts of a formula whose values `CompatibilityCheck.check` needs."""
    if isinstance(node, Call):
        for argument in node.arguments:
            if isinstance(argument, Call):
                if not _is_arithmetic(node, argument):
                    yield argument
                yield from inner_calls(argument)


def _is_arithmetic(call: Call, argument: Node) -> bool:
    """Whether the argument is numeric, and the function is safe for every number."""
    is_number = isinstance(argument, Call) and argument.name in NUMERIC
    return is_number and call.name in NUMERIC and call.name not in LIMITED


class CompatibilityCheck:
    """Checks the formulas of a workbook, once their values are in its cells.

    Args:
        value_of: The value of one of a formula's `inner_calls`. A blank is None.
    """

    def __init__(self, book: StoredBook, value_of: Callable[[Call], Any]) -> None:
        self.book, self.value_of = book, value_of
        self._matches = lru_cache(CACHED_RANGES)(self._loose_matches)
        self._key_kind = lru_cache(CACHED_RANGES)(self._kind_of_ascending_keys)

    def check(self, formula: Node, result: Any) -> None:
        is_sum = isinstance(formula, Call) and formula.name in ("+", "-", "SUM")
        if is_sum and _kind(result) == "number" and 0 < abs(result) < MAX_RESIDUE:
            raise UncomputableError(f"gives {result:.1e}, which Excel may round to 0")
        if isinstance(formula, Call):
            self._check_call(formula)

    def _values(self, area: Area) -> Iterator[Any]:
        return map(self.book.sheets[area.sheet].values.get, area.positions())

    def _check_call(self, call: Call) -> None:
        values: list[Any] = []
        kinds = kinds_of(call.name, len(call.arguments))
        for k, (argument, kind) in enumerate(zip(call.arguments, kinds, strict=True)):
            if isinstance(argument, Call):
                # The branch that is not taken often reads what the condition guards against.
                if call.name != "IF" or k != (2 if k and values[0] else 1):
                    self._check_call(argument)
                given = [1.0 if _is_arithmetic(call, argument) else self.value_of(argument)]
            elif isinstance(argument, Area):
                given = [] if kind in "NR" else list(self._values(argument))
            else:
                given = [argument]
            for value in given:
                if not _is_of_kind(value, kind):
                    _refuse(call, value, "which Excel converts by rules of its own")
            values.append(given[0] if given else argument)
        if call.name in MATCH_MODES:
            self._check_lookup(call, values[0])
        elif call.name == "SUMIF":
            self._check_criterion(call, *values[:2])
        elif call.name in COMPARISONS:
            _check_comparison(call, *values)
        elif not _is_in_domain(call.name, values):
            given = [each for each in values if not isinstance(each, Area)]
            raise UncomputableError(
                f"gives {call.name} {' and '.join(map(_described, given))}, where programs differ"
            )

    def _check_lookup(self, call: Call, key: Any) -> None:
        keys = keys_of(call)
        if is_approximate(call) and _kind(key) not in (self._key_kind(keys), "error"):
            _refuse(call, key, "but its keys are of another kind")
        if isinstance(key, str) and is_approximate(call):
            _in_order(key)
        self._check_matches(call, key, self._matches(keys).get(_loosely(key), [])[:1])

    def _check_criterion(self, call: Call, area: Area, criterion: Any) -> None:
        is_name = _kind(criterion) == "text" and PLAIN_CRITERION.fullmatch(criterion)
        if not is_name and _kind(criterion) != "number":
            _refuse(call, criterion, "which is not a number, plain name or comparison")
        matches = self._matches(area).get(_loosely(criterion), [])
        self._check_matches(call, criterion, [each for each in matches if each is not None])
        if _kind(criterion) == "number" and (text := self._matches(area).get(MAY_BE_NUMBER)):
            _refuse(call, text[0], "which Excel converts by rules of its own")

    def _check_matches(self, call: Call, key: Any, matches: list[Any]) -> None:
        if _kind(key) == "text" and not PLAIN_KEY.fullmatch(key):
            _refuse(call, key, "which is a pattern, or too long")
        for match in matches:
            if key is None or _strictly(match) != _strictly(key):
                _refuse(call, key, f"which may or may not match {_described(match)}")

    def _loose_matches(self, area: Area) -> dict[Any, list[Any]]:
        """The distinct values of a range, in order, grouped by what they might be matched with."""
        matches = defaultdict(list)
        for value in {_strictly(each): each for each in self._values(area)}.values():
            matches[_loosely(value)].append(value)
            if isinstance(value, str) and MAY_BE_NUMBER.match(value):
                matches[MAY_BE_NUMBER].append(value)
        return matches

    def _kind_of_ascending_keys(self, area: Area) -> str:
        keys = list(self._values(area))
        kinds = set(map(_kind, keys))
        if kinds not in ({"number"}, {"text"}) or any(
            low >= high for low, high in pairwise(map(_in_order, keys))
        ):
            raise UncomputableError(
                "searches approximately among keys that are not in ascending order, or that have "
                "gaps or repeats"
            )
        return kinds.pop()


def _kind(value: Any) -> str:
    kinds = {int: "number", float: "number", str: "text", bool: "logical", BadCell: "error"}
    return kinds.get(type(value), "blank")


def _is_of_kind(value: Any, letter: str) -> bool:
    """Whether the value is what a signature's letter asks for, or converts alike everywhere."""
    kind = _kind(value)
    if letter == "n" and kind == "text":
        return bool(WHOLE_OR_NO_NUMBER.fullmatch(value))
    if letter in "tT" and kind == "number":
        return bool(re.fullmatch(r"(0|-?[1-9]\d{0,14})(\.0)?", repr(value)))
    refused = {
        "N": ("text", "logical", "blank"),  # a range skips them, and a value may be converted
        "c": ("text", "logical"),
        "l": ("text",),
        "L": ("text", "error", "blank"),  # the engine stops at the first value that decides
        "t": ("logical",),
        "T": ("logical",),
    }
    return kind not in refused.get(letter, ())


def _check_comparison(call: Call, first: Any, second: Any) -> None:
    """Both programs compare numbers to 15 digits, but the engine takes a tiny one for 0."""
    are_text = _kind(first) == _kind(second) == "text"
    if are_text and call.name not in ("=", "<>"):
        _in_order(first)
        _in_order(second)
    is_near = _loosely(first) == _loosely(second) and _strictly(first) != _strictly(second)
    if is_near and (are_text or (_loosely(first) == 0 and (first or second))):
        _refuse(call, first, f"which may or may not equal {_described(second)}")


def _is_in_domain(name: str, values: list[Any]) -> bool:
    """Whether the arguments meet the further conditions of particular functions."""
    match name, values:
        case "^" | "POWER", [base, exponent]:
            return _number(base) >= 0 or _number(exponent).is_integer()
        case "MROUND", [number, multiple]:  # Excel leaves the halves of a decimal multiple open
            step = _number(multiple)
            return (step * 64).is_integer() or abs(_number(number) / step % 1 - 0.5) > 1e-9
        case "INDEX", [area, *positions]:  # a 0 stands for a whole row or column
            return min(map(_number, positions)) >= 1 and (len(positions) == 2 or 1 in area.shape)
        case "UPPER" | "LOWER", [str(text)]:
            return all(
                len(each.swapcase()) == 1 and each.swapcase().swapcase() == each for each in text
            )
        case "TRIM" | "LEFT" | "RIGHT" | "MID", [str(text), *_]:
            return text.isprintable() and max(text, default="") <= "\uffff"
    return True


def _number(value: Any) -> float:
    """Convert to a number. Other text gives an error in both programs, so 1 stands in for it."""
    return (
        1.0
        if isinstance(value, str) and not re.fullmatch(r"-?[0-9]+", value)
        else float(value or 0)
    )


def _loosely(value: Any) -> Any:
    """A key that is equal for two values that either program might treat as equal."""
    if isinstance(value, str):
        return unicodedata.normalize("NFKC", value).upper().casefold().translate(FOLDED) or 0.0
    return float(f"{value:.13g}") if value and abs(value) > 1e-15 else 0.0


def _strictly(value: Any) -> Any:
    """A key that is equal for two values that both programs treat as equal."""
    return _kind(value), value.lower() if isinstance(value, str) else value


def _in_order(value: Any) -> Any:
    if _kind(value) == "text" and not SORTS_AS_ASCII.fullmatch(value):
        raise UncomputableError(f"sorts {_described(value)}, whose order depends on the locale")
    return _strictly(value)


def _described(value: Any) -> str:
    if _kind(value) == "text":
        return f"the text {excerpt(value)!r}"
    return "a blank" if value is None else str(value).upper().removesuffix(".0")


def _refuse(call: Call, value: Any, reason: str) -> NoReturn:
    raise UncomputableError(f"gives {call.name} {_described(value)}, {reason}")
