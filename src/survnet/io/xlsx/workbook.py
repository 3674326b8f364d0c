"""Excel workbooks (.xlsx), as the rows that a person sees in them. See docs/workbooks.md."""

import io
import logging
import warnings
import zipfile
from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime
from typing import TYPE_CHECKING, Any

from survnet.errors import InputError
from survnet.io.formats.other_spreadsheets import refuse_other_spreadsheets
from survnet.io.tables.sheets import Row
from survnet.io.xlsx.number_formats import shown
from survnet.io.xlsx.odd_cells import BadCell
from survnet.runtime.files import MOST_BYTES

if TYPE_CHECKING:
    from survnet.io.xlsx.parts import Place, StoredSheet

MOST_CELLS = 100_000_000  # of a sheet, with the blanks before a row's last value: 800 MB
MOST_LISTED = 5  # rows in a warning

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class Page:
    """A worksheet, without its empty rows. Hidden rows are among the `rows`."""

    name: str
    rows: list[Row]
    hidden: bool
    hidden_rows: frozenset[int]

    def warn_of_hidden_rows(self) -> None:
        if lines := sorted(self.hidden_rows):
            more = f" and {len(lines) - MOST_LISTED:,} more" if lines[MOST_LISTED:] else ""
            logger.warning(
                "Sheet %r has hidden or filtered rows, which are read like the others: %s%s. "
                "Delete those that should not count.",
                self.name,
                ", ".join(map(str, lines[:MOST_LISTED])),
                more,
            )


def read_pages(data: bytes) -> list[Page]:
    """Every worksheet in order, the hidden ones too."""
    # These load openpyxl, which is slow to import.
    from survnet.io.xlsx.formulas import settle_formulas
    from survnet.io.xlsx.parts import read_stored

    refuse_other_spreadsheets(data)
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings():
            if sum(entry.file_size for entry in archive.infolist()) > MOST_BYTES:
                raise InputError(f"unpacked, it is above the limit of {MOST_BYTES >> 20} MiB")
            warnings.simplefilter("ignore")  # about styles and extensions
            book = read_stored(data)
            settle_formulas(book)
    except (InputError, ImportError):
        raise
    except Exception as error:  # openpyxl lets through whatever its parsers raise
        raise InputError(
            f"this is no xlsx workbook, or a damaged or cut-off one ({error})"
        ) from None
    return [_page(sheet, book.epoch) for sheet in book.sheets]


def _page(sheet: "StoredSheet", epoch: datetime) -> Page:
    filled: dict[int, dict[int, Any]] = defaultdict(dict)
    for place in sheet.values:
        # LibreOffice can keep a value under a merge, where nobody sees it.
        if place not in sheet.merged_into and (cell := _cell(sheet, place, epoch)) != "":
            filled[place[0]][place[1]] = cell
    # A merge holds for its rows, but makes none: a link that is two rows high is one link. It is
    # not repeated sideways, where it would turn a title into a row of headings.
    for (line, column), first in sheet.merged_into.items():
        if line in filled and column == first[1] and first in sheet.values:
            filled[line][column] = _cell(sheet, first, epoch)
    if sum(map(max, filled.values())) > MOST_CELLS:
        raise InputError(f"sheet {sheet.name!r}: more than the limit of {MOST_CELLS:,} cells")
    rows: list[Row] = [
        (line, [cells.get(column, "") for column in range(1, max(cells) + 1)])
        for line, cells in sorted(filled.items())
    ]
    return Page(sheet.name, rows, sheet.hidden, sheet.hidden_rows.intersection(filled))


def _cell(sheet: "StoredSheet", place: "Place", epoch: datetime) -> Any:
    value = sheet.values[place]
    if type(value) in (int, float):
        return shown(value, sheet.formats.get(place, "General"), epoch)
    if isinstance(value, BadCell):
        return value
    return str(value).replace("\r\n", "\n").strip()
