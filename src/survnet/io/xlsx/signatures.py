"""The Excel functions that are evaluated, and the arguments that they may take."""

from collections.abc import Iterator
from functools import cache, lru_cache

from survnet.errors import excerpt
from survnet.io.xlsx.formula_syntax import Area, Call, Node, UncomputableError
from survnet.io.xlsx.stored_cells import StoredBook

# A letter is an argument: a number, a count, text, a logical value or any value. A capital may be
# a range of them, and R must be a range. Those after `|` are optional, and `*` repeats them.
# INT and MOD are left out: their result jumps with the last bit of their argument.
SIGNATURES = {
    name: signature
    for signature, names in {
        "": "PI NA",
        "n": "ABS SQRT EXP LN LOG10 RADIANS DEGREES SIN COS TAN ASIN ACOS ATAN",
        "nn": "+ - * / ^ POWER ATAN2 ROUND ROUNDUP ROUNDDOWN CEILING FLOOR MROUND",
        "n|n": "TRUNC",
        "N|N*": "SUM PRODUCT MIN MAX AVERAGE",
        "R|R*": "SUMPRODUCT",
        "Ra|R": "SUMIF",
        "aRn|a": "VLOOKUP HLOOKUP",
        "aRR|aa": "XLOOKUP",
        "aR|a": "MATCH",
        "Rn|n": "INDEX",
        "l": "NOT",
        "L|L*": "AND OR",
        "la|a": "IF",
        "la|la*": "IFS",
        "a": "ISBLANK ISNUMBER",
        "aa": "IFERROR IFNA = <> < <= > >=",
        "t": "TRIM UPPER LOWER",
        "t|c": "LEFT RIGHT",
        "tcc": "MID",
        "t|t*": "CONCATENATE",
        "T|T*": "CONCAT",
    }.items()
    for name in names.split()
}
# Each look-up's argument that says how it matches, with its default.
MATCH_MODES = {"VLOOKUP": (3, 1), "HLOOKUP": (3, 1), "MATCH": (2, 1), "XLOOKUP": (4, 0)}
CACHED_RANGES = 256  # many formulas share a few ranges


@cache
def kinds_of(name: str, count: int) -> str:
    """The letters of a call's arguments."""
    if name not in SIGNATURES:
        raise UncomputableError(f"uses {excerpt(name)}")
    required, _, optional = SIGNATURES[name].partition("|")
    kinds = required + optional.rstrip("*") * (count if "*" in optional else 1)
    if not len(required) <= count <= len(kinds) or (name == "IFS" and count % 2):
        raise UncomputableError(f"gives {name} {count} arguments")
    return kinds[:count]


def is_approximate(lookup: Call) -> bool:
    """Whether it takes the next smaller key where none is equal."""
    position, default = MATCH_MODES[lookup.name]
    mode = (*lookup.arguments[position:], default)[0] or 0
    if mode not in (0, -1 if lookup.name == "XLOOKUP" else 1):
        raise UncomputableError(f"gives {lookup.name} a match mode that is computed or unusual")
    return mode != 0


def keys_of(lookup: Call) -> Area:
    area = lookup.arguments[1]
    assert isinstance(area, Area)
    if lookup.name == "VLOOKUP":
        return area._replace(columns=area.columns[:1])
    return area._replace(rows=area.rows[:1]) if lookup.name == "HLOOKUP" else area


class RangeTrimmer:
    """Checks the form of formulas, and cuts the blank ends off their ranges.

    The engine would walk the million blanks of `A:A`, and its look-ups take them for zeros.
    """

    def __init__(self, book: StoredBook) -> None:
        self.book = book
        self.last_rows = [max([(1, 1), *sheet.values, *sheet.formulas])[0] for sheet in book.sheets]
        self._span = lru_cache(CACHED_RANGES)(self._span_of_keys)

    def trimmed(self, node: Node, kind: str = "a") -> Node:
        if isinstance(node, Area) and node.shape != (1, 1) and kind.islower():
            # One version of Excel picks a cell of the range, and another makes an array.
            raise UncomputableError("uses a range as one value")
        if kind == "R":
            if not isinstance(node, Area):
                raise UncomputableError("computes a value where a range of cells belongs")
            return node._replace(is_range=True)
        if not isinstance(node, Call):
            return node
        name, kinds = node.name, kinds_of(node.name, len(node.arguments))
        call = Call(name, tuple(map(self.trimmed, node.arguments, kinds)))
        required = len(SIGNATURES[name].partition("|")[0]) if name in MATCH_MODES else None
        if None in call.arguments[:required]:
            raise UncomputableError(f"leaves an argument of {name} empty")
        if len({each.shape for each in _ranges(call, "R")}) > 1:
            raise UncomputableError(f"gives {name} ranges of different sizes")
        if name in MATCH_MODES:
            return self._trimmed_lookup(call)
        heights = [self.last_rows[each.sheet] - each.rows[0] + 1 for each in _ranges(call, "RNLT")]
        if not heights or name == "INDEX":
            return call
        return _cut(call, "RNLT", "rows", slice(max(1, *heights)))

    def _trimmed_lookup(self, call: Call) -> Call:
        keys = keys_of(call)
        if min(keys.shape) > 1:
            raise UncomputableError(f"gives {call.name} keys in several rows and columns")
        span = self._span(keys, is_approximate(call))
        is_across = call.name == "HLOOKUP" or len(keys.columns) > 1
        call = _cut(call, "R", "columns" if is_across else "rows", span)
        return Call("+", (call, float(span.start))) if call.name == "MATCH" else call

    def _span_of_keys(self, keys: Area, is_approximate: bool) -> slice:
        """An approximate search among numbers skips their heading too."""
        sheet = self.book.sheets[keys.sheet]
        rows = range(keys.rows[0], min(keys.rows[-1], self.last_rows[keys.sheet]) + 1)
        kinds = {
            k: None if position in sheet.formulas else type(sheet.values[position])
            for k, position in enumerate(keys._replace(rows=rows).positions())
            if position in sheet.values or position in sheet.formulas
        }
        skips_text = is_approximate and {int, float} & set(kinds.values())
        kept = [k for k, kind in kinds.items() if not (skips_text and kind is str)] or [0]
        return slice(kept[0], kept[-1] + 1)


def _ranges(call: Call, kinds: str) -> Iterator[Area]:
    for argument, kind in zip(
        call.arguments, kinds_of(call.name, len(call.arguments)), strict=True
    ):
        if kind in kinds and isinstance(argument, Area):
            yield argument


def _cut(call: Call, kinds: str, axis: str, span: slice) -> Call:
    arguments = (
        each._replace(**{axis: getattr(each, axis)[span]})
        if kind in kinds and isinstance(each, Area)
        else each
        for each, kind in zip(call.arguments, kinds_of(call.name, len(call.arguments)), strict=True)
    )
    return Call(call.name, tuple(arguments))
