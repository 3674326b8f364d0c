"""The failures of a network as text and as a table."""

import json
from collections.abc import Hashable, Iterator, Sequence

from survnet.graph.failures import Failure, Inspection
from survnet.io.export.delimited import csv_text, name_cell
from survnet.io.export.design import printable

HEADINGS = ("kind", "site", "source", "target", "cut_off_count", "cut_off")
# Excel holds 32,767 UTF-16 units in a cell, and a character takes up to two.
MAX_CELL_CHARACTERS = 16_000


def as_json(inspection: Inspection) -> str:
    return json.dumps(inspection.to_dict(), allow_nan=False)


def as_csv(inspection: Inspection) -> str:
    return csv_text(map(name_cell, row) for row in failure_rows(inspection))


def as_xlsx(inspection: Inspection) -> bytes:
    from survnet.io.export.workbook import as_workbook  # loads scipy

    summary = [("outcome", inspection.summary())]
    if note := shortening_note(inspection):
        summary.append(("note", note))
    summary += [("already disconnected", str(site)) for site in inspection.apart]
    return as_workbook(
        {"Failures": sheet_rows(inspection), "Summary": [("item", "value"), *summary]}
    )


def failure_name(failure: Failure) -> str:
    return " -- ".join(map(printable, failure.link or [failure.site]))


def name_list(names: Sequence[Hashable], count: int) -> str:
    """Join some of `count` names for display, and say how many are left out."""
    return printable(_joined(names, count, ","))


def shortening_note(inspection: Inspection) -> str | None:
    if inspection.max_list_length is None:
        return None
    total = sum(failure.cut_off_count for failure in inspection.failures)
    return (
        f"The lists of sites that are cut off hold {total:,} names, so each is shortened to at "
        f"most {inspection.max_list_length:,}. The counts are exact, and --json gives every list "
        "whole, as cut_off_ranges."
    )


def failure_rows(inspection: Inspection) -> Iterator[list[str | int]]:
    """The headings, then one row for each failure. Names are text."""
    yield list(HEADINGS)
    for failure in inspection.failures:
        ends = ["", *map(str, failure.link)] if failure.link else [str(failure.site), "", ""]
        names = failure.some_cut_off(inspection.max_list_length)
        count = failure.cut_off_count
        yield [failure.kind, *ends, count, _joined(names, count, ";")]


def sheet_rows(inspection: Inspection) -> Iterator[list[str | int | None]]:
    """Like `failure_rows`, but a list that is too long for one cell continues in the next cells."""
    for *cells, names in failure_rows(inspection):
        rest = str(names)
        while len(rest) > MAX_CELL_CHARACTERS:
            between_names = rest.rfind("; ", 0, MAX_CELL_CHARACTERS - 1)
            end = between_names + 2 if between_names > 0 else MAX_CELL_CHARACTERS
            cells.append(rest[:end])
            rest = rest[end:]
        yield [cell or None for cell in (*cells, rest)]


def _joined(names: Sequence[Hashable], count: int, separator: str) -> str:
    texts = list(map(str, names))
    together = "".join(texts)  # one search is much faster than one for each name
    if separator in together or '"' in together:
        texts = [_quoted(text, separator) for text in texts]
    more = f" ... and {count - len(names):,} more" if count > len(names) else ""
    return f"{separator} ".join(texts) + more


def _quoted(name: str, separator: str) -> str:
    """Quote a name that contains the separator, as CSV does."""
    return '"' + name.replace('"', '""') + '"' if separator in name or '"' in name else name
