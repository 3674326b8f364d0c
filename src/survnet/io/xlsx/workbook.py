"""Reading Excel workbooks as the rows that a person sees. See docs/solving/workbooks.md."""

import io
import warnings
import zipfile
from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime
from typing import TYPE_CHECKING, Any

from survnet.errors import InputError
from survnet.io.formats.unsupported import refuse_unsupported
from survnet.io.tables.table import Row
from survnet.io.xlsx.number_formats import shown, unit_of
from survnet.io.xlsx.special_cells import BadCell
from survnet.runtime.files import MAX_BYTES

if TYPE_CHECKING:
    from survnet.io.xlsx.stored_cells import Position, StoredSheet


@dataclass(frozen=True)
class Worksheet:
    """A worksheet, without its empty rows. Hidden, filtered and struck rows are among the `rows`.

    Attributes:
        hidden_rows: The lines that are hidden other than by an active filter.
        struck_rows: The lines whose filled cells are all struck through.
        cell_units: The unit that a number's format gives its value, by line and column (from 0).
    """

    name: str
    rows: list[Row]
    hidden: bool
    hidden_rows: frozenset[int]
    struck_rows: frozenset[int]
    cell_units: dict[tuple[int, int], str]


def read_worksheets(data: bytes) -> list[Worksheet]:
    """Every worksheet in order, the hidden ones too."""
    # These load openpyxl, which is slow to import.
    from survnet.io.xlsx.formulas import evaluate_formulas
    from survnet.io.xlsx.stored_cells import read_stored

    refuse_unsupported(data)
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings():
            if sum(entry.file_size for entry in archive.infolist()) > MAX_BYTES:
                raise InputError(f"unpacked, it is above the limit of {MAX_BYTES >> 20} MiB")
            warnings.simplefilter("ignore")  # about styles and extensions
            book = read_stored(data)
            evaluate_formulas(book)
    except (InputError, ImportError):
        raise
    except Exception as error:  # openpyxl lets through whatever its parsers raise
        raise InputError(
            f"this is not an xlsx workbook, or it is damaged or truncated ({error})"
        ) from None
    return [_worksheet(sheet, book.epoch) for sheet in book.sheets]


def _worksheet(sheet: "StoredSheet", epoch: datetime) -> Worksheet:
    filled: dict[int, dict[int, Any]] = defaultdict(dict)
    for position in sheet.values:
        # LibreOffice can keep a value under a merge, where nobody sees it.
        if position not in sheet.merged_into and (cell := _cell(sheet, position, epoch)) != "":
            filled[position[0]][position[1]] = cell
    struck = frozenset(
        line
        for line, cells in filled.items()
        if sheet.struck and all((line, column) in sheet.struck for column in cells)
    )
    # A merged value is repeated in filled rows only, so a link that is two rows high stays one
    # link. It is not repeated across columns, which would turn a title into a row of headings.
    for (line, column), first in sheet.merged_into.items():
        if line in filled and column == first[1] and first in sheet.values:
            filled[line][column] = _cell(sheet, first, epoch)
    sheet.require_few_cells(sum(map(max, filled.values())))
    rows: list[Row] = [
        (line, [cells.get(column, "") for column in range(1, max(cells) + 1)])
        for line, cells in sorted(filled.items())
    ]
    filtered = _filtered_rows(sheet, filled)
    hidden = frozenset(sheet.hidden_rows.intersection(filled) - filtered)
    return Worksheet(sheet.name, rows, sheet.hidden, hidden, struck, _units(sheet, rows))


def _filtered_rows(sheet: "StoredSheet", filled: dict[int, dict[int, Any]]) -> frozenset[int]:
    """Infer which hidden rows a filter hides, since the file does not say.

    A row is not filtered out if a visible row has the same values in the filter's columns.
    """
    filtered: set[int] = set()
    for lines, columns in sheet.filters:
        tested = {line: tuple(map(filled[line].get, columns)) for line in filled if line in lines}
        passed = {tested[line] for line in tested.keys() - sheet.hidden_rows if columns}
        filtered.update(k for k in sheet.hidden_rows & tested.keys() if tested[k] not in passed)
    return frozenset(filtered)


def _units(sheet: "StoredSheet", rows: list[Row]) -> dict["Position", str]:
    if not any(map(unit_of, set(sheet.formats.values()))):
        return {}
    units = {}
    for line, cells in rows:
        for k, cell in enumerate(cells):
            position = sheet.merged_into.get((line, k + 1), (line, k + 1))
            if not isinstance(cell, str) and (
                unit := unit_of(sheet.formats.get(position, "General"))
            ):
                units[line, k] = unit
    return units


def _cell(sheet: "StoredSheet", position: "Position", epoch: datetime) -> Any:
    value = sheet.values[position]
    if type(value) in (int, float):
        return shown(value, sheet.formats.get(position, "General"), epoch)
    if isinstance(value, BadCell):
        return value
    return str(value).replace("\r\n", "\n").strip()
