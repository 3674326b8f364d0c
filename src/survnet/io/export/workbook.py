"""Writing Excel workbooks. Names are stored as text, so `007` and `=A1` are left unchanged."""

import io
import re
from collections.abc import Iterable, Mapping, Sequence
from numbers import Real
from typing import Any

from survnet.core.formatting import shown_decimals
from survnet.core.result import WITH_LOST_PRIZES
from survnet.errors import InputError
from survnet.io.export.design import SolvedInstance
from survnet.io.limits import MAX_SHEET_ROWS

MAX_CHARACTERS = 32767  # this and the next are Excel's own limits
MAX_DECIMALS = 30
MAX_COLUMN_WIDTH = 60  # characters; a long list of names must not push the other columns off screen
# What XML cannot hold, and an underscore that would be taken for the start of such an escape.
TO_ESCAPE = re.compile("[\0-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4})")

Table = Iterable[Sequence[Any]]
"""A row of headings, and rows of numbers, text, or None for a blank."""


def as_workbook(tables: Mapping[str, Table], decimals: int = 0) -> bytes:
    """One sheet for each table. Numbers keep all digits, and show them as `amount_text` does."""
    import openpyxl  # slow to import
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    book = openpyxl.Workbook()
    book.remove(book.active)
    book.properties.creator = "survnet"
    for title, table in tables.items():
        sheet = book.create_sheet(title)
        widths: dict[int, int] = {}
        for line, row in enumerate(table, 1):
            if line > MAX_SHEET_ROWS:
                raise InputError(
                    f"a sheet holds {MAX_SHEET_ROWS:,} rows at most; write a .csv file"
                )
            for column, value in enumerate(row, 1):
                if value is not None:
                    width = _fill(sheet.cell(line, column), value, decimals)
                    widths[column] = max(widths.get(column, 0), width)
        for column, width in widths.items():
            sheet.cell(1, column).font = Font(name="Calibri", size=11, bold=True)
            sheet.column_dimensions[get_column_letter(column)].width = min(
                width + 3, MAX_COLUMN_WIDTH
            )
        sheet.freeze_panes = "A2"
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def _fill(cell: Any, value: Any, decimals: int) -> int:
    """Write a value into a cell, and return its displayed width."""
    if isinstance(value, Real) and not isinstance(value, bool):
        number = float(value)
        places = min(shown_decimals(number, decimals), MAX_DECIMALS)
        cell.value = number
        cell.number_format = "#,##0." + "0" * places if places else "#,##0"
        return len(f"{number:,.{places}f}")
    text = TO_ESCAPE.sub(lambda match: f"_x{ord(match[0]):04X}_", str(value))
    cell.value = text if len(text) <= MAX_CHARACTERS else text[: MAX_CHARACTERS - 1] + "…"
    cell.data_type = "s"  # openpyxl would take =A1 for a formula, and #N/A for an error
    cell.number_format = "@"  # and so would Excel, once the cell is edited
    return len(text)


def as_xlsx(solved: SolvedInstance) -> bytes:
    """A workbook with the links to build, which `survnet check` reads, and a summary sheet."""
    tables: dict[str, Table] = {
        "Build": solved.table(str),
        "Summary": [("item", "value"), *_summary(solved)],
    }
    return as_workbook(tables, solved.result.decimals)


def _summary(solved: SolvedInstance) -> list[tuple[str, Any]]:
    result = solved.result
    rows: list[tuple[str, Any]] = [
        ("outcome", result.summary()),
        ("problem", result.problem),
        ("status", result.status),
        ("total cost", result.objective),
    ]
    if WITH_LOST_PRIZES in result.details:
        rows.append(("cost plus prizes left out", result.details[WITH_LOST_PRIZES]))
    rows += [(name, str(value)) for name, value in solved.parameters.items() if value is not None]
    return rows + [(role, str(node)) for node, role in solved.node_roles.items()]
