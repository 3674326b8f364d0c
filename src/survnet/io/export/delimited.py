"""Writing CSV that spreadsheets open correctly."""

import csv
import io
from collections.abc import Hashable, Iterable

from survnet.io.export.design import SolvedInstance

FORMULA_STARTS = ("=", "+", "-", "@", "'")
BYTE_ORDER_MARK = "\ufeff"


def as_csv(solved: SolvedInstance) -> str:
    """The table of the links to build."""
    return csv_text(solved.table(name_cell))


def csv_text(rows: Iterable[Iterable[object]], line_end: str = "\r\n") -> str:
    """Format rows as CSV, with the byte-order mark that Excel needs for non-ASCII text."""
    buffer = io.StringIO()
    csv.writer(buffer, lineterminator=line_end).writerows(rows)
    text = buffer.getvalue()
    return text if text.isascii() else BYTE_ORDER_MARK + text


def name_cell(node: Hashable) -> str:
    """A name as a cell, after an apostrophe if a spreadsheet would take it for a formula."""
    name = str(node).encode(errors="backslashreplace").decode()
    if isinstance(node, str) and name.lstrip().startswith(FORMULA_STARTS):
        return "'" + name
    return name
