"""CSV as spreadsheets and people save it."""

import codecs
import csv
import io
import logging
import re
from collections.abc import Hashable, Iterator
from contextlib import suppress
from itertools import islice

from survnet.errors import InputError
from survnet.io.design import Drawing
from survnet.io.links import MOST_LINKS, require_size
from survnet.io.matrix import find_matrix
from survnet.io.options import Reading
from survnet.io.sheets import MOST_TITLE_ROWS, NO_HEADER, Row, Table, find_table, header_strength
from survnet.runtime.files import EncodingError, decode

USUAL_DECIMALS = {",": "point", ";": "comma", "\t": "point", "|": "point"}  # by delimiter
GLANCE = 2**18  # characters in which the header is looked for
# Text in another script, or UTF-8 with a stray byte, looks like this in Windows-1252.
NOT_WESTERN = re.compile("[\xc0-\xff]{4}|[\xc2\xc3][\xa0-\xbf]")
FORMULA_STARTS = ("=", "+", "-", "@", "'")
BYTE_ORDER_MARK = "\ufeff"

logger = logging.getLogger(__name__)


def parse_delimited(data: bytes, reading: Reading, may_be_empty: bool = False) -> Table:
    text = _text(data, reading.encoding)
    glance = list(islice(filter(_is_filled, text[:GLANCE].split("\n")), MOST_TITLE_ROWS))
    delimiter = max(USUAL_DECIMALS, key=lambda each: _fit(glance, each, reading))
    filled = (row for row in _rows(text, delimiter) if any(row[1]))
    rows = list(islice(filled, MOST_LINKS + MOST_TITLE_ROWS + 1))
    require_size(len(rows) - MOST_TITLE_ROWS, MOST_LINKS, "rows")
    if matrix := find_matrix(rows, None, USUAL_DECIMALS[delimiter]):
        return matrix.links(reading.decimal)
    table = find_table(rows, None, reading.columns, USUAL_DECIMALS[delimiter])
    if table is None:
        raise InputError(f"line 1: {NO_HEADER}")
    if not table.rows and not may_be_empty:
        raise InputError(f"line {table.line}: the table has a header, but no {table.kind}")
    return table


def _text(data: bytes, encoding: str | None) -> str:
    try:
        return decode(data, encoding=encoding)
    except EncodingError as error:
        with suppress(EncodingError):
            marked = data.startswith((codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
            text = "" if encoding or marked else decode(data, encoding="cp1252")
            if text and not NOT_WESTERN.search(text):
                logger.warning(
                    "The table is read as Windows-1252. If names look wrong, give --encoding."
                )
                return text
        raise InputError(f"{error}, or name its code page with --encoding") from None


def _is_filled(line: str) -> bool:
    return bool(line.strip(" ,;\t"))


def _fit(lines: list[str], delimiter: str, reading: Reading) -> tuple[int, int]:
    """The best header that a delimiter gives. A matrix has none, so then the most lines split."""
    rows = [[cell.strip(' "') for cell in line.split(delimiter)] for line in lines]
    strength = max((header_strength(cells, reading.columns) for cells in rows), default=0)
    return strength, sum(len(cells) > 1 for cells in rows)


def _rows(text: str, delimiter: str) -> Iterator[Row]:
    # Strict parsing refuses the spaces that people put after a closing quote.
    text = re.sub(rf'" +(?={re.escape(delimiter)}|$)', '"', text, flags=re.MULTILINE)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
    last_line = text.count("\n") + 1
    line = 1
    width = 0
    try:
        for cells in reader:
            if reader.line_num == last_line and len(cells) < width and "".join(cells).strip():
                raise InputError(
                    f"line {line}: the last row has {len(cells)} of {width} values and no line "
                    "end; the file seems cut off"
                )
            yield line, [cell.strip() for cell in cells]
            line = reader.line_num + 1
            width = len(cells) or width
    except csv.Error as error:
        cause = (
            "a quote is never closed; the file seems cut off" if "end of" in str(error) else error
        )
        raise InputError(f"line {line}: {cause}") from None


def as_csv(drawing: Drawing) -> str:
    """What to build. Excel needs a byte-order mark to read more than ASCII."""
    buffer = io.StringIO()
    csv.writer(buffer).writerows(drawing.table(name_cell))
    text = buffer.getvalue()
    return text if text.isascii() else BYTE_ORDER_MARK + text


def name_cell(node: Hashable) -> str:
    """An apostrophe keeps a spreadsheet from computing a name."""
    name = str(node).encode(errors="backslashreplace").decode()
    if isinstance(node, str) and name.lstrip().startswith(FORMULA_STARTS):
        return "'" + name
    return name
