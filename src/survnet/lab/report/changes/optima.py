"""Finds the bounds and proofs of one side that a design of the other side refutes."""

import math
from typing import Any

import polars as pl

from survnet.lab.report.changes.pairing import TASK
from survnet.tolerances import OPTIMALITY

UNCERTAIN_GRAPH = (
    " The graphs have the same name, arguments and sizes, but the records are too old to rule out"
    " that the generator or the file changed."
)

Run = dict[str, Any]


def changed_optima(a: pl.DataFrame, b: pl.DataFrame, tasks: pl.DataFrame) -> list[str]:
    """A sentence for each task on which the two sides cannot both be right."""
    alarms = []
    for prover, finder, names in ((a, b, ("A", "B")), (b, a, ("B", "A"))):
        proofs = _first_by(prover.with_columns(proves=_proves()), "proves", descending=True)
        designs = _first_by(finder, "objective", descending=False)
        both = tasks.join(proofs, on=TASK, maintain_order="left").join(
            designs, on=TASK, suffix=".design", maintain_order="left"
        )
        alarms += [_sentence(run, *names) for run in both.iter_rows(named=True) if _is_refuted(run)]
    return alarms


def _proves() -> pl.Expr:
    """The lower bound that a run proves, which is infinite if it proves infeasibility."""
    objective, bound = pl.col("objective"), pl.col("bound")
    # A tolerance would have left a fraction on the bound of an optimum this small.
    is_exact = (bound == bound.round()) & (objective.abs() * OPTIMALITY < 1)
    return (
        pl.when(pl.col("status") == "infeasible")
        .then(math.inf)
        .when(pl.col("status") == "optimal", is_exact.fill_null(True))
        .then(objective)
        .otherwise(bound)
    )


def _first_by(runs: pl.DataFrame, value: str, descending: bool) -> pl.DataFrame:
    known = runs.filter(pl.col(value).is_not_nan())
    return known.sort(value, descending=descending, maintain_order=True).unique(TASK, keep="first")


def _is_refuted(run: Run) -> bool:
    """Whether the bound exceeds the cost of the other side's design.

    A bound already allows for the tolerance, except in old records that lack `graph_digest`.
    """
    bound: float = run["proves"]
    cost: float = run["objective.design"]
    are_recent = run["graph_digest"] and run["graph_digest.design"]
    are_integral = bound.is_integer() and cost.is_integer()
    return bound - cost > (0 if are_recent or are_integral else OPTIMALITY * abs(cost))


def _sentence(run: Run, prover: str, finder: str) -> str:
    if run["status"] == "infeasible":
        claim = "says infeasible"
    elif run["status"] == "optimal":
        claim = f"proves the optimum {run['objective']:,.16g}"
    else:
        claim = f"proves the bound {run['bound']:,.16g}"
    found = "the optimum" if run["status.design"] == "optimal" else "a design of"
    return (
        f"{run['study']}: {run['task']}: in {prover}, {run['label']} {claim}, but in {finder}, "
        f"{run['label.design']} has {found} {run['objective.design']:,.16g}."
        + (UNCERTAIN_GRAPH if run["graphs"] == "alike" else "")
    )
