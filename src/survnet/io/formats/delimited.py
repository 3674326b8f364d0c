"""Reading CSV and TSV, with detection of the delimiter and the quote character."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice

from survnet.errors import InputError
from survnet.io.limits import MAX_LINKS, require_size
from survnet.io.options import ReadContext
from survnet.io.tables.matrix import find_matrix
from survnet.io.tables.table import (
    MAX_TITLE_ROWS,
    NO_HEADER,
    Row,
    Table,
    find_table,
    header_strength,
)
from survnet.io.text import decode

DEFAULT_DECIMALS = {",": "point", ";": "comma", "\t": "point", "|": "point"}  # by delimiter
PREFIX_SIZE = 2**18  # characters in which the header is looked for


def parse_delimited(data: bytes, context: ReadContext, may_be_empty: bool = False) -> Table:
    text = decode(data, context.encoding)
    top_lines = list(islice(filter(_is_filled, text[:PREFIX_SIZE].split("\n")), MAX_TITLE_ROWS))
    delimiter = max(DEFAULT_DECIMALS, key=lambda each: _delimiter_score(top_lines, each, context))
    rows = list(islice(_filled_rows(text, delimiter), MAX_LINKS + MAX_TITLE_ROWS + 1))
    require_size(len(rows) - MAX_TITLE_ROWS, MAX_LINKS, "rows")
    if matrix := find_matrix(rows, None, DEFAULT_DECIMALS[delimiter]):
        return matrix.links(context)
    table = find_table(rows, None, context.columns, DEFAULT_DECIMALS[delimiter])
    if table is None:
        raise InputError(f"line 1: {NO_HEADER}")
    if not table.rows and not may_be_empty:
        raise InputError(f"line {table.line}: the table has a header, but no {table.kind}")
    return table


def _is_filled(line: str) -> bool:
    return bool(line.strip(" ,;\t"))


def _delimiter_score(lines: list[str], delimiter: str, context: ReadContext) -> tuple[int, int]:
    """Score a delimiter by the best header that it gives, then by the number of lines it splits."""
    rows = [[cell.strip(' "') for cell in line.split(delimiter)] for line in lines]
    strength = max((header_strength(cells, context.columns) for cells in rows), default=0)
    return strength, sum(len(cells) > 1 for cells in rows)


def _quote(text: str, delimiter: str) -> str:
    """The quote character that encloses more values. PyPSA-Eur's grid tables use the apostrophe."""
    edge = rf"[\n{re.escape(delimiter)}]"
    return max(
        "\"'", key=lambda q: len(re.findall(rf"{edge}{q}[^{q}\n]*{q}(?={edge})", f"\n{text}\n"))
    )


def _filled_rows(text: str, delimiter: str) -> Iterator[Row]:
    # Strict parsing refuses the spaces that people put after a closing quote.
    text = re.sub(rf'" +(?={re.escape(delimiter)}|$)', '"', text, flags=re.MULTILINE)
    csv.field_size_limit(max(csv.field_size_limit(), len(text)))  # a LINESTRING is one long value
    reader = csv.reader(
        io.StringIO(text),
        delimiter=delimiter,
        quotechar=_quote(text[:PREFIX_SIZE], delimiter),
        skipinitialspace=True,
        strict=True,
    )
    last_line = text.count("\n") + 1
    line = 1
    width = 0
    try:
        for cells in reader:
            if len(cells) < width and reader.line_num == last_line and "".join(cells).strip():
                raise InputError(
                    f"line {line}: the last row has {len(cells)} of {width} values and no line "
                    "end; the file seems truncated"
                )
            if any(values := [*map(str.strip, cells)]):
                yield line, values
            line = reader.line_num + 1
            width = len(cells) or width
    except csv.Error as error:
        cause = (
            "a quote is never closed; the file seems truncated" if "end of" in str(error) else error
        )
        raise InputError(f"line {line}: {cause}") from None
