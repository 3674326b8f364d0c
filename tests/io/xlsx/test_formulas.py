"""A workbook's formulas: which are computed, and which are refused."""

import pytest
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.formula import ArrayFormula

from survnet.io.xlsx.special_cells import BadCell
from tests.support.workbooks import book_of, rows_of

FLAG = 'fullCalcOnLoad="1"'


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
    "=Beside": "not a number or fixed range",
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
    '=SUMIF(A1:C1,"<>duct")': "not a number, plain name or comparison",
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
def test_a_formula_that_is_not_evaluated_names_its_cell_and_the_cause(formula):
    cell = computed(formula)
    assert isinstance(cell, BadCell)
    assert "cell A2" in cell.message
    assert FAULTS[formula] in cell.message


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
def test_a_search_without_one_clear_answer_is_refused(formula, keys, key, mode, cause):
    [cell] = looked_up(formula, [(each, 7) for each in keys], [key], mode)
    assert cause in cell.message


def test_formulas_that_differ_in_parentheses_differ_in_value():
    formulas = ("-(2*3)^2", "-2*3^2", "(1+2)%", "1+2%", "(1&2)+3", "(1&2+3)*2", "8/(4*2)", "8/4*2")
    values = [36, -18, 0.03, 1.02, 15, 30, 1, 4]
    assert rows_of(book_of([f"={each}" for each in formulas])) == [values]


def test_a_refused_formula_fills_no_other_cell():
    book = book_of((1, "=INDEX(A1:A2,0,1)", "=B2+10"), (2,))
    assert rows_of(book)[0][2] == 10


def test_precision_as_displayed_is_not_computed():
    [[_, cell]] = rows_of(book_of((2, "=A1/3")), (FLAG, 'fullPrecision="0"'))
    assert "precision as displayed" in cell.message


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
    assert ["array formula" in row[1].message for row in rows_of(array)] == [True, True]
