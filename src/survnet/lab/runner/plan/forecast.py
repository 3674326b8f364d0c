"""An estimate of how long a target's runs take, from the times of earlier runs."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import polars as pl

from survnet.errors import InputError
from survnet.lab.runner.records.shipped import shipped_files
from survnet.lab.runner.runs import Run

RUN_SECONDS = 0.2  # to load an instance, check its solution and start its job, roughly
METHOD = ("study", "problem", "label")
SCENARIO = (*METHOD, "scenario", "parameters")
PLANNED = dict.fromkeys(SCENARIO, pl.String) | {"limit": pl.Float64}


class Forecast(NamedTuple):
    """`known` is the share of the runs whose scenario and method the earlier runs have."""

    hours: float
    known: float


def read_times(report: Path) -> pl.DataFrame:
    """Just the columns that a forecast needs, since every command asks for one."""
    try:
        columns = [*SCENARIO, "seconds", "time_limit"]
        runs = [
            pl.read_parquet(file, columns=columns, glob=False) for file in shipped_files(report)
        ]
        return pl.concat(runs).drop_nulls("seconds")  # a run that ended in an error has none
    except (OSError, pl.exceptions.PolarsError) as error:
        raise InputError(f"{report}: {error}") from None


def forecast(runs: Sequence[Run], earlier: pl.DataFrame) -> Forecast:
    """Estimate each run's time as the mean of its method's earlier runs on its scenario.

    If there are none, the estimate is the mean of all runs of the method, or else the time limit.
    Earlier times are capped at the present limit, and a run that was stopped counts as that limit.
    """
    rows = [
        (
            *(run.instance.study, run.setup.problem, run.setup.label),
            *(run.instance.source.scenario, run.parameters, run.setup.time_limit),
        )
        for run in runs
    ]
    planned = pl.DataFrame(rows, schema=PLANNED, orient="row")

    ended = pl.col("seconds") < pl.col("time_limit")
    seconds = pl.when(ended).then(pl.min_horizontal("seconds", "limit")).otherwise("limit")
    times = earlier.select(*SCENARIO, "seconds", "time_limit")
    for name, keys in (("alike", SCENARIO), ("same_method", METHOD)):
        pairs = planned.select(*keys, "limit").unique().join(times, on=keys)
        means = pairs.group_by(*keys, "limit").agg(seconds.mean().alias(name))
        planned = planned.join(means, on=[*keys, "limit"], how="left")

    solving = planned.select(pl.coalesce("alike", "same_method", "limit").sum()).item()
    total = solving + RUN_SECONDS * len(planned)
    return Forecast(total / 3600, planned["alike"].count() / max(len(planned), 1))
