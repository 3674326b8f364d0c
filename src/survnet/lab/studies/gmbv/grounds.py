"""What the tests of chapter 4's claims share: their runs, and the pairing of instances."""

from dataclasses import replace

import polars as pl

from survnet.lab.report.claims.verdicts import Ground, Trial
from survnet.lab.studies.gmbv.measures import CLUSTERS, DENSITY, NODE_FACTOR, UNREDUCED

STATED = "2027-01-02"  # the day of the tests that were written after the first runs
# Our rebuild leaves about as many instances open after this long as the thesis does in an hour.
# Tests that depend on which runs the limit stops take no shorter ones.
MIN_SECONDS = 20
HAD_TIME = pl.col("time_limit") >= MIN_SECONDS

# Parts of the name of a case, such as "k = 30, δ = 1, replicate 2".
SAME_CLUSTERS = pl.format("k = {}", CLUSTERS)
SAME_FACTOR = pl.format("n = {}k", NODE_FACTOR.cast(pl.Int64))
SAME_DENSITY = pl.format("δ = {}", DENSITY)
SAME_REPLICATE = pl.format("replicate {}", pl.col("replicate") + 1)


def command(instances: str, *methods: str, config: str = f"time_limit={MIN_SECONDS}") -> str:
    """The runs of these methods on the instances that match a shell-style pattern."""
    only = f"""only='{{methods: [{", ".join(methods)}], instances: ["{instances}"]}}'"""
    return f"snakemake --cores 2 gmbv --config {config} {only}"


def on_paper(instances: str, least: int) -> Ground:
    """A test that `paper` decides on the 450 Medium and Large instances."""
    cost = "These 450 runs take about one core-hour."
    return Ground(instances, command("k[3-8]0-*", "paper"), least, cost)


def on_both(instances: str, least: int) -> Ground:
    """A test that needs those instances with and without preprocessing."""
    cost = "These 900 runs take about two core-hours."
    return Ground(instances, command("k[3-8]0-*", "paper", UNREDUCED), least, cost)


def as_sides(runs: pl.DataFrame, sides: dict[str, pl.Expr], *equal: pl.Expr) -> pl.DataFrame:
    """One method's runs on two kinds of instance, made to pair as two methods' runs do.

    Each is labelled with its side. Its task is made of the names that must be `equal`.
    """
    label = pl.coalesce(pl.when(is_on).then(pl.lit(side)) for side, is_on in sides.items())
    return runs.with_columns(label=label, task=pl.concat_str(*equal, separator=", "))


def counting(trial: Trial, cases: str) -> Trial:
    """The test in other words, if its cases are not instances but, say, "scenarios"."""
    return replace(
        trial,
        rule=trial.rule.replace("the instances", f"the {cases}"),
        evidence=trial.evidence.replace("instances", cases),
    )
