"""Values for the formulas that a workbook stores without one, or with a stale one.

openpyxl stores no value. XlsxWriter stores 0 and asks for a recalculation, and a program that saves
such a file again may keep the zeros and drop the request. IronCalc computes them.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from survnet.core.amounts import SURE_DIGITS
from survnet.io.xlsx.formula_syntax import Area, UncomputableError, engine_name, vetted
from survnet.io.xlsx.odd_cells import ERROR_VALUES, BadCell
from survnet.io.xlsx.parts import Place, StoredBook, address, error_cell

REMEDY = "recalculate and save the workbook in Excel or LibreOffice, or type the value"
FRACTION_OR_THOUSANDS = re.compile(r"[^\w.,]*[1-9]\d{0,2}[.,]\d{3}\W*")  # such as 1,500 or $1.500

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
    import ironcalc

    model = _model(book, without=set(cells))
    numbers = {sheet.name.casefold(): k for k, sheet in enumerate(book.sheets)}
    extents = [max([(0, 0), *sheet.values, *sheet.formulas])[0] for sheet in book.sheets]
    inputs: dict[Cell, list[Area]] = {}
    faults: dict[Cell, str] = {}
    for k, place in cells:
        sheet = book.sheets[k]
        try:
            formula, inputs[k, place] = vetted(
                sheet.formulas[place], k, numbers, sheet.names, extents
            )
            _refuse_unclear_text(inputs[k, place], book)
            model.update_cell_with_formula(k, *place, formula)
        except UncomputableError as error:
            faults[k, place] = str(error)
    model.evaluate()
    for k, place in inputs:
        value = model.get_cell_value(k, *place)
        if model.get_cell_type(k, *place) == ironcalc.CellType.ErrorValue:
            if value == "#CIRC!":
                faults[k, place] = "rests on a circular reference"
            elif value not in ERROR_VALUES:  # one of the engine's own
                faults[k, place] = "is not well formed"
            value = error_cell(str(value), place)
        book.sheets[k].values[place] = "" if value is None else value
    faults |= dict.fromkeys(_spilt(model, book), "gives several values")
    _spread(faults, inputs, book)
    for k, place in faults.keys() & cells:
        cause = faults[k, place]
        fault = (
            f"the formula in cell {address(place)} has no up-to-date value stored, and cannot be "
            f"computed here, since it {cause}; {REMEDY}"
        )
        book.sheets[k].values[place] = BadCell(book.sheets[k].formulas[place] or "{=…}", fault)


def _refuse_unclear_text(areas: list[Area], book: StoredBook) -> None:
    """Excel turns text into a number by the rules of the user's country."""
    for area in areas:
        value = book.sheets[area.sheet].values.get((area.rows[0], area.columns[0]))
        if isinstance(value, str) and FRACTION_OR_THOUSANDS.fullmatch(value):
            raise UncomputableError(f"reads the text {value!r}, a fraction or thousands")


def _model(book: StoredBook, without: set[Cell]) -> Any:
    """The engine's copy of the values."""
    import ironcalc

    model = ironcalc.create("workbook", "en", "UTC", "en")
    model.rename_sheet(0, engine_name(0))
    for k in range(1, len(book.sheets)):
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


def _spilt(model: Any, book: StoredBook) -> Iterator[Cell]:
    """The blank cells that a formula such as INDEX(A1:B9, 0, 2) filled, and that formula's cell."""
    for k, row, column in model.get_all_cells():
        sheet = book.sheets[k]
        if (row, column) not in sheet.values and (row, column) not in sheet.formulas:
            yield k, (row, column)
            for before in ((row - 1, column), (row, column - 1)):
                if before in sheet.formulas:
                    yield k, before


def _spread(faults: dict[Cell, str], inputs: dict[Cell, list[Area]], book: StoredBook) -> None:
    """A formula that reads an unknown value is unknown too, even if IFERROR or SUM hides that."""
    if not faults:
        return
    readers: dict[Area, list[Cell]] = defaultdict(list)
    for cell, areas in inputs.items():
        for area in areas:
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
