"""The data of `runs.html`, the page of all of a report's runs. Its scripts are in `templates/`.

They are embedded as compressed JSON, so that the page opens offline and is small to commit. The
list is unpacked at once, and the details when a run is first opened.
"""

import base64
import gzip
import json
import math
from collections.abc import Collection, Mapping, Sequence
from typing import Any

import polars as pl

from survnet.lab.report.frames.programs import IS_PROGRAM
from survnet.lab.report.pages.links import Selection
from survnet.lab.report.pages.machines import IS_OLDER, IS_OTHER_MACHINE, hardware

MARKS = {
    "another machine": IS_OTHER_MACHINE,
    "older code": IS_OLDER,
    "external program": IS_PROGRAM,
    "false claim": pl.col("false_claim"),
}
OUTCOME = (
    pl.when(pl.col("status") == "error")
    .then(pl.lit("error"))
    .when(~pl.col("ended"))
    .then(pl.lit("open"))
    .when(IS_PROGRAM & pl.col("exact"))
    .then(pl.lit("claimed"))
    .when(pl.col("status") == "infeasible")
    .then(pl.lit("infeasible"))
    .when("proven")
    .then(pl.lit("proven"))
    .otherwise(pl.lit("ended"))
)
TIME_DIGITS = 4  # significant ones
LISTED = (
    "run",
    "study",
    "family",
    "instance",
    "problem",
    "seed",
    "status",
    "objective",
    "bound",
    "time_limit",
    "nodes",
    "lp_iterations",
)
DETAILS = {
    "Reason": "reason",
    "Error": "error",
    "Claimed bound": "claimed_bound",
    "Root bound": "root_bound",
    "Engine": "engine",
    "Finished": "finished",
    "Commit": "commit",
}
COSTS = {
    "Preprocessing (s)": "preprocess_seconds",
    "Callbacks (s)": "callback_seconds",
    "CPU (s)": "cpu_seconds",
    "Whole process (s)": "wall_seconds",
    "Peak memory (MB)": "peak_memory_mb",
}
GROUPS = {
    "Options": "options",
    "Cuts": "cuts",
    "Counts": "counts",
    "Size": "sizes_before",
    "After preprocessing": "sizes_after",
    "Generator": "arguments",
    "Versions": "versions",
}


def run_data(
    studies: Sequence[pl.DataFrame], selections: Mapping[str, Selection], logged: Collection[str]
) -> dict[str, str]:
    """Pack each study's runs, from `flatten_repeats`. `logged` names those that have a log file."""
    listed = [row for runs in studies for row in _listed(runs)]
    places = {row["run"]: place for place, row in enumerate(listed)}
    index = {
        "runs": listed,
        "selections": {
            key: [title, source, _steps(sorted({places[name] for name in names}))]
            for key, (title, source, names) in selections.items()
        },
    }
    details = [row for runs in studies for row in _details(runs, logged)]
    return {"index": _packed(index), "details": _packed(details)}


def _listed(runs: pl.DataFrame) -> list[dict[str, Any]]:
    marks = [pl.when(holds).then(pl.lit(mark)) for mark, holds in MARKS.items()]
    prefix = pl.concat_str("instance", "problem", separator=", ")
    shown = runs.select(
        *LISTED,
        parameters=pl.col("task").str.strip_prefix(prefix).str.strip_prefix(", "),
        method="label",
        outcome=OUTCOME,
        gap=(100 * pl.col("gap")).round_sig_figs(3),
        seconds=pl.col("seconds").round_sig_figs(TIME_DIGITS),
        marks=pl.concat_str(marks, separator=", ", ignore_nulls=True),
    )
    # JavaScript would round a large seed.
    return [_known(row) for row in shown.with_columns(pl.col("seed").cast(pl.String)).to_dicts()]


def _details(runs: pl.DataFrame, logged: Collection[str]) -> list[dict[str, Any]]:
    rounded = runs.with_columns(
        pl.col(COSTS.values()).round_sig_figs(TIME_DIGITS), pl.col("root_bound").round_sig_figs(12)
    )
    machines = {machine: hardware(machine) for machine in set(runs["machine"])}
    shown = {"run", "machine", "timeline", *(DETAILS | COSTS | GROUPS).values()}
    rows = rounded.select(*shown, has_design=pl.col("solution").is_not_null())
    return [
        {
            "facts": _known({name: run[column] for name, column in (DETAILS | COSTS).items()})
            | {"Machine": machines[run["machine"]]},
            "groups": {
                name: _known(values)
                for name, column in GROUPS.items()
                if (values := json.loads(run[column] or "{}", parse_int=str, parse_float=_rounded))
            },
            "timeline": [
                [float(f"{time:.{TIME_DIGITS - 1}g}"), _short(lower), _short(upper)]
                for time, lower, upper in run["timeline"] or ()
            ],
            "design": run["has_design"],
            "log": run["run"] in logged,
        }
        for run in rows.iter_rows(named=True)
    ]


def _known(values: Mapping[str, Any]) -> dict[str, Any]:
    """Drop the nulls, and write infinite numbers as text, since JSON has none."""
    return {
        name: str(value) if isinstance(value, float) and not math.isfinite(value) else value
        for name, value in values.items()
        if value is not None
    }


def _rounded(number: str) -> float:
    """Round away the numerical noise in the last digits of an LP's value."""
    return float(f"{float(number):.12g}")


def _short(value: float | None) -> float | None:
    """Round to as many digits as a chart can show."""
    return float(f"{value:.9g}") if value is not None and math.isfinite(value) else None


def _steps(places: list[int]) -> list[int]:
    """Encode sorted indices by their differences, which compress far better."""
    return [place - before for before, place in zip([0, *places], places, strict=False)]


def _packed(value: object) -> str:
    text = json.dumps(value, separators=(",", ":"), allow_nan=False)
    return base64.b64encode(gzip.compress(text.encode(), compresslevel=6, mtime=0)).decode()
