"""What an xlsx file stores, cell by cell.

openpyxl streams the cells with their values and styles. The stream has no merges, hidden rows,
filters or formulas beside their values, so the sheet's XML is read alongside it. Loading a sheet
whole would give these, but takes two loads and makes an object of every gap between two cells.
"""

import io
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

from defusedxml.ElementTree import fromstring
from openpyxl import load_workbook
from openpyxl.cell.read_only import EMPTY_CELL
from openpyxl.formula.translate import Translator
from openpyxl.packaging.relationship import get_dependents, get_rels_path
from openpyxl.utils import get_column_letter, range_boundaries
from openpyxl.utils.datetime import to_excel
from openpyxl.utils.escape import unescape
from openpyxl.xml.constants import REL_NS, SHEET_MAIN_NS

from survnet.errors import InputError
from survnet.io.limits import MAX_SHEET_ROWS
from survnet.io.xlsx.special_cells import BadCell

MAX_CELLS = 100_000_000  # of a sheet, with the blanks before a row's last cell: 800 MB
MAX_SPANNED = 5_000_000  # cells under merges or array formulas, which cost a file no bytes
MAIN = f"{{{SHEET_MAIN_NS}}}"
ROW, CELL, FORMULA, VALUE = (MAIN + tag for tag in ("row", "c", "f", "v"))
NO = ("0", "false")

Position = tuple[int, int]
"""A row and a column, from 1."""


@dataclass
class StoredSheet:
    """`values` has no blanks. A formula is None if it is a data table or fills several cells."""

    name: str
    hidden: bool
    names: dict[str, str]
    values: dict[Position, Any] = field(default_factory=dict)
    formats: dict[Position, str] = field(default_factory=dict)
    formulas: dict[Position, str | None] = field(default_factory=dict)
    merged_into: dict[Position, Position] = field(default_factory=dict)
    struck: set[Position] = field(default_factory=set)
    hidden_rows: set[int] = field(default_factory=set)
    # The rows below each active filter's headings, and the columns whose values it tests.
    filters: list[tuple[range, list[int]]] = field(default_factory=list)

    def require_few_cells(self, count: int) -> None:
        if count > MAX_CELLS:
            raise InputError(f"sheet {self.name!r}: more than the limit of {MAX_CELLS:,} cells")


@dataclass(frozen=True)
class StoredBook:
    """`is_stale` says that the file itself asks for its formulas to be computed again."""

    sheets: list[StoredSheet]
    epoch: datetime
    is_stale: bool
    rounds_as_shown: bool


def address(position: Position) -> str:
    return f"{get_column_letter(position[1])}{position[0]}"


def error_cell(value: str, position: Position) -> BadCell:
    return BadCell(value, f"cell {address(position)} holds an error; correct it")


def read_stored(data: bytes) -> StoredBook:
    archive = ZipFile(io.BytesIO(data))
    [path] = _related(archive, "", "officeDocument").values()
    root = fromstring(archive.read(path))
    if "purl.oclc.org" in root.tag:
        raise InputError("this is a Strict Open XML workbook; save it as an ordinary .xlsx or CSV")
    book = load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
    paths = _related(archive, path, "worksheet")
    ids = {each.get("name"): each.get(f"{{{REL_NS}}}id") for each in root.iter(f"{MAIN}sheet")}
    escaped = _escaped_strings(archive, path)
    sheets = [
        _read_sheet(page, archive, paths[ids[page.title]], escaped) for page in book.worksheets
    ]
    # From the XML, since openpyxl takes a missing `fullCalcOnLoad` for true.
    settings: dict[str, str] = next((each.attrib for each in root.iter(f"{MAIN}calcPr")), {})
    return StoredBook(sheets, book.epoch, _is_stale(settings), settings.get("fullPrecision") in NO)


def _related(archive: ZipFile, path: str, kind: str) -> dict[str, str]:
    """The paths of the parts of one kind that a part refers to, by their ids."""
    if get_rels_path(path) not in archive.namelist():
        return {}
    relations = get_dependents(archive, get_rels_path(path))
    return {each.id: each.target for each in relations if each.Type.endswith(f"/{kind}")}


def _is_stale(settings: dict[str, str]) -> bool:
    return (
        settings.get("fullCalcOnLoad", "0") not in NO
        or settings.get("calcCompleted") in NO
        or (settings.get("calcMode") == "manual" and settings.get("calcOnSave") in NO)
    )


def _escaped_strings(archive: ZipFile, workbook: str) -> dict[str, str]:
    """Map shared strings back to their stored form, from which openpyxl wrongly cuts `x005F_`."""
    paths = _related(archive, workbook, "sharedStrings").values()
    parts = [archive.read(path) for path in paths if path in archive.namelist()]
    texts = ("".join(si.itertext()) for xml in parts if b"x005F_" in xml for si in fromstring(xml))
    return {text.replace("x005F_", ""): text for text in texts if "x005F_" in text}


def _read_sheet(page: Any, archive: ZipFile, path: str, escaped: dict[str, str]) -> StoredSheet:
    defined = {**page.parent.defined_names, **page.defined_names}
    names = {name.casefold(): each.attr_text for name, each in defined.items()}
    sheet = StoredSheet(unescape(page.title), page.sheet_state != "visible", names)
    # Two parsers that take turns keep the garbage collector far busier than one after the other.
    cells = iter(list(_streamed_cells(sheet, page)))
    styles: dict[str | None, tuple[str, bool]] = {}
    shared: dict[str | None, Translator] = {}
    # In opening the sheet, openpyxl has had defusedxml refuse any entity that it declares.
    for _, element in iterparse(archive.open(path)):
        if element.tag != ROW:
            continue
        is_hidden = element.get("hidden", "0") not in NO or element.get("ht") == "0"
        for xml in element.findall(CELL):
            cell = next(cells, None)
            if cell is None or xml.get("r", "").upper() not in ("", cell.coordinate):
                raise ValueError(f"the cells of sheet {sheet.name!r} are out of order")
            position = (cell.row, cell.column)
            if (style := xml.get("s")) not in styles:
                styles[style] = _style(cell)
            number_format, is_struck = styles[style]
            if number_format != "General":
                sheet.formats[position] = number_format
            if is_struck:
                sheet.struck.add(position)
            if is_hidden:
                sheet.hidden_rows.add(cell.row)
            if (formula := xml.find(FORMULA)) is not None:
                _store_formula(sheet, position, formula, shared)
            if (value := _value(cell, xml, escaped)) is not None:
                sheet.values[position] = value
        element.clear()
    root = element  # the last element to end
    for merge in root.iterfind(f"{MAIN}mergeCells/{MAIN}mergeCell"):
        first, *others = _positions(merge.attrib["ref"], len(sheet.merged_into))
        sheet.merged_into.update(dict.fromkeys(others, first))
    tables = [fromstring(archive.read(each)) for each in _related(archive, path, "table").values()]
    for owner in (root, *tables):
        # A filter is active if one of its columns has a criterion.
        active = owner.iterfind(f"{MAIN}autoFilter/{MAIN}filterColumn/*/../..")
        sheet.filters += map(_filter, active)
    return sheet


def _streamed_cells(sheet: StoredSheet, page: Any) -> Iterator[Any]:
    page.reset_dimensions()  # programs state wrong ones
    count = 0
    for line, row in enumerate(page.iter_rows(), 1):
        if line > MAX_SHEET_ROWS:
            raise InputError(
                f"sheet {sheet.name!r}: more than the limit of {MAX_SHEET_ROWS:,} rows"
            )
        sheet.require_few_cells(count := count + len(row))
        yield from [cell for cell in row if cell is not EMPTY_CELL]


def _style(cell: Any) -> tuple[str, bool]:
    """The number format, and whether the cell is struck through."""
    try:
        return cell.number_format, bool(cell.font.strike)
    except IndexError:  # some programs write no styles
        return "General", False


def _value(cell: Any, xml: Element, escaped: dict[str, str]) -> Any:
    value, kind = cell.value, xml.get("t", "n")
    if value is None:
        # Empty text is a formula's result, not the lack of one.
        return "" if kind == "str" else None
    if kind == "n" and cell.data_type != "n":  # openpyxl takes `0.0 km` for a date too
        return float(xml.findtext(VALUE, ""))
    if kind == "e":
        return error_cell(value, (cell.row, cell.column))
    if kind == "d":
        return to_excel(value, cell.parent.parent.epoch)
    if kind == "s":
        value = escaped.get(value, value)
    if isinstance(value, str) and "_x" in value:
        # A character beyond 16 bits is escaped as two halves.
        return unescape(value).encode("utf-16", "surrogatepass").decode("utf-16", "replace")
    return value


def _store_formula(
    sheet: StoredSheet, position: Position, formula: Element, shared: dict[str | None, Translator]
) -> None:
    kind, text = formula.get("t"), f"={formula.text or ''}"
    if kind in ("array", "dataTable"):
        spanned = _positions(formula.get("ref", address(position)), len(sheet.formulas))
        # XlsxWriter stores XLOOKUP as an array of one cell.
        is_plain = kind == "array" and len(spanned) == 1
        sheet.formulas.update(dict.fromkeys(spanned, text if is_plain else None))
        return
    if kind == "shared" and formula.text:
        shared[formula.get("si")] = Translator(text, address(position))
    elif kind == "shared" and formula.get("si") in shared:
        text = shared[formula.get("si")].translate_formula(address(position))
    sheet.formulas[position] = text


def _filter(element: Element) -> tuple[range, list[int]]:
    left, top, _, bottom = range_boundaries(element.attrib["ref"])
    tested = element.iterfind(f"{MAIN}filterColumn/*/..")
    columns = [(left or 1) + int(each.attrib["colId"]) for each in tested]
    is_by_colour = element.find(f"*/{MAIN}colorFilter") is not None
    return range((top or 1) + 1, (bottom or MAX_SHEET_ROWS) + 1), [] if is_by_colour else columns


def _positions(reference: str, so_far: int) -> list[Position]:
    left, top, right, bottom = range_boundaries(reference)
    if so_far + (bottom - top + 1) * (right - left + 1) > MAX_SPANNED:
        raise InputError(
            f"with {reference}, merges or array formulas span more than {MAX_SPANNED:,} cells"
        )
    return [(row, column) for row in range(top, bottom + 1) for column in range(left, right + 1)]
