"""The three problems side by side, and beside the literature. A case is an instance at one α."""

import polars as pl

from survnet.lab.report.measures import exceeds, percent_below
from survnet.lab.report.published import with_published
from survnet.lab.report.runs import field, together

WITH_GRASP, WITHOUT_GRASP = "paper", "paper-no-grasp"
PROBLEM_NAMES = {"ring-star": "Ring with depot", "free-ring-star": "Free ring", "star": "Star"}
IS_STAR = pl.col("problem") == "star"
IS_RING = pl.col("problem") == "ring-star"

# For each column of the paper's Table 1, when our runs rule its value out.
RULED_OUT = {
    "objective": exceeds("star_bound", "published.objective"),
    "previous_best": exceeds("star_bound", "published.previous_best"),
    "bound": exceeds("published.bound", "star_cost"),
}
RING_RULED_OUT = exceeds("ring.optimum", "best_objective") | exceeds("best_bound", "ring.optimum")


def by_case(runs: pl.DataFrame) -> pl.DataFrame:
    """The runs, instance by instance, with these columns added.

    `alpha`, and `case`, such as "eil51, α = 7".
    `published.*`: the case's row of Table 1. `ring.*`: its published ring-star optimum.
    `star_cost`, `star_bound`: the cheapest star and the best bound of any method.
    `depot_saving`, `shape_saving`: the percent saved by dropping the ring's depot, and then by
    allowing any backbone. Each is null unless both costs are proven.
    """
    runs = runs.with_columns(alpha=field("parameters.alpha").cast(pl.Float64))
    runs = runs.with_columns(alpha_text=pl.col("alpha").cast(pl.String).str.strip_suffix(".0"))
    runs = runs.with_columns(case=pl.format("{}, α = {}", "instance", "alpha_text"))
    runs = together(together(runs, "case"), "instance")
    runs = with_published(runs, "star", instance="instance", alpha="alpha")
    runs = with_published(runs, "ring-star", prefix="ring", instance="instance", alpha="alpha")
    ring = _in_case("optimum", "ring-star")
    free_ring = _in_case("optimum", "free-ring-star")
    star = _in_case("optimum", "star")
    return runs.with_columns(
        star_cost=_in_case("best_objective", "star"),
        star_bound=_in_case("best_bound", "star"),
        depot_saving=percent_below(free_ring, ring),
        shape_saving=percent_below(star, free_ring),
    )


def conflicts(runs: pl.DataFrame) -> pl.DataFrame:
    """A case's star runs, once for each `column` of Table 1 whose `value` they rule out."""
    stars = runs.filter(IS_STAR).with_row_index()
    found = [
        stars.filter(is_wrong).with_columns(
            column=pl.lit(key.replace("_", " ")), value=pl.col(f"published.{key}").cast(pl.Float64)
        )
        for key, is_wrong in RULED_OUT.items()
    ]
    return pl.concat(found).sort("index", maintain_order=True).drop("index")


def _in_case(column: str, problem: str) -> pl.Expr:
    return pl.col(column).filter(pl.col("problem") == problem).first().over("case")
