"""Excel workbooks (.xlsx). Each visible sheet with a known header is a table."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

from survnet.errors import InputError
from survnet.io.sheets import NO_HEADER, Row, Sheet, make_sheet
from survnet.runtime.files import MOST_BYTES

MOST_ROWS = 2**20  # Excel's own limit


def parse_workbook(data: bytes, decimal: str | None) -> list[Sheet]:
    import openpyxl  # slow to import

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings():
            if sum(entry.file_size for entry in archive.infolist()) > MOST_BYTES:
                raise InputError(f"unpacked, it is above the limit of {MOST_BYTES >> 20} MiB")
            warnings.simplefilter("ignore")  # about styles and extensions
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            pages = [page for page in book.worksheets if page.sheet_state == "visible"]
            sheets = [make_sheet(_rows(page), page.title, decimal, None) for page in pages]
    except InputError:
        raise
    except Exception as error:  # openpyxl lets through whatever its parsers raise
        raise InputError(
            f"this is no xlsx workbook, or a damaged or cut-off one ({error})"
        ) from None
    if not any(sheets):
        raise InputError(NO_HEADER)
    return [sheet for sheet in sheets if sheet]


def _rows(page: Any) -> Iterator[Row]:
    page.reset_dimensions()  # some programs state them wrongly
    for line, cells in enumerate(page.iter_rows(), 1):
        if line > MOST_ROWS:
            raise InputError(f"sheet {page.title!r}: more than the limit of {MOST_ROWS:,} rows")
        yield line, [_value(cell) for cell in cells]


def _value(cell: Any) -> Any:
    value = cell.value
    if type(value) is float and value.is_integer():
        value = int(value)
    if type(value) is int and re.fullmatch("00+", cell.number_format or ""):
        return str(value).zfill(len(cell.number_format))  # as it is shown, such as 007
    if type(value) in (int, float):
        return value
    return "" if value is None else str(value).strip()
