"""Tables and their cells in Markdown."""

import csv
import re
from collections.abc import Iterable, Sequence

import polars as pl

from survnet.io.export.delimited import BYTE_ORDER_MARK

# The shipped tables are read from CSV, which has no markup, so these two labels are set as code
# again. In "the paper", the word is not a label.
LABELS = re.compile(r"\bbest\b|(?<![Tt]he )\bpaper\b")


def table(headings: Sequence[str], alignment: str, rows: Iterable[Sequence[str]]) -> str:
    """Write a table. `alignment` has an `l` or an `r` for each column."""
    rule = "|" + "".join("---|" if side == "l" else "--:|" for side in alignment)
    return "\n".join([_line(headings), rule, *map(_line, rows)])


def of_csv(text: str, alignment: str, code_columns: int = 0) -> str:
    """Convert a report's table from CSV. Its first `code_columns` columns are set as code."""
    headings, *rows = (
        [LABELS.sub(r"`\g<0>`", cell) for cell in row]
        for row in csv.reader(text.removeprefix(BYTE_ORDER_MARK).splitlines())
    )
    return table(
        headings,
        alignment,
        [[f"`{cell}`" for cell in row[:code_columns]] + row[code_columns:] for row in rows],
    )


def _line(cells: Sequence[str]) -> str:
    escaped = (cell.replace("|", r"\|") for cell in cells)
    return "|" + "".join(f" {cell} |" if cell else " |" for cell in escaped)


def whole(value: float | None) -> str:
    return "" if value is None else f"{value:z,.0f}".replace("-", "−")


def seconds(value: float | None) -> str:
    if value is None:
        return ""
    return f"{value:.2f}" if value < 1 else f"{value:.1f}" if value < 10 else whole(value)


def percent(share: float | None) -> str:
    if share is None:
        return ""
    if 0 < share < 0.0001:
        return "under 0.01%"  # a gap of 0.00% would read as a proof
    return f"{share:.2%}" if share < 0.1 else f"{share:.0%}"


def proven(runs: pl.DataFrame) -> str:
    return f"{runs['proven'].sum():,} of {len(runs):,}"


def longest_proof(runs: pl.DataFrame) -> str:
    return seconds(runs.filter("proven").select(pl.max("seconds")).item())


def peak_memory(runs: pl.DataFrame) -> str:
    return whole(runs.select(pl.max("peak_memory_mb")).item())
