"""Records that outlive a working folder: those in a report, and the parts in its `records/`."""

import io
from pathlib import Path

import polars as pl

from survnet.errors import InputError
from survnet.lab.runner.baseline import RUNS, runs_file
from survnet.lab.runner.stored import read_stored_runs
from survnet.runtime.files import write_atomically

PARTS = "records"
COMPRESSION_LEVEL = 19  # of zstd; a part is written once, and every clone fetches it


def read_shipped(place: str | Path) -> pl.DataFrame:
    """The runs of a `runs.parquet`, or of a folder's and all its parts, less those with an error.

    Of runs with one digest, the last one stays. Raises `InputError`.
    """
    place = Path(place).expanduser()
    files = _parts(place)
    if not files or (place / RUNS).exists():
        files.insert(0, runs_file(place))
    runs = pl.concat(map(read_stored_runs, files)).filter(pl.col("status") != "error")
    is_last = pl.col("digest").is_last_distinct() | pl.col("digest").is_null()
    return runs.filter(is_last)


def read_parts(folder: Path) -> pl.DataFrame:
    """The runs of a folder's parts, oldest first. Raises `InputError`."""
    if not (parts := _parts(folder)):
        raise InputError(f"{folder / PARTS}: there are no records")
    return pl.concat(map(read_stored_runs, parts))


def ship(source: Path, folder: Path) -> tuple[Path | None, int]:
    """Add a part with the runs of a report that no part holds yet. Returns it, and their number.

    A part is never written again, so version control keeps each record once.
    """
    parts = _parts(folder)
    known = [key for part in parts for key in read_stored_runs(part)["digest"]]
    runs = read_stored_runs(runs_file(source))
    if runs["digest"].has_nulls():
        raise InputError(f"{runs_file(source)}: its runs have no digest, so no plan could use them")
    new = runs.filter(~pl.col("digest").is_in(known), pl.col("status") != "error")
    if new.is_empty():
        return None, 0
    # The time keeps apart the parts that two clones add at the same place in the order.
    finished = "".join(filter(str.isdigit, str(new["finished"].max())))[:14]
    part = folder / PARTS / f"{len(parts) + 1:04}-{finished}.parquet"
    write_compactly(new, part)
    return part, len(new)


def write_compactly(runs: pl.DataFrame, path: Path) -> None:
    content = io.BytesIO()
    runs.write_parquet(content, compression_level=COMPRESSION_LEVEL)
    write_atomically(path, content.getvalue())


def _parts(folder: Path) -> list[Path]:
    return sorted((folder / PARTS).glob("*.parquet"))
