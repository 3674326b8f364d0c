"""What Kurdyk, Rossi and Toubaline (2026) claim, and the counts in the section's sentences."""

import json
from typing import Any

import polars as pl

from survnet.lab.report.claims import Claim, is_faster
from survnet.lab.report.measures import (
    exceeds,
)
from survnet.lab.report.runs import pair, winners
from survnet.lab.studies.star.measures import (
    IS_RING,
    IS_STAR,
    RING_RULED_OUT,
    WITH_GRASP,
    WITHOUT_GRASP,
)

STEPS = {"Dropping the depot": "depot_saving", "Allowing any 2-connected shape": "shape_saving"}


def judge(stars: pl.DataFrame) -> list[Claim]:
    return [is_faster("The GRASP warm start helps", stars, WITH_GRASP, WITHOUT_GRASP)]


def facts(runs: pl.DataFrame) -> dict[str, Any]:
    """What section.html.j2 quotes."""
    stars = winners(runs.filter(IS_STAR, "published"))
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
        "savings": _savings(runs.unique("case", maintain_order=True)),
        "grasp_pairs": len(ablation),
        "grasp_proven": [ablation["proven"].sum(), ablation["other.proven"].sum()],
    }


def _savings(cases: pl.DataFrame) -> dict[str, tuple[Any, ...]]:
    """For each step: on how many cases it saves, of how many, and its mean and largest saving."""
    summaries = {}
    for step, column in STEPS.items():
        known = cases[column].drop_nulls()
        if len(known):
            summaries[step] = (known > 0).sum(), len(known), known.mean(), known.max()
    return summaries
