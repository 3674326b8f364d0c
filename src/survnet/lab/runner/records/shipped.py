"""Records that are passed on to other machines.

They are in a report's runs.parquet, or in the Parquet files of its folder `records/`, which are
called parts. Each part holds the runs that were new when it was written.
"""

import io
from pathlib import Path

import polars as pl

from survnet.errors import InputError
from survnet.lab.runner.paths import RUNS, runs_file
from survnet.lab.runner.records.stored import RUN_KEY, read_stored_runs
from survnet.runtime.files import write_atomically

PARTS = "records"
BENCHMARK = "benchmark"  # a shipped report may hold that target's report in a folder of this name
COMPRESSION_LEVEL = 19  # of zstd; a part is written once, and every clone fetches it


def read_shipped(location: str | Path) -> pl.DataFrame:
    """The runs of a `runs.parquet`, or of a folder's reports and parts, except those with an error.

    Of runs with one digest, the last one is kept. Raises `InputError`.
    """
    files = shipped_files(Path(location).expanduser())
    runs = pl.concat(map(read_stored_runs, files)).filter(pl.col("status") != "error")
    is_last = pl.col("digest").is_last_distinct() | pl.col("digest").is_null()
    return runs.filter(is_last)


def shipped_files(location: Path) -> list[Path]:
    parts = _parts(location)
    has_report = not parts or (location / RUNS).exists()
    return [*map(runs_file, shipped_reports(location)), *parts] if has_report else parts


def shipped_reports(folder: Path) -> list[Path]:
    """The folder, and the benchmark's in it if there is one."""
    return [folder, folder / BENCHMARK] if (folder / BENCHMARK / RUNS).exists() else [folder]


def ship(source: Path, folder: Path) -> tuple[Path | None, int]:
    """Add a part with the runs of a report that the folder lacks. Returns it, and their number.

    A part is never written again, so version control keeps each record once.
    """
    parts = _parts(folder)
    has_runs = parts or (folder / RUNS).exists()
    known = read_shipped(folder)["digest"].drop_nulls().to_list() if has_runs else []
    runs = read_stored_runs(runs_file(source))
    if runs["digest"].has_nulls():
        raise InputError(f"{runs_file(source)}: its runs have no digest, so no plan could use them")
    new = runs.filter(~pl.col("digest").is_in(known), pl.col("status") != "error")
    if new.is_empty():
        return None, 0
    # The time keeps apart the parts that two clones add with the same number.
    finished = "".join(filter(str.isdigit, str(new["finished"].max())))[:14]
    numbers = [int(part.name[:4]) for part in parts if part.name[:4].isdecimal()]
    part = folder / PARTS / f"{max(numbers, default=0) + 1:04}-{finished}.parquet"
    write_compactly(new, part)
    return part, len(new)


def prune(folder: Path) -> list[Path]:
    """Delete and return the parts of which the folder's reports hold every run.

    A later run of the same task, method, seed and time limit counts too. Raises `InputError`.
    """
    alike = [*RUN_KEY, "seed", "time_limit"]
    kept = pl.concat(read_stored_runs(report / RUNS) for report in shipped_reports(folder))
    kept = kept.filter(pl.col("status") != "error")
    latest = kept.group_by(alike).agg(latest=pl.max("finished"))
    is_held = (pl.col("finished") <= pl.col("latest")).fill_null(False)
    redundant = [
        part
        for part in _parts(folder)
        if read_stored_runs(part).join(latest, on=alike, how="left").filter(~is_held).is_empty()
    ]
    for part in redundant:
        part.unlink()
    return redundant


def write_compactly(runs: pl.DataFrame, path: Path) -> None:
    content = io.BytesIO()
    runs.write_parquet(content, compression_level=COMPRESSION_LEVEL)
    write_atomically(path, content.getvalue())


def _parts(folder: Path) -> list[Path]:
    return sorted((folder / PARTS).glob("*.parquet"))
