"""How long a target's runs may be expected to take, going by earlier runs."""

import json
from collections.abc import Iterable
from typing import NamedTuple

import polars as pl

from survnet.lab.runner.plan import StudyPlan

JOB_SECONDS = 2.0  # to start Python and import the solver, roughly
RUN_SECONDS = 0.2  # to load an instance twice and check its solution, roughly
METHOD = ("study", "problem", "label")
SCENARIO = (*METHOD, "scenario", "parameters")
PLANNED = dict.fromkeys(SCENARIO, pl.String) | {"limit": pl.Float64}


class Forecast(NamedTuple):
    """`known` is the share of the runs whose scenario and method the earlier runs have."""

    hours: float
    known: float


def forecast(studies: Iterable[StudyPlan], earlier: pl.DataFrame) -> Forecast:
    """A run counts as the mean of its method's earlier runs on its scenario.

    Failing those, it counts as the mean of all its method's runs, and failing those as its limit.
    An earlier run that met its own limit counts as the present one, and no run counts as more.
    """
    rows = []
    jobs = 0
    for study in studies:
        jobs += len(study.instance_jobs) + len(study.preprocess_jobs) + len(study.jobs)
        for job in study.jobs:
            method = study.name, job.task.problem, job.label
            parameters = json.dumps(job.task.parameters, sort_keys=True)
            for instance in job.instances:
                rows.append((*method, instance.source.scenario, parameters, job.task.time_limit))
    planned = pl.DataFrame(rows, schema=PLANNED, orient="row")

    ended = pl.col("seconds") < pl.col("time_limit")
    seconds = pl.when(ended).then(pl.min_horizontal("seconds", "limit")).otherwise("limit")
    times = earlier.select(*SCENARIO, "seconds", "time_limit")
    for name, keys in (("alike", SCENARIO), ("same_method", METHOD)):
        pairs = planned.select(*keys, "limit").unique().join(times, on=keys)
        means = pairs.group_by(*keys, "limit").agg(seconds.mean().alias(name))
        planned = planned.join(means, on=[*keys, "limit"], how="left")

    solving = planned.select(pl.coalesce("alike", "same_method", "limit").sum()).item()
    total = solving + RUN_SECONDS * len(planned) + JOB_SECONDS * jobs
    return Forecast(total / 3600, planned["alike"].count() / max(len(planned), 1))
