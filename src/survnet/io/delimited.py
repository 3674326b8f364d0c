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
from survnet.io.options import Dialect as Dialect
from survnet.io.sheets import MOST_TITLE_ROWS, NO_HEADER, Row, Sheet, header_strength, make_sheet
from survnet.runtime.files import EncodingError, decode

USUAL_DECIMALS = {",": "point", ";": "comma", "\t": "point", "|": "point"}  # by delimiter
GLANCE = 2**18  # characters in which the header is looked for
# Text in another script, or UTF-8 with a stray byte, looks like this in Windows-1252.
NOT_WESTERN = re.compile("[\xc0-\xff]{4}|[\xc2\xc3][\xa0-\xbf]")
FORMULA_STARTS = ("=", "+", "-", "@", "'")
BYTE_ORDER_MARK = "\ufeff"

logger = logging.getLogger(__name__)


def parse_delimited(data: bytes, dialect: Dialect) -> Sheet:
    text = _text(data, dialect.encoding)
    delimiter = max(USUAL_DECIMALS, key=lambda each: _best_header(text[:GLANCE], each))
    sheet = make_sheet(_rows(text, delimiter), None, dialect.decimal, USUAL_DECIMALS[delimiter])
    if sheet is None:
        raise InputError(f"line 1: {NO_HEADER}")
    return sheet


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


def _best_header(text: str, delimiter: str) -> int:
    lines = islice((line for line in text.split("\n") if line.strip(" ,;\t")), MOST_TITLE_ROWS)
    return max((header_strength(line.split(delimiter)) for line in lines), default=0)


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
