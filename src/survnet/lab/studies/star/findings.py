"""What the runs show beyond the paper's claims: new proofs, findings, and the template's counts."""

import json
from typing import Any, NamedTuple

import polars as pl

from survnet.lab.report.frames.evidence import Statement
from survnet.lab.report.frames.runs import best_runs, distinct, pair
from survnet.lab.report.section import NewProofs
from survnet.lab.report.statistics.measures import exceeds
from survnet.lab.report.wording import limit_text
from survnet.lab.studies.star.deciding_runs import INSTANCES, PROVEN
from survnet.lab.studies.star.measures import (
    BEATS_EVERY_RING,
    IS_RING,
    IS_STAR,
    RING_RULED_OUT,
    WITH_GRASP,
    WITHOUT_GRASP,
    cases_with_rings,
    conflicts,
    star_cases,
)

PROVEN_THERE = f"{PROVEN} of {INSTANCES}, in 1 h on 7 threads"
STEPS = {"Dropping the depot": "depot_saving", "Allowing any 2-connected shape": "shape_saving"}


class Saving(NamedTuple):
    """What one step from a ring-star towards a star saves on `cases`, in percent."""

    step: str
    cases: pl.DataFrame
    positive: int
    mean: float
    largest: float


def new_proofs(stars: pl.DataFrame) -> list[NewProofs]:
    """Report Table 1's instances if `best` proves more of them than the paper."""
    if len(stars.filter("ended", label="best")) <= PROVEN:
        return []
    rebuilt = stars.filter(pl.col("label").is_in([WITH_GRASP, WITHOUT_GRASP]))
    shared = rebuilt.filter("ended", ~pl.col("published.proven"))
    attribution = ""
    if len(shared):
        attribution = (
            f"Within {limit_text(shared['time_limit'])}, our rebuild also proves "
            f"{shared['case'].n_unique()} of those that the paper left open, so that gain is the "
            "engine's or the machine's."
        )
    return [NewProofs("Star", stars, PROVEN_THERE, attribution)]


def findings(runs: pl.DataFrame) -> list[Statement]:
    """List the findings, on the paper's instances alone if any ran. `runs` come from `by_case`."""
    if runs["published"].any():
        runs = runs.filter("published")
    found = [_ruled_out(runs), _improvements(cases_with_rings(runs))]
    for step, cases, positive, _, largest in _savings(runs):
        extent = f", by at most {largest:.2f}%" if positive else ""
        sentence = f"{step} lowers the cost on {positive} of {len(cases)} instances{extent}."
        found.append(Statement(sentence, cases))
    return [each for each in found if each]


def _improvements(cases: pl.DataFrame) -> Statement | None:
    """The paper credits its improvements to the backbone's shape. A ring may do as well."""
    improved = cases.filter(exceeds("published.previous_best", "star_cost"))
    if improved.is_empty():
        return None
    needs_shape = improved.select(BEATS_EVERY_RING).to_series()
    return Statement(
        f"Our star beats the previous best of Table 1 on {len(improved)} instances: "
        f"on {needs_shape.sum()} no ring can match it, and on {(~needs_shape).sum()} a ring does.",
        improved,
    )


def _ruled_out(runs: pl.DataFrame) -> Statement | None:
    if not (values := disputed(runs)):
        return None
    sentence = f"Our runs rule out these values of Table 1: {'; '.join(values)}."
    return Statement(sentence, best_runs(conflicts(runs)))


def disputed(runs: pl.DataFrame) -> list[str]:
    named = conflicts(runs).with_columns(name=pl.format("{} ({})", "case", "column"))
    return distinct(named, "name")


def facts(runs: pl.DataFrame) -> dict[str, Any]:
    """What section.html.j2 quotes."""
    stars = star_cases(runs.filter("published"))
    rings = best_runs(runs.filter(IS_RING, "ring"))
    ablation = pair(runs.filter(IS_STAR), WITH_GRASP, WITHOUT_GRASP)
    shorter = ablation.select(time_limit=pl.min_horizontal("time_limit", "other.time_limit"))
    optimum = pl.col("optimum")
    return {
        "published": len(stars),
        "proven_there": stars["published.proven"].sum(),
        "proven_here": stars["optimum"].count(),
        "proof_limit": limit_text(stars.drop_nulls("optimum")["time_limit"].top_k(1)),
        "matched": len(stars.filter("published.proven", optimum == pl.col("published.objective"))),
        "improved": len(stars.filter(exceeds("published.objective", "best_objective"))),
        "rings": len(rings),
        "rings_matched": len(rings.filter(optimum == pl.col("ring.optimum"))),
        "ring_conflicts": [
            (run, json.loads(run["solution"] or "null"))
            for run in rings.filter(RING_RULED_OUT).iter_rows(named=True)
        ],
        "savings": _savings(runs),
        "witnesses": distinct(runs.filter(BEATS_EVERY_RING), "case"),
        "grasp_pairs": len(ablation),
        "grasp_proven": [ablation["ended"].sum(), ablation["other.ended"].sum()],
        "grasp_limit": limit_text(shorter["time_limit"]),
    }


def _savings(runs: pl.DataFrame) -> list[Saving]:
    """Average both steps over the same cases. A step that is known on no case is left out."""
    steps = {step: column for step, column in STEPS.items() if runs[column].count()}
    by_case = best_runs(runs).group_by("case", maintain_order=True)
    cases = by_case.agg("run", pl.first(*STEPS.values()))
    cases = cases.filter(pl.col(column).is_not_null() for column in steps.values())
    if cases.is_empty():
        return []
    savings = []
    for step, column in steps.items():
        saved = pl.col(column)
        summary = cases.select(positive=(saved > 0).sum(), mean=saved.mean(), largest=saved.max())
        savings.append(Saving(step, cases, *summary.row(0)))
    return savings
