"""The table of the target `ablation`: what `best` loses when one of its components is off."""

from collections.abc import Iterator
from pathlib import Path

import polars as pl

from survnet.errors import error_context
from survnet.lab.manual import markdown
from survnet.lab.report.frames.runs import flatten, pair
from survnet.lab.report.statistics.measures import shifted_mean
from survnet.lab.runner.config import Ablation, ablated_label, matches_any
from survnet.lab.runner.paths import RUNS
from survnet.lab.runner.plan.planner import read_config
from survnet.lab.runner.records.shipped import write_compactly
from survnet.lab.runner.records.stored import read_stored_runs
from survnet.lab.runner.registry import MODULES
from survnet.runtime.files import read_bytes, write_atomically

FOLDER = "ablation"  # within the reference report
CONFIG = "config.yaml"
LARGE_COLUMNS = ("solution", "timeline", "code_files")
HEADINGS = (
    *("Problem", "Component", "Family", "Instances", "Proven with", "Proven without"),
    *("Time without / with", "Gap with", "Gap without"),
)


def ship(report: Path, folder: Path) -> None:
    """Copy the report's config and runs, without the large columns that the table does not read."""
    runs = read_stored_runs(report / RUNS).drop(LARGE_COLUMNS)
    with error_context(report / CONFIG):
        write_atomically(folder / CONFIG, read_bytes(report / CONFIG))
    write_compactly(runs, folder / RUNS)


def table(folder: Path) -> str:
    """One row for each switch and family that has runs in the folder."""
    if not (folder / RUNS).exists():
        return "No runs of this target are shipped."
    runs = flatten(read_stored_runs(folder / RUNS))
    config = read_config(folder / CONFIG)
    rows = [
        row
        for study in MODULES
        for problem, block in config.get(study, {}).get("ablate", {}).items()
        for row in _rows(problem, Ablation(**block), runs.filter(problem=problem))
    ]
    return markdown.table(HEADINGS, "lllrrrrrr", rows)


def _rows(problem: str, ablation: Ablation, runs: pl.DataFrame) -> Iterator[list[str]]:
    for switch, families in ablation.switches.items():
        pairs = pair(runs, "best", ablated_label(switch))
        for family in families:
            patterns = ablation.families[family]
            if members := [name for name in pairs["instance"] if matches_any(name, patterns)]:
                own = pairs.filter(pl.col("instance").is_in(members))
                yield [f"`{problem}`", f"`{switch}`", family, *_comparison(own)]


def _comparison(pairs: pl.DataFrame) -> list[str]:
    """Compare times on the instances that either run proves, and gaps on the others."""
    is_proven = pl.col("ended") | pl.col("other.ended")
    counts = len(pairs), pairs["ended"].sum(), pairs["other.ended"].sum()
    mean_gaps = pairs.filter(~is_proven).select(pl.col("gap", "other.gap").fill_null(1).mean())
    return [
        *map(str, counts),
        _time_ratio(pairs.filter(is_proven)),
        *map(markdown.percent, mean_gaps.row(0)),
    ]


def _time_ratio(pairs: pl.DataFrame) -> str:
    """A run that hit its limit counts as that limit, which makes the ratio a bound."""
    if pairs.is_empty():
        return ""
    ratio = pairs.select(shifted_mean("other.capped_time") / shifted_mean("capped_time")).item()
    is_lower_bound, is_upper_bound = pairs["ended"].all(), pairs["other.ended"].all()
    if is_lower_bound and is_upper_bound:
        return f"{ratio:.2f}"
    sign = "≥" if is_lower_bound else "≤" if is_upper_bound else "≈"
    return f"{sign} {ratio:.2f}"
