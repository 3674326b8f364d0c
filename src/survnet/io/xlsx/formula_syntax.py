"""Parsing a formula into a syntax tree, and printing the tree for IronCalc, the formula engine."""

import re
from collections.abc import Iterator, Mapping
from itertools import product
from typing import NamedTuple

from openpyxl.formula.tokenizer import Token, Tokenizer, TokenizerError
from openpyxl.utils import get_column_letter, range_boundaries

from survnet.errors import excerpt
from survnet.io.limits import MAX_SHEET_ROWS
from survnet.io.xlsx.stored_cells import Position

COMPARISONS = ("=", "<>", "<", "<=", ">", ">=")
INFIX = (COMPARISONS, ("&",), ("+", "-"), ("*", "/"), ("^",))  # from the loosest to the tightest
PRECEDENCE = {operator: k for k, operators in enumerate(INFIX) for operator in operators}
REFERENCE = re.compile(
    r"(?:(?P<sheet>'.+'|[^'!:]+)!)?"
    r"(?P<cells>\$?[A-Z]{1,3}\$?\d+(:\$?[A-Z]{1,3}\$?\d+)?|\$?[A-Z]{1,3}:\$?[A-Z]{1,3}|\$?\d+:\$?\d+)",
    re.IGNORECASE,
)
NUMBER = re.compile(r"-?[\d.]+(E[-+]?\d+)?", re.IGNORECASE)
MAX_COLUMNS = 2**14  # Excel's own limit
MAX_TOKENS = 500  # trees are walked by recursion
MALFORMED = "is not well formed"


class UncomputableError(Exception):
    """A formula is not evaluated. The message gives the cause, and follows the word "it"."""


class Area(NamedTuple):
    sheet: int
    rows: range
    columns: range
    is_range: bool = False  # even if it is one cell, which the engine would not search

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.rows), len(self.columns)

    def positions(self) -> Iterator[Position]:
        return product(self.rows, self.columns)


class Call(NamedTuple):
    """A function or an operator. An argument that is left empty is None."""

    name: str
    arguments: tuple["Node", ...]


Node = Call | Area | float | str | bool | None


class Parser:
    """Parses the formulas of one sheet, by precedence climbing.

    Args:
        sheets, names: The sheets' numbers and the names' meanings, by their case-folded names.
    """

    def __init__(self, sheet: int, sheets: Mapping[str, int], names: Mapping[str, str]) -> None:
        self.sheet, self.sheets, self.names = sheet, sheets, names

    def parse(self, formula: str | None) -> Node:
        if formula is None:
            raise UncomputableError("is an array formula")
        try:
            tokens = [each for each in Tokenizer(formula).items if each.type != Token.WSPACE]
            if len(tokens) > MAX_TOKENS:
                raise UncomputableError("is too long")
            self.ahead = tokens[::-1]
            tree = self._expression()
        except (TokenizerError, IndexError, ValueError):
            raise UncomputableError(MALFORMED) from None
        if self.ahead:
            raise UncomputableError(MALFORMED)
        return tree

    def _next_is(self, kind: str) -> bool:
        return bool(self.ahead) and kind in (self.ahead[-1].type, self.ahead[-1].subtype)

    def _expression(self, loosest: int = 0) -> Node:
        left = self._operand()
        while self._next_is(Token.OP_POST):
            self.ahead.pop()
            left = Call("/", (left, 100.0))
        while self._next_is(Token.OP_IN) and PRECEDENCE.get(self.ahead[-1].value, -1) >= loosest:
            operator = self.ahead.pop().value
            right = self._expression(PRECEDENCE[operator] + 1)
            left = Call("CONCATENATE" if operator == "&" else operator, (left, right))
        return left

    def _operand(self) -> Node:
        token = self.ahead.pop()
        if token.type == Token.OP_PRE:  # Excel's -2^2 is 4, and its +A1 is a value of any type
            operand = self._operand()
            if token.value == "+":
                return Call("IF", (True, operand))
            return -operand + 0.0 if type(operand) is float else Call("-", (0.0, operand))
        if token.type == Token.ARRAY:
            raise UncomputableError("holds an array")
        if token.subtype == Token.OPEN:
            return self._call(token.value[:-1].upper().removeprefix("_XLFN."))
        if token.subtype == Token.TEXT:
            return str(token.value[1:-1].replace('""', '"'))
        if token.subtype == Token.ERROR:
            raise UncomputableError(f"holds {token.value}")
        if token.type != Token.OPERAND:
            raise UncomputableError(MALFORMED)
        return self._constant_or_area(token.value)

    def _call(self, name: str) -> Node:
        """What follows an opening parenthesis, which may belong to no function."""
        arguments: list[Node] = []
        while not arguments or self.ahead.pop().subtype == Token.ARG:
            is_empty = self._next_is(Token.ARG) or self._next_is(Token.CLOSE)
            arguments.append(None if is_empty else self._expression())
            if not (self._next_is(Token.ARG) or self._next_is(Token.CLOSE)):
                raise UncomputableError(MALFORMED)
        if arguments == [None]:
            return name == "TRUE" if name in ("TRUE", "FALSE") else Call(name or "()", ())
        return Call(name, tuple(arguments)) if name else arguments[0]

    def _constant_or_area(self, word: str) -> Node:
        meaning = self.names.get(word.casefold(), word)
        if NUMBER.fullmatch(meaning):
            return float(meaning)
        if meaning.upper() in ("TRUE", "FALSE"):
            return meaning.upper() == "TRUE"
        # Without its dollar signs, a name's reference moves with the cell that uses it.
        if meaning != word and not re.fullmatch(r".+!(:?\$([A-Z]+|\d+))+", meaning):
            raise UncomputableError(
                f"uses the name {excerpt(word)}, which is not a number or fixed range"
            )
        match = REFERENCE.fullmatch(meaning)
        sheet = self.sheet if match else None
        if match and match["sheet"]:
            name = re.sub("^'|'$", "", match["sheet"]).replace("''", "'")
            sheet = self.sheets.get(name.casefold())
        if match is None or sheet is None:
            raise UncomputableError(f"refers to {excerpt(meaning)}, not to cells of this workbook")
        left, top, right, bottom = range_boundaries(match["cells"])
        top, bottom = (1, MAX_SHEET_ROWS) if top is None else sorted((top, bottom))
        left, right = (1, MAX_COLUMNS) if left is None else sorted((left, right))
        if top == 0 or bottom > MAX_SHEET_ROWS or right > MAX_COLUMNS:
            raise UncomputableError(f"refers to {excerpt(meaning)}, which is beyond the sheet")
        return Area(sheet, range(top, bottom + 1), range(left, right + 1))


def areas_in(node: Node) -> Iterator[Area]:
    if isinstance(node, Area):
        yield node
    elif isinstance(node, Call):
        for argument in node.arguments:
            yield from areas_in(argument)


def engine_name(sheet: int) -> str:
    """A safe name for a sheet. The engine would refuse some real ones, such as very long names."""
    return f"Sheet{sheet + 1}"


def engine_text(node: Node) -> str:
    """Print a tree for the engine, relying on parentheses only for + - * / ^.

    IronCalc treats formulas as equal if it prints them alike, and it prints `-(2*3)^2` as `-2*3^2`.
    It drops the parentheses of comparisons too.
    """
    if isinstance(node, Call):
        texts = [engine_text(argument) for argument in node.arguments]
        if node.name in COMPARISONS:
            return f"IF(TRUE,{node.name.join(texts)})"
        if node.name in PRECEDENCE:
            return f"({node.name.join(texts)})"
        # Without its `@`, an INDEX of a whole row would fill the cells beside it.
        return f"{'@' * (node.name == 'INDEX')}{node.name}({','.join(texts)})"
    if isinstance(node, Area):
        first, last = (f"{get_column_letter(node.columns[k])}{node.rows[k]}" for k in (0, -1))
        return f"{engine_name(node.sheet)}!{first}" + f":{last}" * (node.is_range or last != first)
    if isinstance(node, str):
        return '"{}"'.format(node.replace('"', '""'))
    if type(node) is float and node < 0:
        return f"(0-{-node!r})"
    return "" if node is None else repr(node).upper()
