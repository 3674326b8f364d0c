"""Workbooks as programs save them."""

import io
import math
import zipfile
from datetime import datetime, time

import openpyxl
import pytest
from openpyxl.styles import Font
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.filters import AutoFilter
from openpyxl.worksheet.formula import ArrayFormula
from openpyxl.worksheet.table import Table
from openpyxl.xml.constants import SHEET_MAIN_NS

from survnet import InputError
from survnet.io.export.workbook import as_workbook
from survnet.io.xlsx.odd_cells import BadCell, DateText
from survnet.io.xlsx.workbook import read_pages

SHEET = "xl/worksheets/sheet1.xml"
FLAG = 'fullCalcOnLoad="1"'


def book_of(*rows):
    book = openpyxl.Workbook()
    book.active.title = "Links"
    for row in rows:
        book.active.append(row)
    return book


def content(book, *replacements):
    """The file, with pieces of its XML replaced by what another program writes."""
    saved, changed = io.BytesIO(), io.BytesIO()
    book.save(saved)
    with zipfile.ZipFile(saved) as old:
        parts = {name: old.read(name).decode().replace(" />", "/>") for name in old.namelist()}
    parts[SHEET] = parts[SHEET].replace("<v></v>", "<v/>")
    for before, after in replacements:
        assert any(before in text for text in parts.values())
        parts = {name: text.replace(before, after) for name, text in parts.items()}
    with zipfile.ZipFile(changed, "w") as new:
        for name, text in parts.items():
            new.writestr(name, text)
    return changed.getvalue()


def rows_of(book, *replacements):
    return [cells for _, cells in read_pages(content(book, *replacements))[0].rows]


def computed(formula):
    book = book_of(("duct", 2.5, "=B1*2", '=INDIRECT("B1")', "#N/A", "12,50", "12"), (formula,))
    rates = book.create_sheet("Bob's rates")
    for row in (("aerial", 10), ("Duct", 40)):
        rates.append(row)
    book.defined_names["Rate"] = DefinedName("Rate", attr_text="'Bob''s rates'!$B$1")
    book.defined_names["Rates"] = DefinedName("Rates", attr_text="'Bob''s rates'!$A$1:$B$2")
    book.defined_names["Tax"] = DefinedName("Tax", attr_text="0.2")
    book.defined_names["Beside"] = DefinedName("Beside", attr_text="Links!B1")
    return rows_of(book)[1][0]


VALUES = {
    "=B1*1000": 2500,
    "=C1 + $B$1": 7.5,
    "=100*1.1": 110,
    "=-2^2+2^3^2+50%": 68.5,
    "=B1*rate*(1+Tax)": 30,
    "=B1*VLOOKUP(A1,'Bob''s rates'!A:B,2,FALSE)": 100,
    '=VLOOKUP("b",Rates,2)': 10,
    '=HLOOKUP("aerial",Rates,2,0)': "Duct",
    "=INDEX(Rates,MATCH(A1,'Bob''s rates'!A1:A2,0),2)": 40,
    "=_xlfn.XLOOKUP(A1,'Bob''s rates'!A1:A2,'Bob''s rates'!B1:B2)": 40,
    "=SUMIF('Bob''s rates'!A:A,A1,'Bob''s rates'!B:B)": 40,
    "=SUM(A1:C1)+PRODUCT(B1:C1)+MIN(B1:C1)+MAX(B1:C1)+AVERAGE(B1:C1)": 31.25,
    "=SUMPRODUCT(A1:C1,A1:C1)": 31.25,
    '=SUMIF(B1:C1,">3")+SUMIF(B1,2.5,C1)+MATCH(5,C1,0)': 11,
    "=G1*2+Z9+TRUE+IFERROR(A1*2,100)": 125,
    '=IF(Z9="",0,VLOOKUP(Z9,Rates,2))': 0,
    "=IFERROR(VLOOKUP(Z9,'Bob''s rates'!A:B,2,),-1)": -1,
    "=_xlfn.XLOOKUP(\"pole\",'Bob''s rates'!A:A,'Bob''s rates'!B:B,7)": 7,
    '="S"&C1&INDEX(B:B,500)': "S5",
    "=+B1*-2": -5,
    "=ROUND(B1,0)+ROUND(1.005,2)": 4.01,
    "=ROUNDUP(1.1*100,0)+ROUNDDOWN(2.9,0)+TRUNC(-2.9)": 110,
    "=CEILING(11,5)+FLOOR(11,5)+MROUND(7.5,5)": 35,
    "=SQRT(POWER(3,2)+ABS(-16))+LN(EXP(2))+LOG10(1000)": 10,
    "=ROUND(DEGREES(ASIN(0.5)+ACOS(0.5)+ATAN(1)+ATAN2(0,1)),9)": 225,
    "=ROUND(SIN(RADIANS(30))+COS(PI())+TAN(PI()/4),9)": 0.5,
    '=IF(AND(A1="DUCT",OR(FALSE(),NOT(ISBLANK(B1))),ISNUMBER(B1)),"yes","no")': "yes",
    "=_xlfn.IFS(B1>3,1,TRUE(),2)+IFERROR(E1,3)+_xlfn.IFNA(NA(),4)": 9,
    '=UPPER(LEFT(A1,1))&MID(A1,2,2)&LOWER(RIGHT("AT",1))': "Duct",
    '=CONCATENATE(TRIM(" a  b "),_xlfn.CONCAT(A1,G1:H1))': "a bduct12",
}
FAULTS = {
    "=RAND()": "uses RAND",
    "=IFERROR(D1,0)": "needs cell D1 of sheet 'Links', which uses INDIRECT",
    "=SUM(B1:D1)": "needs cell D1",
    "=IFERROR([1]Rates!A1,0)": "not to cells of this workbook",
    "=IFERROR(Links[[#This Row],[km]],0)": "not to cells of this workbook",
    "=IFERROR(Unknown*2,0)": "refers to Unknown",
    "=Beside": "no number or fixed range",
    "=B1:C1*2": "as one value",
    "=SUM(B1:C1*2)": "as one value",
    "=SUM({1,2})": "holds an array",
    "=INDEX(Rates,0,2)": "gives INDEX 0 and 2",
    "=A2+1": "circular",
    "=IFERROR(A2+1,0)": "circular",
    "=ZZZ1+A0": "beyond the sheet",
    "=IFERROR(F1*2,0)": "gives * the text '12,50'",
    "=IFERROR(INDEX(A1:G1,6)*2,0)": "the text '12,50'",
    '=(1&"-"&2)+0': "the text '1-2'",
    '=IFERROR(LEFT(A1,G1),"")': "the text '12'",
    '=IF("TRUE",1,2)': "the text 'TRUE'",
    "=MAX(IF(TRUE,G1),1)": "the text '12'",
    "=A1&B1": "gives CONCATENATE 2.5",
    "=A1&(B1>1)": "gives CONCATENATE TRUE",
    "=IF(AND(FALSE,E1),1,2)": "gives AND #N/A",
    '=IF("a-b"<"ab",1,2)': "sorts the text 'a-b'",
    '=IF("Straße"="STRASSE",1,2)': "may or may not equal",
    "=IF((0.1+0.2-0.3)=0,1,2)": "may or may not equal",
    "=0.1+0.2-0.3": "may round to 0",
    '=UPPER("ß")': "programs differ",
    '=LEFT("😀a",1)': "programs differ",
    "=(-8)^(1/3)": "programs differ",
    "=MROUND(6.05,0.1)": "programs differ",
    '=VLOOKUP("d*",Rates,2,0)': "a pattern",
    "=VLOOKUP(1,Rates,2)": "of another kind",
    "=VLOOKUP(A1,Rates,2,B1>3)": "match mode",
    '=SUMIF(A1:C1,"<>duct")': "no number, plain name or comparison",
    "=SUMIF(F1:G1,12,B1:C1)": "the text '12,50'",
    "=SUMIF(A1:C1,A1,B1)": "different sizes",
    "=SUMPRODUCT((B1:C1>3)*B1:C1)": "where a range of cells belongs",
    "=IFERROR(ROUND(B1),0)": "gives ROUND 1 arguments",
    "=IF(B1>1,,2)": "empty",
    "=B1 C1": "not well formed",
    "=1+": "not well formed",
    "=1)": "not well formed",
    "=E1*2": "holds an error",
    "=1/0": "holds an error",
}


@pytest.mark.parametrize("formula", VALUES)
def test_a_formula_without_a_value_is_computed(formula):
    assert computed(formula) == VALUES[formula]


@pytest.mark.parametrize("formula", FAULTS)
def test_a_doubtful_formula_names_its_cell_and_the_cause(formula):
    cell = computed(formula)
    assert isinstance(cell, BadCell)
    assert "cell A2" in cell.fault
    assert FAULTS[formula] in cell.fault


LOOKUPS = (
    "=VLOOKUP({key},Tariff!$A:$B,2,{mode})",
    "=HLOOKUP({key},Across!$1:$2,2,{mode})",
    "=INDEX(Tariff!B:B,MATCH({key},Tariff!A:A,{mode}))",
    "=_xlfn.XLOOKUP({key},Tariff!A1:A99,Tariff!B1:B99,,-{mode})",
)


def looked_up(formula, table, keys, mode):
    book = book_of(*([formula.format(key=key, mode=mode)] for key in keys))
    tariff, across = book.create_sheet("Tariff"), book.create_sheet("Across")
    for row in table:
        tariff.append(row)
    for row in zip(*table, strict=True):
        across.append(row)
    return [cell for [cell] in rows_of(book)]


@pytest.mark.parametrize("formula", LOOKUPS)
@pytest.mark.parametrize("mode", [0, 1])
@pytest.mark.parametrize("count", [1, 2, 3, 6])
def test_a_banded_tariff_gives_the_rate_of_the_band(formula, mode, count):
    rates = {10 * k: 100 - k for k in range(count)}
    table = [(None, None), ("from km", "rate"), *rates.items(), ("in euros", None)]
    keys = [key for key in range(-5, 10 * count + 5, 5) if key or mode]
    bands = [max((low for low in rates if low <= key), default=None) for key in keys]
    expected = [rates.get(band, "#N/A") for band in (bands if mode else keys)]
    assert looked_up(formula, table, keys, mode) == expected


@pytest.mark.parametrize("formula", LOOKUPS)
@pytest.mark.parametrize(
    ("keys", "key", "mode", "cause"),
    [
        ((0, 40, 10), 20, 1, "ascending order"),
        ((0, 10, 10, 40), 10, 1, "repeats"),
        ((0, None, 10), 5, 1, "gaps"),
        ((0, "10", 40), 20, 1, "ascending order"),
        ((0, 0.3, 1), "0.7-0.4", 1, "may or may not match 0.3"),
        ((0, 0.3, 1), "0.1+0.2", 0, "may or may not match 0.3"),
        ((1, None, 0), 0, 0, "may or may not match a blank"),
        ((0, 1), "Z9", 0, "a blank, which may or may not match 0"),
    ],
)
def test_a_search_without_one_plain_answer_is_refused(formula, keys, key, mode, cause):
    [cell] = looked_up(formula, [(each, 7) for each in keys], [key], mode)
    assert cause in cell.fault


def test_formulas_that_differ_in_parentheses_differ_in_value():
    formulas = ("-(2*3)^2", "-2*3^2", "(1+2)%", "1+2%", "(1&2)+3", "(1&2+3)*2", "8/(4*2)", "8/4*2")
    values = [36, -18, 0.03, 1.02, 15, 30, 1, 4]
    assert rows_of(book_of([f"={each}" for each in formulas])) == [values]


def test_a_refused_formula_fills_no_other_cell():
    book = book_of((1, "=INDEX(A1:A2,0,1)", "=B2+10"), (2,))
    assert rows_of(book)[0][2] == 10


def test_precision_as_displayed_is_not_computed():
    [[_, cell]] = rows_of(book_of((2, "=A1/3")), (FLAG, 'fullPrecision="0"'))
    assert "precision as displayed" in cell.fault


@pytest.mark.parametrize(
    ("stored", "settings", "value"),
    [
        (0, FLAG, 2000),  # XlsxWriter
        (7, FLAG, 2000),
        (7, 'calcMode="manual" calcOnSave="0"', 2000),
        (0, "", 2000),  # saved again without computing
        (7, "", 7),  # Excel's own values are taken as they are
    ],
)
def test_a_stored_value_counts_unless_it_is_stale(stored, settings, value):
    book = book_of((2, "=A1*1000"))
    assert rows_of(book, ("<v/>", f"<v>{stored}</v>"), (FLAG, settings)) == [[2, value]]


def test_shared_and_array_formulas():
    shared = ("<f>A1*2</f>", '<f t="shared" ref="B1:B2" si="0">A1*2</f>')
    follower = ("<f>0</f>", '<f t="shared" si="0"/>')
    assert rows_of(book_of((1, "=A1*2"), (5, "=0")), shared, follower) == [[1, 2], [5, 10]]
    assert rows_of(book_of((1, ArrayFormula("B1", "=A1*2")))) == [[1, 2]]
    array = book_of((1, ArrayFormula("B1:B2", "=A1:A2*2")), (5, 0))
    assert ["array formula" in row[1].fault for row in rows_of(array)] == [True, True]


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
    assert read_pages(data.getvalue())[0].rows == [(1, ["_x0041_"])]


def test_hidden_rows_and_sheets_are_marked():
    book = book_of(("a",), ("b",), ("c",))
    book.active.row_dimensions[2].hidden = book.active.row_dimensions[9].hidden = True
    book.active.auto_filter.ref = "A1:A3"  # buttons with no criterion hide nothing
    book.create_sheet("Old").sheet_state = "veryHidden"
    links, old = read_pages(content(book, ('<row r="3"', '<row r="3" ht="0"')))
    assert (len(links.rows), links.hidden, old.hidden) == (3, False, True)
    assert (links.hidden_rows, links.filtered_rows) == ({2, 3}, set())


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
    [page] = read_pages(content(book))
    assert (page.filtered_rows, page.hidden_rows, len(page.rows)) == ({3, 5}, {4, 6}, 6)


def test_a_row_is_struck_if_all_its_filled_cells_are():
    book = book_of(("a", None, 1), ("b", None, 2), ("c", None, 3))
    for cell in ("A1", "C1", "C2", "B3", "A4"):
        book.active[cell].font = Font(strike=True)
    assert read_pages(content(book))[0].struck_rows == {1}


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
    [page] = read_pages(content(book))
    assert [cells[1] for _, cells in page.rows[1:]] == list(values)
    assert set(page.cell_units.values()) == ({unit} if unit else set())


def test_each_cell_has_its_own_unit():
    book = book_of((900,), (1.2,))
    book.active["A1"].number_format, book.active["A2"].number_format = '0 "m"', '0.0 "km"'
    [page] = read_pages(content(book))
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
        read_pages(data)


def test_written_text_stays_text():
    names = ["=1+1", "007", "1-Mar", "+A", "@x", "'q", "a\x07b", "_x000D_", "1E5", "Łódź"]
    data = as_workbook({"Names": [names, [1.5, None, 2]]})
    assert [cells for _, cells in read_pages(data)[0].rows] == [names, [1.5, "", 2]]
    page = openpyxl.load_workbook(io.BytesIO(data)).active
    assert {cell.data_type for cell in page[1]} == {"s"}
