"""What the runs show beyond the paper's claims: the section's news, and its template's counts."""

import json
from typing import Any

import polars as pl

from survnet.lab.report.measures import exceeds
from survnet.lab.report.runs import distinct, pair, winners
from survnet.lab.studies.star.measures import (
    BEATS_EVERY_RING,
    IS_RING,
    IS_STAR,
    RING_RULED_OUT,
    WITH_GRASP,
    WITHOUT_GRASP,
    conflicts,
    star_cases,
)

STEPS = {"Dropping the depot": "depot_saving", "Allowing any 2-connected shape": "shape_saving"}


def news(runs: pl.DataFrame) -> list[str]:
    """`runs` come from `by_case`. Runs on the paper's instances speak alone, if there are any."""
    if runs["published"].any():
        runs = runs.filter("published")
    cases = star_cases(runs)
    sentences = [_proofs(cases), _improvements(cases), _ruled_out(runs)]
    for step, (positive, proven, _, most) in _savings(runs).items():
        extent = f", by at most {most:.2f}%" if positive else ""
        sentences.append(f"{step} lowers the cost on {positive} of {proven} instances{extent}.")
    return [each for each in sentences if each]


def _proofs(cases: pl.DataFrame) -> str:
    proven = cases.filter(status="optimal")
    if proven.is_empty():
        return ""
    sentence = f"{len(proven)} of {len(cases)} stars are proven optimal"
    newly = proven.filter(~pl.col("published.proven"))
    if newly.is_empty():
        return f"{sentence}."
    return f"{sentence}, {len(newly)} of which the paper left open."


def _improvements(cases: pl.DataFrame) -> str:
    """The paper credits its improvements to the backbone's shape. A ring may do as well."""
    improved = cases.filter(exceeds("published.previous_best", "star_cost"))
    if improved.is_empty():
        return ""
    needs_shape = improved.select(BEATS_EVERY_RING).to_series()
    return (
        f"Our star beats the best design known before the paper on {len(improved)} instances: "
        f"on {needs_shape.sum()} no ring can match it, and on {(~needs_shape).sum()} a ring does."
    )


def _ruled_out(runs: pl.DataFrame) -> str:
    values = disputed(runs)
    return f"Our runs rule out these values of Table 1: {'; '.join(values)}." if values else ""


def disputed(runs: pl.DataFrame) -> list[str]:
    named = conflicts(runs).with_columns(name=pl.format("{} ({})", "case", "column"))
    return distinct(named, "name")


def facts(runs: pl.DataFrame) -> dict[str, Any]:
    """What section.html.j2 quotes."""
    stars = star_cases(runs.filter("published"))
    rings = winners(runs.filter(IS_RING, "ring"))
    ablation = pair(runs.filter(IS_STAR), WITH_GRASP, WITHOUT_GRASP)
    optimum = pl.col("optimum")
    return {
        "published": len(stars),
        "proven_there": stars["published.proven"].sum(),
        "proven_here": stars["optimum"].count(),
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
    }


def _savings(runs: pl.DataFrame) -> dict[str, tuple[Any, ...]]:
    """For each step: on how many cases it saves, of how many, and its mean and largest saving."""
    cases = runs.unique("case", maintain_order=True)
    summaries = {}
    for step, column in STEPS.items():
        known = cases[column].drop_nulls()
        if len(known):
            summaries[step] = (known > 0).sum(), len(known), known.mean(), known.max()
    return summaries
