"""The three problems side by side, and beside the literature. A case is an instance at one α."""

import json

import polars as pl

from survnet.lab.report.frames.evidence import with_proof_of_optimum
from survnet.lab.report.frames.published import with_published
from survnet.lab.report.frames.runs import best_runs, field, grouped_by, pair
from survnet.lab.report.statistics.measures import exceeds, percent_below

WITH_GRASP, WITHOUT_GRASP = "paper", "paper-no-grasp"
LP_WITH_PAIRS, LP_WITHOUT_PAIRS = "paper-lp", "paper-lp-no-11"
PROBLEM_NAMES = {"ring-star": "Ring with depot", "free-ring-star": "Free ring", "star": "Star"}
LOWEST_ALPHA, HIGHEST_ALPHA = 3, 9
IS_STAR = pl.col("problem") == "star"
IS_RING = pl.col("problem") == "ring-star"


def at_most(value: str, other: str) -> pl.Expr:
    """Whether both are known and the first is not larger, up to rounding."""
    return pl.col(value).is_not_null() & pl.col(other).is_not_null() & ~exceeds(value, other)


# For each column of the paper's Table 1, when our runs rule its value out.
RULED_OUT = {
    "objective": exceeds("star_bound", "published.objective"),
    "previous_best": exceeds("star_bound", "published.previous_best"),
    "bound": exceeds("published.bound", "star_cost"),
}
RING_RULED_OUT = exceeds("ring.optimum", "best_objective") | exceeds("best_bound", "ring.optimum")

# Null while the bounds leave it open. A backbone's shape alone shows nothing, as a ring may tie.
BEATS_EVERY_RING = (
    pl.when(exceeds("ring_bound", "star_cost"))
    .then(True)
    .when(at_most("ring_cost", "star_bound"))
    .then(False)
)


def star_costs_at_most(value: str) -> pl.Expr:
    """True if a star of ours does, False if our bound rules it out, and else null."""
    is_ruled_out = exceeds("star_bound", value)
    return pl.when(at_most("star_cost", value)).then(True).when(is_ruled_out).then(False)


def star_costs_at_least(value: str) -> pl.Expr:
    """True if our bound shows that every star does, False if one of ours is cheaper, else null."""
    is_beaten = exceeds(value, "star_cost")
    return pl.when(at_most(value, "star_bound")).then(True).when(is_beaten).then(False)


def by_case(runs: pl.DataFrame) -> pl.DataFrame:
    """The runs, instance by instance, with these columns added.

    `alpha`, and `case`, such as "eil51, α = 7".
    `published.*`: the case's row of Table 1. `ring.*`: its published ring-star optimum.
    `star_cost`, `star_bound`: the cheapest star and the best bound of any method.
    `hubs`, `is_ring`: of the run's own design.
    `ring_cost`, `ring_bound`: the same two for a ring with no depot. Any design that is a ring
    counts, whichever problem it was found for. So an optimal star that is a ring settles both.
    `depot_saving`, `shape_saving`: the percent saved by dropping the ring's depot, and then by
    allowing any backbone. Each is null unless both costs are proven.
    """
    runs = runs.with_columns(alpha=field("parameters.alpha").cast(pl.Float64))
    runs = runs.with_columns(alpha_text=pl.col("alpha").cast(pl.String).str.strip_suffix(".0"))
    runs = runs.with_columns(case=pl.format("{}, α = {}", "instance", "alpha_text"))
    runs = grouped_by(grouped_by(runs, "case"), "instance")
    runs = with_published(runs, "star", instance="instance", alpha="alpha")
    runs = with_published(runs, "ring-star", prefix="ring", instance="instance", alpha="alpha")
    runs = _with_shapes(runs)
    is_without_depot = pl.col("problem") != "ring-star"
    runs = runs.with_columns(
        star_cost=_in_case("best_objective", "star"),
        star_bound=_in_case("best_bound", "star"),
        ring_cost=pl.col("objective").filter("is_ring").min().over("case"),
        ring_bound=pl.col("best_bound").filter(is_without_depot).max().over("case"),
    )
    free_ring = pl.when(at_most("ring_cost", "ring_bound")).then("ring_cost")
    return runs.with_columns(
        depot_saving=percent_below(free_ring, _in_case("optimum", "ring-star")),
        shape_saving=percent_below(_in_case("optimum", "star"), free_ring),
    )


def star_cases(runs: pl.DataFrame) -> pl.DataFrame:
    """A row for each case on which a star was sought: its best run."""
    return best_runs(runs.filter(IS_STAR))


def cases_with_rings(runs: pl.DataFrame) -> pl.DataFrame:
    """`star_cases`, each of which also names the runs on its free ring."""
    rings = pl.col("run").filter(pl.col("problem") == "free-ring-star").implode().over("case")
    return star_cases(runs.with_columns(rings.alias("free-ring.run")))


def cases_by_own_values(runs: pl.DataFrame) -> pl.DataFrame:
    """`star_cases`, with `star_cost` and `star_bound` from these runs and no others."""
    stars = runs.filter(IS_STAR).with_columns(
        star_cost=pl.min("objective").over("case"), star_bound=pl.max("bound").over("case")
    )
    return best_runs(stars)


def lp_gaps(runs: pl.DataFrame) -> pl.DataFrame:
    """A row for each case with both LP bounds and a proven optimum.

    `lp_with` and `lp_without` are the bounds with and without (11), and `gap_with` and
    `gap_without` their gaps, in percent of the optimum.
    """
    stars = with_proof_of_optimum(runs.filter(IS_STAR))
    stars = stars.with_columns(lp_bound=field("counts.lp_bound"))
    pairs = pair(stars.drop_nulls(["lp_bound", "optimum"]), LP_WITH_PAIRS, LP_WITHOUT_PAIRS)
    return pairs.with_columns(
        lp_with="lp_bound",
        lp_without="other.lp_bound",
        gap_with=percent_below("lp_bound", "optimum"),
        gap_without=percent_below("other.lp_bound", "optimum"),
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


def _with_shapes(runs: pl.DataFrame) -> pl.DataFrame:
    """A 2-connected backbone is a ring exactly if it has as many links as hubs."""
    designs = [json.loads(text or "null") for text in runs["solution"]]
    hubs = pl.Series([len(each["hubs"]) if each else None for each in designs], dtype=pl.Int64)
    links = pl.Series([len(each["edges"]) if each else None for each in designs], dtype=pl.Int64)
    return runs.with_columns(hubs=hubs, is_ring=hubs == links)
