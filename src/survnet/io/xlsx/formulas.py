"""Values for the formulas that a workbook stores without one, or with a stale one.

openpyxl stores no value. XlsxWriter stores 0 and asks for a recalculation, and a program that saves
such a file again may keep the zeros and drop the request. IronCalc computes them.
"""

from collections import defaultdict
from typing import Any

import ironcalc

from survnet.core.formatting import SURE_DIGITS
from survnet.io.limits import MAX_SHEET_ROWS
from survnet.io.xlsx.compatibility import CompatibilityCheck, inner_calls
from survnet.io.xlsx.formula_syntax import (
    MALFORMED,
    Area,
    Node,
    Parser,
    UncomputableError,
    areas_in,
    engine_name,
    engine_text,
)
from survnet.io.xlsx.signatures import RangeTrimmer
from survnet.io.xlsx.special_cells import ERROR_VALUES, BadCell
from survnet.io.xlsx.stored_cells import Position, StoredBook, address, error_cell

REMEDY = "recalculate and save the workbook in Excel or LibreOffice, or type the value"
BLANK = "\uffff"  # stands for a blank, which a cell would show as 0; XML has no such character

Cell = tuple[int, Position]
"""The number of a sheet, and a position on it."""


def evaluate_formulas(book: StoredBook) -> None:
    """Store in each formula's cell its value, or a `BadCell` if it cannot be evaluated."""
    cells = [(k, position) for k, sheet in enumerate(book.sheets) for position in sheet.formulas]
    stored = {(k, position): book.sheets[k].values.get(position) for k, position in cells}
    is_stale = book.is_stale or all(value == 0 for value in stored.values())
    if unknown := [cell for cell in cells if is_stale or stored[cell] is None]:
        _compute(book, unknown)
    for k, position in cells:
        values = book.sheets[k].values
        if type(values[position]) is float:  # 100 * 1.1 is 110, as Excel shows it
            values[position] = float(f"{values[position]:.{SURE_DIGITS}g}")


def _compute(book: StoredBook, cells: list[Cell]) -> None:
    model = _model(book, without=set(cells))
    numbers = {sheet.name.casefold(): k for k, sheet in enumerate(book.sheets)}
    parsers = [Parser(k, numbers, sheet.names) for k, sheet in enumerate(book.sheets)]
    trimmer = RangeTrimmer(book)
    trees: dict[Cell, Node] = {}
    failures: dict[Cell, str] = {}
    for k, position in cells:
        try:
            if book.rounds_as_shown:
                raise UncomputableError("is in a workbook that is set to 'precision as displayed'")
            tree = trimmer.trimmed(parsers[k].parse(book.sheets[k].formulas[position]))
            model.update_cell_with_formula(k, *position, f"={engine_text(tree)}")
            trees[k, position] = tree
        except UncomputableError as error:
            failures[k, position] = str(error)
    # Each subexpression gets a cell on an extra sheet, so that its value can be checked.
    texts = dict.fromkeys(
        engine_text(call) for tree in trees.values() for call in inner_calls(tree)
    )
    scratch = {
        text: (len(book.sheets), (n % MAX_SHEET_ROWS + 1, n // MAX_SHEET_ROWS + 1))
        for n, text in enumerate(texts)
    }
    for text, (k, position) in scratch.items():
        model.update_cell_with_formula(k, *position, f'=LET(v,{text},IF(ISBLANK(v),"{BLANK}",v))')
    model.evaluate()
    for k, position in trees:
        book.sheets[k].values[position] = _value(model, (k, position))
    compatibility = CompatibilityCheck(book, lambda call: _value(model, scratch[engine_text(call)]))
    for (k, position), tree in trees.items():
        value = book.sheets[k].values[position]
        try:
            if isinstance(value, BadCell) and value not in ERROR_VALUES:  # one of the engine's own
                raise UncomputableError(
                    "depends on a circular reference" if value == "#CIRC!" else MALFORMED
                )
            compatibility.check(tree, value)
        except UncomputableError as error:
            failures[k, position] = str(error)
    _propagate_failures(failures, trees, book)
    for (k, position), cause in failures.items():
        message = (
            f"the formula in cell {address(position)} has no up-to-date value stored, and cannot "
            f"be computed here, since it {cause}; {REMEDY}"
        )
        book.sheets[k].values[position] = BadCell(
            book.sheets[k].formulas[position] or "{=…}", message
        )


def _value(model: Any, cell: Cell) -> Any:
    k, position = cell
    value = model.get_cell_value(k, *position)
    if model.get_cell_type(k, *position) == ironcalc.CellType.ErrorValue:
        return error_cell(value, position)
    return None if value == BLANK else "" if value is None else value


def _model(book: StoredBook, without: set[Cell]) -> Any:
    """The engine's copy of the values."""
    model = ironcalc.create("workbook", "en", "UTC", "en")
    model.rename_sheet(0, engine_name(0))
    for k in range(1, len(book.sheets) + 1):
        model.add_sheet(engine_name(k))
    for k, sheet in enumerate(book.sheets):
        for position, value in sheet.values.items():
            if (k, position) in without:
                continue
            if isinstance(value, BadCell):
                model.set_user_input(k, *position, value if value in ERROR_VALUES else "#VALUE!")
            elif isinstance(value, str):
                model.update_cell_with_text(k, *position, value)
            elif isinstance(value, bool):
                model.update_cell_with_bool(k, *position, value)
            else:
                model.update_cell_with_number(k, *position, value)
    return model


def _propagate_failures(
    failures: dict[Cell, str], trees: dict[Cell, Node], book: StoredBook
) -> None:
    """Fail each formula that depends on a failed one, even if IFERROR or SUM would hide that."""
    if not failures:
        return
    readers: dict[Area, list[Cell]] = defaultdict(list)
    for cell, tree in trees.items():
        for area in areas_in(tree):
            readers[area].append(cell)
    # The areas are indexed by sheet and row, for speed. Those of several rows have the row None.
    nearby: dict[tuple[int, int | None], set[Area]] = defaultdict(set)
    for area in readers:
        nearby[area.sheet, area.rows[0] if len(area.rows) == 1 else None].add(area)
    waiting = [
        (
            (k, position),
            f"needs cell {address(position)} of sheet {book.sheets[k].name!r}, which {cause}",
        )
        for (k, position), cause in failures.items()
    ]
    while waiting:
        (k, (row, column)), cause = waiting.pop()
        for group in (nearby[k, row], nearby[k, None]):
            for area in [each for each in group if row in each.rows and column in each.columns]:
                group.remove(area)
                for reader in readers[area]:
                    if reader not in failures:
                        failures[reader] = cause
                        waiting.append((reader, cause))
