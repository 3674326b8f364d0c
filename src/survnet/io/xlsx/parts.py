"""What an xlsx file stores, cell by cell.

openpyxl's public readers give a formula or its value but not both, and the streaming one gives no
merged or hidden cells. So this module, and no other, builds on the parsers underneath them.
"""

import io
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from openpyxl.cell.read_only import ReadOnlyCell
from openpyxl.cell.text import Text
from openpyxl.reader.excel import ExcelReader
from openpyxl.utils import get_column_letter, range_boundaries
from openpyxl.utils.datetime import to_excel
from openpyxl.utils.escape import unescape
from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser
from openpyxl.xml.constants import SHARED_STRINGS, SHEET_MAIN_NS
from openpyxl.xml.functions import fromstring, iterparse

from survnet.errors import InputError
from survnet.io.xlsx.odd_cells import BadCell

MOST_ROWS = 2**20  # Excel's own limit
MOST_SPANNED = 5_000_000  # cells under merges or array formulas, which cost a file no bytes

Place = tuple[int, int]
"""A row and a column, from 1."""


@dataclass
class StoredSheet:
    """`values` has no blanks. A formula is None if it is a data table or fills several cells."""

    name: str
    hidden: bool
    names: dict[str, str]
    values: dict[Place, Any] = field(default_factory=dict)
    formats: dict[Place, str] = field(default_factory=dict)
    formulas: dict[Place, str | None] = field(default_factory=dict)
    merged_into: dict[Place, Place] = field(default_factory=dict)
    hidden_rows: frozenset[int] = frozenset()


@dataclass(frozen=True)
class StoredBook:
    """`is_stale` says that the file itself asks for its formulas to be computed again."""

    sheets: list[StoredSheet]
    epoch: datetime
    is_stale: bool


def address(place: Place) -> str:
    return f"{get_column_letter(place[1])}{place[0]}"


def error_cell(value: str, place: Place) -> BadCell:
    return BadCell(value, f"cell {address(place)} holds an error; mend it")


def read_stored(data: bytes) -> StoredBook:
    reader = _Reader(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
    reader.read_manifest()
    reader.read_workbook()
    root = fromstring(reader.archive.read(reader.parser.workbook_part_name))
    if "purl.oclc.org" in root.tag:
        raise InputError("this is a Strict Open XML workbook; save it as an ordinary .xlsx or CSV")
    reader.read()
    sheets = [_read_sheet(page, reader.shared_strings) for page in reader.wb.worksheets]
    return StoredBook(sheets, reader.wb.epoch, _is_stale(root))


def _is_stale(workbook: Any) -> bool:
    """From the XML, since openpyxl takes a missing `fullCalcOnLoad` for true."""
    element = workbook.find(f"{{{SHEET_MAIN_NS}}}calcPr")
    settings = {} if element is None else element.attrib
    no = ("0", "false")
    return (
        settings.get("fullCalcOnLoad", "0") not in no
        or settings.get("calcCompleted") in no
        or (settings.get("calcMode") == "manual" and settings.get("calcOnSave") in no)
    )


class _Reader(ExcelReader):
    def read_strings(self) -> None:
        """With their escapes. openpyxl strips `x005F_`, which makes an escape of literal text."""
        if part := self.package.find(SHARED_STRINGS):
            with self.archive.open(part.PartName[1:]) as source:
                for _, element in iterparse(source):
                    if element.tag == f"{{{SHEET_MAIN_NS}}}si":
                        self.shared_strings.append(Text.from_tree(element).content)
                        element.clear()


class _Parser(WorkSheetParser):
    def parse_cell(self, element: Any) -> dict[str, Any]:
        cell: dict[str, Any] = super().parse_cell(element)
        if element.find(FORMULA_TAG) is not None:
            cell["formula"] = self.parse_formula(element)
        return cell


def _read_sheet(page: Any, strings: list[str]) -> StoredSheet:
    defined = {**page.parent.defined_names, **page.defined_names}
    names = {name.casefold(): each.attr_text for name, each in defined.items()}
    sheet = StoredSheet(unescape(page.title), page.sheet_state != "visible", names)
    formats: dict[int, str] = {}  # by style
    with page._get_source() as source:
        parser = _Parser(source, strings, data_only=True)
        for line, cells in parser.parse():
            if line > MOST_ROWS:
                raise InputError(f"sheet {sheet.name!r}: more than the limit of {MOST_ROWS:,} rows")
            for cell in cells:
                place, style = (line, cell["column"]), cell["style_id"] or 0
                _store(sheet, place, cell, page.parent.epoch)
                if style not in formats:
                    formats[style] = _number_format(page, style)
                if formats[style] != "General":
                    sheet.formats[place] = formats[style]
    for merge in parser.merged_cells.mergeCell if parser.merged_cells else ():
        first, *others = _places(merge.ref, len(sheet.merged_into))
        sheet.merged_into.update(dict.fromkeys(others, first))
    sheet.hidden_rows = frozenset(
        int(line)
        for line, row in parser.row_dimensions.items()
        if row.get("hidden") in ("1", "true")
    )
    return sheet


def _number_format(page: Any, style: int) -> str:
    try:
        return str(ReadOnlyCell(page, 1, 1, None, style_id=style).number_format)
    except IndexError:  # some programs write no styles
        return "General"


def _store(sheet: StoredSheet, place: Place, cell: dict[str, Any], epoch: datetime) -> None:
    value, kind = cell["value"], cell["data_type"]
    if formula := cell.get("formula"):
        if isinstance(formula, str):
            sheet.formulas[place] = formula
        else:
            spanned = _places(formula.ref or address(place), len(sheet.formulas))
            # XlsxWriter stores XLOOKUP as an array of one cell.
            text = getattr(formula, "text", None) if len(spanned) == 1 else None
            sheet.formulas.update(dict.fromkeys(spanned, text))
        if value is None and kind == "str":
            value = ""  # the formula's result, not the lack of one
    if value is None:
        return
    if kind == "e":
        value = error_cell(value, place)
    elif kind == "d":
        value = to_excel(value, epoch)
    elif isinstance(value, str) and "_x" in value:
        # A character beyond 16 bits is escaped as two halves.
        value = unescape(value).encode("utf-16", "surrogatepass").decode("utf-16", "replace")
    sheet.values[place] = value


def _places(reference: str, so_far: int) -> list[Place]:
    left, top, right, bottom = range_boundaries(reference)
    if so_far + (bottom - top + 1) * (right - left + 1) > MOST_SPANNED:
        raise InputError(
            f"with {reference}, merges or array formulas span more than {MOST_SPANNED:,} cells"
        )
    return [(row, column) for row in range(top, bottom + 1) for column in range(left, right + 1)]
