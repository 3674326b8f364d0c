"""Finds runs that contradict each other, which shows that some method is wrong."""

import math
from typing import Any

import polars as pl

from survnet.lab.report.frames.runs import TASK
from survnet.tolerances import OPTIMALITY


def contradictions(runs: pl.DataFrame) -> list[str]:
    """Describe each task on which one run's bound exceeds the cost of another run's solution."""
    proven = pl.when(pl.col("status") == "infeasible").then(math.inf).otherwise("bound")
    task = ("study", *TASK)
    columns = (*task, _name(runs), "status", "objective", proven.alias("proven"))
    found = []
    for (study, *name), own in runs.select(columns).group_by(task, maintain_order=True):
        highest, cheapest = own["proven"].arg_max(), own["objective"].arg_min()
        if highest is not None and cheapest is not None:
            one, other = own.row(highest, named=True), own.row(cheapest, named=True)
            if _is_above(one["proven"], other["objective"]):
                found.append(
                    f"{study}: {' '.join(part for part in name if part != '{}')}: {one['label']} "
                    f"{_claim(one)}, but {other['label']} has a solution of "
                    f"{other['objective']:.16g}."
                )
    return found


def _name(runs: pl.DataFrame) -> pl.Expr:
    """The method's label, and the seed of a repeated run, since one method may be on both sides."""
    if "repeat" not in runs:
        return pl.col("label")
    with_seed = pl.format("{} with seed {}", "label", "seed")
    return pl.when(pl.col("repeat") > 0).then(with_seed).otherwise("label").alias("label")


def _is_above(bound: float, cost: float) -> bool:
    """Compare integers exactly, and other values within the optimality tolerance.

    The bounds in older records do not already allow for that tolerance.
    """
    are_integral = float(bound).is_integer() and float(cost).is_integer()
    return bound - cost > (0 if are_integral else OPTIMALITY * abs(cost))


def _claim(run: dict[str, Any]) -> str:
    if run["status"] == "infeasible":
        return "says infeasible"
    return f"proves the {'optimum' if run['status'] == 'optimal' else 'bound'} {run['proven']:.16g}"
