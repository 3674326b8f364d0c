"""Limits on the size of input and output files."""

from survnet.errors import InputError

MAX_NODES = 2_000_000
MAX_LINKS = 5_000_000
MAX_NESTING = 50  # levels, in JSON and GML
MAX_SHEET_ROWS = 2**20  # Excel's own limit


def require_size(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise InputError(f"more than the limit of {limit:,} {what}")
