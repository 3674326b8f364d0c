"""Values for the formulas that a workbook stores without one, or with a stale one.

openpyxl stores no value. XlsxWriter stores 0 and asks for a recalculation, and a program that saves
such a file again may keep the zeros and drop the request. IronCalc computes them.
"""

from collections import defaultdict
from typing import Any

import ironcalc

from survnet.core.amounts import SURE_DIGITS
from survnet.io.xlsx.agreement import Audit, inner_calls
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
from survnet.io.xlsx.odd_cells import ERROR_VALUES, BadCell
from survnet.io.xlsx.parts import MAX_ROWS, Place, StoredBook, address, error_cell
from survnet.io.xlsx.signatures import Trimmer

REMEDY = "recalculate and save the workbook in Excel or LibreOffice, or type the value"
BLANK = "\uffff"  # stands for a blank, which a cell would show as 0; XML has no such character

Cell = tuple[int, Place]
"""The number of a sheet, and a place on it."""


def settle_formulas(book: StoredBook) -> None:
    """Leave in each formula's cell its value, or a `BadCell`."""
    cells = [(k, place) for k, sheet in enumerate(book.sheets) for place in sheet.formulas]
    stored = {(k, place): book.sheets[k].values.get(place) for k, place in cells}
    is_stale = book.is_stale or all(value == 0 for value in stored.values())
    if unknown := [cell for cell in cells if is_stale or stored[cell] is None]:
        _compute(book, unknown)
    for k, place in cells:
        values = book.sheets[k].values
        if type(values[place]) is float:  # 100 * 1.1 is 110, as Excel shows it
            values[place] = float(f"{values[place]:.{SURE_DIGITS}g}")


def _compute(book: StoredBook, cells: list[Cell]) -> None:
    model = _model(book, without=set(cells))
    numbers = {sheet.name.casefold(): k for k, sheet in enumerate(book.sheets)}
    parsers = [Parser(k, numbers, sheet.names) for k, sheet in enumerate(book.sheets)]
    trimmer = Trimmer(book)
    trees: dict[Cell, Node] = {}
    faults: dict[Cell, str] = {}
    for k, place in cells:
        try:
            if book.rounds_as_shown:
                raise UncomputableError("is in a workbook that is set to 'precision as displayed'")
            tree = trimmer.trimmed(parsers[k].parse(book.sheets[k].formulas[place]))
            model.update_cell_with_formula(k, *place, f"={engine_text(tree)}")
            trees[k, place] = tree
        except UncomputableError as error:
            faults[k, place] = str(error)
    # The parts of formulas get cells of their own, on a further sheet, to show their values.
    texts = dict.fromkeys(
        engine_text(call) for tree in trees.values() for call in inner_calls(tree)
    )
    scratch = {
        text: (len(book.sheets), (n % MAX_ROWS + 1, n // MAX_ROWS + 1))
        for n, text in enumerate(texts)
    }
    for text, (k, place) in scratch.items():
        model.update_cell_with_formula(k, *place, f'=LET(v,{text},IF(ISBLANK(v),"{BLANK}",v))')
    model.evaluate()
    for k, place in trees:
        book.sheets[k].values[place] = _value(model, (k, place))
    audit = Audit(book, lambda call: _value(model, scratch[engine_text(call)]))
    for (k, place), tree in trees.items():
        value = book.sheets[k].values[place]
        try:
            if isinstance(value, BadCell) and value not in ERROR_VALUES:  # one of the engine's own
                raise UncomputableError(
                    "rests on a circular reference" if value == "#CIRC!" else MALFORMED
                )
            audit.check(tree, value)
        except UncomputableError as error:
            faults[k, place] = str(error)
    _spread(faults, trees, book)
    for (k, place), cause in faults.items():
        fault = (
            f"the formula in cell {address(place)} has no up-to-date value stored, and cannot be "
            f"computed here, since it {cause}; {REMEDY}"
        )
        book.sheets[k].values[place] = BadCell(book.sheets[k].formulas[place] or "{=…}", fault)


def _value(model: Any, cell: Cell) -> Any:
    k, place = cell
    value = model.get_cell_value(k, *place)
    if model.get_cell_type(k, *place) == ironcalc.CellType.ErrorValue:
        return error_cell(value, place)
    return None if value == BLANK else "" if value is None else value


def _model(book: StoredBook, without: set[Cell]) -> Any:
    """The engine's copy of the values."""
    model = ironcalc.create("workbook", "en", "UTC", "en")
    model.rename_sheet(0, engine_name(0))
    for k in range(1, len(book.sheets) + 1):
        model.add_sheet(engine_name(k))
    for k, sheet in enumerate(book.sheets):
        for place, value in sheet.values.items():
            if (k, place) in without:
                continue
            if isinstance(value, BadCell):
                model.set_user_input(k, *place, value if value in ERROR_VALUES else "#VALUE!")
            elif isinstance(value, str):
                model.update_cell_with_text(k, *place, value)
            elif isinstance(value, bool):
                model.update_cell_with_bool(k, *place, value)
            else:
                model.update_cell_with_number(k, *place, value)
    return model


def _spread(faults: dict[Cell, str], trees: dict[Cell, Node], book: StoredBook) -> None:
    """A formula that reads an unknown value is unknown too, even if IFERROR or SUM hides that."""
    if not faults:
        return
    readers: dict[Area, list[Cell]] = defaultdict(list)
    for cell, tree in trees.items():
        for area in areas_in(tree):
            readers[area].append(cell)
    # By sheet and row, so that a fault looks at few areas. Those of several rows are under None.
    nearby: dict[tuple[int, int | None], set[Area]] = defaultdict(set)
    for area in readers:
        nearby[area.sheet, area.rows[0] if len(area.rows) == 1 else None].add(area)
    waiting = [
        ((k, place), f"needs cell {address(place)} of sheet {book.sheets[k].name!r}, which {cause}")
        for (k, place), cause in faults.items()
    ]
    while waiting:
        (k, (row, column)), cause = waiting.pop()
        for group in (nearby[k, row], nearby[k, None]):
            for area in [each for each in group if row in each.rows and column in each.columns]:
                group.remove(area)
                for reader in readers[area]:
                    if reader not in faults:
                        faults[reader] = cause
                        waiting.append((reader, cause))
