"""Excel workbooks (.xlsx), as the rows that a person sees in them. See docs/solving/workbooks.md."""

import io
import warnings
import zipfile
from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime
from typing import TYPE_CHECKING, Any

from survnet.errors import InputError
from survnet.io.formats.foreign import refuse_foreign
from survnet.io.tables.sheets import Row
from survnet.io.xlsx.number_formats import shown, unit_of
from survnet.io.xlsx.odd_cells import BadCell
from survnet.runtime.files import MAX_BYTES

if TYPE_CHECKING:
    from survnet.io.xlsx.parts import Place, StoredSheet


@dataclass(frozen=True)
class Page:
    """A worksheet, without its empty rows. Hidden, filtered and struck rows are among the `rows`.

    Attributes:
        hidden_rows: The lines that are hidden other than by an active filter.
        filtered_rows: The lines that an active filter hides.
        struck_rows: The lines whose filled cells are all struck through.
        cell_units: The unit that a number's format gives its value, by line and column (from 0).
    """

    name: str
    rows: list[Row]
    hidden: bool
    hidden_rows: frozenset[int]
    filtered_rows: frozenset[int]
    struck_rows: frozenset[int]
    cell_units: dict[tuple[int, int], str]


def read_pages(data: bytes) -> list[Page]:
    """Every worksheet in order, the hidden ones too."""
    # These load openpyxl, which is slow to import.
    from survnet.io.xlsx.formulas import settle_formulas
    from survnet.io.xlsx.parts import read_stored

    refuse_foreign(data)
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings():
            if sum(entry.file_size for entry in archive.infolist()) > MAX_BYTES:
                raise InputError(f"unpacked, it is above the limit of {MAX_BYTES >> 20} MiB")
            warnings.simplefilter("ignore")  # about styles and extensions
            book = read_stored(data)
            settle_formulas(book)
    except (InputError, ImportError):
        raise
    except Exception as error:  # openpyxl lets through whatever its parsers raise
        raise InputError(
            f"this is no xlsx workbook, or a damaged or cut-off one ({error})"
        ) from None
    return [_page(sheet, book.epoch) for sheet in book.sheets]


def _page(sheet: "StoredSheet", epoch: datetime) -> Page:
    filled: dict[int, dict[int, Any]] = defaultdict(dict)
    for place in sheet.values:
        # LibreOffice can keep a value under a merge, where nobody sees it.
        if place not in sheet.merged_into and (cell := _cell(sheet, place, epoch)) != "":
            filled[place[0]][place[1]] = cell
    struck = frozenset(
        line
        for line, cells in filled.items()
        if sheet.struck and all((line, column) in sheet.struck for column in cells)
    )
    # A merge holds for its rows, but makes none: a link that is two rows high is one link. It is
    # not repeated sideways, where it would turn a title into a row of headings.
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
    return Page(sheet.name, rows, sheet.hidden, hidden, filtered, struck, _units(sheet, rows))


def _filtered_rows(sheet: "StoredSheet", filled: dict[int, dict[int, Any]]) -> frozenset[int]:
    """The file does not say what hid a row. No filter did if it shows a row of the same values."""
    filtered: set[int] = set()
    for lines, columns in sheet.filters:
        tested = {line: tuple(map(filled[line].get, columns)) for line in filled if line in lines}
        passed = {tested[line] for line in tested.keys() - sheet.hidden_rows if columns}
        filtered.update(k for k in sheet.hidden_rows & tested.keys() if tested[k] not in passed)
    return frozenset(filtered)


def _units(sheet: "StoredSheet", rows: list[Row]) -> dict["Place", str]:
    units = {}
    for line, cells in rows if any(map(unit_of, set(sheet.formats.values()))) else ():
        for k, cell in enumerate(cells):
            place = sheet.merged_into.get((line, k + 1), (line, k + 1))
            if not isinstance(cell, str) and (unit := unit_of(sheet.formats.get(place, "General"))):
                units[line, k] = unit
    return units


def _cell(sheet: "StoredSheet", place: "Place", epoch: datetime) -> Any:
    value = sheet.values[place]
    if type(value) in (int, float):
        return shown(value, sheet.formats.get(place, "General"), epoch)
    if isinstance(value, BadCell):
        return value
    return str(value).replace("\r\n", "\n").strip()
