"""A workbook's cells, rows and sheets, as programs save them."""

import io
import math
import zipfile
from datetime import datetime, time

import openpyxl
import pytest
from openpyxl.styles import Font
from openpyxl.worksheet.filters import AutoFilter
from openpyxl.worksheet.table import Table
from openpyxl.xml.constants import SHEET_MAIN_NS

from survnet import InputError
from survnet.io.export.workbook import as_workbook
from survnet.io.xlsx.special_cells import DateText
from survnet.io.xlsx.workbook import read_worksheets
from tests.support.workbooks import book_of, content, rows_of


def test_a_merged_cell_holds_for_its_rows_but_makes_none():
    book = book_of(("Plan",), ("a", "b", 1), (None, "c", 2), ("b", "c", 3))
    for cells in ("A1:C1", "A2:A3", "A4:A5", "B4:B5", "C4:C5"):
        book.active.merge_cells(cells)
    assert rows_of(book) == [["Plan"], ["a", "b", 1], ["a", "c", 2], ["b", "c", 3]]


@pytest.mark.parametrize(
    ("value", "number_format", "text"),
    [
        (datetime(2024, 3, 1), "d-mmm", "1-Mar"),
        (datetime(2001, 9, 1), "mmm\\-yy", "Sep-01"),
        (datetime(2024, 5, 1), "dd\\.mm", "01.05"),
        (datetime(2024, 5, 1), "[$-409]mmmm\\ d;@", "May 1"),
        (datetime(2024, 1, 2), "mm-dd-yy", "2024-01-02"),
        (time(1, 2), "h:mm", "1:02"),
        (time(13, 0), "h AM/PM", "1 PM"),
        (25.5 / 24, "[h]:mm:ss", "25:30:00"),
        (7, "000", "007"),
        (7, '"S"00', "S07"),
        (2.5, "0.0 km", 2.5),
        (12, '"€"0', 12),
        (math.pi, "0.00", math.pi),
    ],
)
def test_a_cell_reads_as_it_is_shown(value, number_format, text):
    book = book_of((value,))
    book.active["A1"].number_format = number_format
    [[cell]] = rows_of(book)
    assert cell == text
    assert isinstance(cell, DateText) or not isinstance(value, datetime | time)


def test_escapes_are_undone():
    book = book_of(("Elm_x000D_", "a_x000D_\nb", "_x005F_x000D_", "_xD83D__xDE00_"))
    assert rows_of(book) == [["Elm", "a\nb", "_x000D_", "😀"]]


def test_a_shared_string_keeps_its_escaped_underscore():
    kind = "application/vnd.openxmlformats-officedocument.spreadsheetml.sharedStrings+xml"
    data = io.BytesIO(
        content(
            book_of(("a",)),
            ('t="inlineStr"><is><t>a</t></is>', 't="s"><v>0</v>'),
            ("</Types>", f'<Override PartName="/xl/text.xml" ContentType="{kind}"/></Types>'),
            ('theme" Target="theme/theme1.xml', 'sharedStrings" Target="text.xml'),
        )
    )
    with zipfile.ZipFile(data, "a") as archive:
        strings = f'<sst xmlns="{SHEET_MAIN_NS}"><si><t>_x005F_x0041_</t></si></sst>'
        archive.writestr("xl/text.xml", strings)
    assert read_worksheets(data.getvalue())[0].rows == [(1, ["_x0041_"])]


def test_hidden_rows_and_sheets_are_marked():
    book = book_of(("a",), ("b",), ("c",))
    book.active.row_dimensions[2].hidden = book.active.row_dimensions[9].hidden = True
    book.active.auto_filter.ref = "A1:A3"  # buttons with no criterion hide nothing
    book.create_sheet("Old").sheet_state = "veryHidden"
    links, old = read_worksheets(content(book, ('<row r="3"', '<row r="3" ht="0"')))
    assert (len(links.rows), links.hidden, old.hidden) == (3, False, True)
    assert links.hidden_rows == {2, 3}


@pytest.mark.parametrize("in_table", [False, True])
def test_filtered_rows_are_told_from_those_hidden_by_hand(in_table):
    kinds = ("kind", "duct", "aerial", "duct", "pole", "aerial")
    book = book_of(*((None, f"L{k}", kind) for k, kind in enumerate(kinds)))
    active = AutoFilter("B1:C5")
    active.add_filter_column(1, ["duct"])
    if in_table:
        book.active.add_table(Table(displayName="Links", ref="B1:C5", autoFilter=active))
    else:
        book.active.auto_filter = active
    for line in (3, 4, 5, 6):
        book.active.row_dimensions[line].hidden = True
    [page] = read_worksheets(content(book))
    assert (page.hidden_rows, len(page.rows)) == ({4, 6}, 6)


def test_a_row_is_struck_if_all_its_filled_cells_are():
    book = book_of(("a", None, 1), ("b", None, 2), ("c", None, 3))
    for cell in ("A1", "C1", "C2", "B3", "A4"):
        book.active[cell].font = Font(strike=True)
    assert read_worksheets(content(book))[0].struck_rows == {1}


@pytest.mark.parametrize(
    ("number_format", "unit"),
    [
        ('0 "m"', "m"),
        ("0.0\\ \\k\\m", "km"),
        ("0.0 km", "km"),
        ('General" km"', "km"),
        ('0.0,"km"', "m"),
        ('#,##0.0,,"M€"', "€"),
        ('#,##0,"k"', None),
        ('#,##0," Tsd"', None),
        ("#,##0.00\\ [$€-407];[Red]\\-#,##0.00\\ [$€-407]", "€"),
        ('_("$"* #,##0.00_);_("$"* \\(#,##0.00\\);_("$"* "-"??_);_(@_)', "$"),
        ('0 "€/km"', "€/km"),
        ("0%", None),
        ("0.00E+00", None),
        ("# ?/?", None),
        ("#,##0.00", None),
    ],
)
def test_a_format_gives_the_unit_of_the_stored_value(number_format, unit):
    values = (60.5, 1.23456789012, 4_000_000)  # none of which survives as a date
    book = book_of(("Link", "Length"), *(("a", value) for value in values))
    for cell in book.active["B"]:
        cell.number_format = number_format
    [page] = read_worksheets(content(book))
    assert [cells[1] for _, cells in page.rows[1:]] == list(values)
    assert set(page.cell_units.values()) == ({unit} if unit else set())


def test_each_cell_has_its_own_unit():
    book = book_of((900,), (1.2,))
    book.active["A1"].number_format, book.active["A2"].number_format = '0 "m"', '0.0 "km"'
    [page] = read_worksheets(content(book))
    assert page.cell_units == {(1, 0): "m", (2, 0): "km"}


@pytest.mark.parametrize(
    "replacements",
    [
        [('<dimension ref="A1:B2"/>', '<dimension ref="A1"/>')],
        [(f' r="{place}"', "") for place in ("1", "2", "A1", "B1", "A2", "B2")],
        [('<c r="B2"', '<c r="B2" s="99"')],
    ],
)
def test_cells_are_read_whatever_a_program_leaves_out(replacements):
    assert rows_of(book_of((1, "=A1*2"), (3, 4)), *replacements) == [[1, 2], [3, 4]]


@pytest.mark.parametrize(
    ("before", "after", "message"),
    [
        ('<row r="2"><c r="A2"', '<row r="2000000"><c r="A2000000"', "1,048,576 rows"),
        (
            "</sheetData>",
            '</sheetData><mergeCells><mergeCell ref="A3:Z999999"/></mergeCells>',
            "span",
        ),
        ('<row r="1"><c r="A1"', '<row r="3"><c r="A3"', "out of order"),
        ("<worksheet ", '<!DOCTYPE worksheet [<!ENTITY a "b">]><worksheet ', "damaged"),
    ],
)
def test_a_sheet_beyond_the_limits_or_the_format_is_refused(before, after, message):
    with pytest.raises(InputError, match=message):
        rows_of(book_of((1,), (2,)), (before, after))


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"\xd0\xcf\x11\xe0" + bytes(600), r"old Excel workbook \(.xls"),
        (b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "password"),
        (b"PK\x03\x04..xl/workbook.bin", "xlsb"),
        (b"PK\x03\x04..mimetypeapplication/vnd.oasis.opendocument.spreadsheet", r"\.ods"),
        (b"<!DOCTYPE html><html><table>", "web page"),
        (b'<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet">', "2003 XML"),
    ],
)
def test_other_spreadsheets_are_named(data, message):
    with pytest.raises(InputError, match=message):
        read_worksheets(data)


def test_written_text_stays_text():
    names = ["=1+1", "007", "1-Mar", "+A", "@x", "'q", "a\x07b", "_x000D_", "1E5", "Łódź"]
    data = as_workbook({"Names": [names, [1.5, None, 2]]})
    assert [cells for _, cells in read_worksheets(data)[0].rows] == [names, [1.5, "", 2]]
    page = openpyxl.load_workbook(io.BytesIO(data)).active
    assert {cell.data_type for cell in page[1]} == {"s"}
