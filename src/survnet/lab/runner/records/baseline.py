"""The runs that a report's front page is compared with."""

from pathlib import Path
from typing import TYPE_CHECKING

from survnet.lab.runner.paths import REPORTS, RESULTS, RUNS, runs_file
from survnet.runtime.files import write_atomically

if TYPE_CHECKING:  # polars is slow to import
    import polars as pl


def baseline_file(baseline: str | None, target: str) -> Path | None:
    """The runs that the config's `baseline` names.

    If that is the target's own report, the baseline is the runs that the report last replaced.
    Otherwise the next call would compare the report's runs with themselves.
    """
    if baseline is None:
        return None
    own_report = (REPORTS / target).resolve()
    if Path(baseline).expanduser().resolve() in (own_report, own_report / RUNS):
        return replaced_runs(target)
    return runs_file(baseline)


def replaced_runs(target: str) -> Path:
    return RESULTS / "baselines" / f"{target}.parquet"


def keep_replaced_runs(target: str, runs: "pl.DataFrame") -> None:
    """Copy the report's runs before `runs` replace them, unless these hold no new run."""
    import polars as pl

    from survnet.lab.runner.records.gather import read_runs

    present, copy = REPORTS / target / RUNS, replaced_runs(target)
    if not present.is_file():
        return
    key = ["instance", "label", "finished", "wall_seconds"]
    new = runs.filter(pl.col("error_kind").ne_missing("licence")).join(
        read_runs(present)[0], on=key, how="anti"
    )
    if len(new) or not copy.exists():
        write_atomically(copy, present.read_bytes())
