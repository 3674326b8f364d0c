"""Runs that cannot both be right."""

import math
from typing import Any

import polars as pl

from survnet.study.measures import TASK, exceeds


def contradictions(runs: pl.DataFrame) -> list[str]:
    """A sentence for each task on which one run proves more than another's solution allows."""
    proven = pl.when(pl.col("status") == "infeasible").then(math.inf).otherwise("bound")
    task = ("study", *TASK)
    columns = (*task, "label", "status", "objective", proven.alias("proven"))
    found = []
    for (study, *name), own in runs.select(columns).group_by(task, maintain_order=True):
        highest, cheapest = own["proven"].arg_max(), own["objective"].arg_min()
        if highest is not None and cheapest is not None:
            one, other = own.row(highest, named=True), own.row(cheapest, named=True)
            if exceeds(one["proven"], other["objective"]):
                found.append(
                    f"{study}: {' '.join(part for part in name if part != '{}')}: {one['label']} "
                    f"{_claim(one)}, but {other['label']} has a solution of "
                    f"{other['objective']:.12g}."
                )
    return found


def _claim(run: dict[str, Any]) -> str:
    if run["status"] == "infeasible":
        return "says infeasible"
    return f"proves the {'optimum' if run['status'] == 'optimal' else 'bound'} {run['proven']:.12g}"
