"""Copies of the runs that a report is compared with, since the workflow may overwrite them."""

import hashlib
from pathlib import Path

from survnet.errors import InputError
from survnet.lab.runner.jobs import RESULTS
from survnet.runtime.files import write_atomically

RUNS = "runs.parquet"
REPORTS = Path("reports")
BASELINES = RESULTS / "baselines"


def runs_file(path: str | Path) -> Path:
    """The path itself, or the runs in it if it is a report folder."""
    place = Path(path).expanduser()
    return place / RUNS if place.is_dir() else place


def keep_baseline(baseline: str | None, target: str, is_dry: bool) -> Path | None:
    """Where the target's report finds its baseline. Raises `InputError`, before any run starts.

    A copy is named after its content, so another baseline makes another page. A target's own
    report stands for the runs that it last replaced. Its present runs would change with every
    page, and leave the next call comparing them with themselves.
    """
    if baseline is None:
        return None
    own_report = (REPORTS / target).resolve()
    if Path(baseline).expanduser().resolve() in (own_report, own_report / RUNS):
        return _replaced_runs(target)

    from survnet.lab.runner.stored import read_stored_runs  # polars is slow to import

    file = runs_file(baseline)
    try:
        read_stored_runs(file)
    except InputError as error:
        raise InputError(f"config: baseline: {error}") from None
    content = file.read_bytes()
    copy = BASELINES / f"{hashlib.sha256(content).hexdigest()[:12]}.parquet"
    if not is_dry and not copy.exists():
        write_atomically(copy, content)
    return copy


def keep_replaced_runs(target: str, will_solve: bool) -> None:
    """Copy the runs of a report that is about to be made again.

    A new page of the same runs leaves an earlier copy alone.
    """
    present, copy = REPORTS / target / RUNS, _replaced_runs(target)
    if present.is_file() and (will_solve or not copy.exists()):
        write_atomically(copy, present.read_bytes())


def _replaced_runs(target: str) -> Path:
    return BASELINES / f"{target}.parquet"
