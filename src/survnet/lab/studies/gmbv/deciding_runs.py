"""The commands whose runs decide chapter 4's tests."""

from functools import partial

import polars as pl

from survnet.lab.report.claims.commands import snakemake_command
from survnet.lab.report.claims.verdicts import Scope
from survnet.lab.studies.gmbv.measures import UNREDUCED

STATED_ON = "2027-01-02"  # the day on which the newer tests were stated; see `stated_on`
# Our rebuild leaves about as many instances open after this long as the thesis does in an hour.
# Tests that depend on which runs the limit stops take no shorter ones.
MIN_TIME_LIMIT = 20
HAS_MIN_LIMIT = pl.col("time_limit") >= MIN_TIME_LIMIT

MEDIUM_AND_LARGE = ["k[3-8]0-*"]

command = partial(snakemake_command, "gmbv", time_limit=MIN_TIME_LIMIT)


def on_paper(instances: str, min_cases: int) -> Scope:
    """The scope of a test that needs `paper` on the 450 Medium and Large instances."""
    cost = "These 450 runs take about one core-hour."
    return Scope(instances, command(instances=MEDIUM_AND_LARGE, methods=["paper"]), min_cases, cost)


def on_both(instances: str, min_cases: int) -> Scope:
    """The scope of a test that needs those instances with and without preprocessing."""
    cost = "These 900 runs take about two core-hours."
    deciding_run = command(instances=MEDIUM_AND_LARGE, methods=["paper", UNREDUCED])
    return Scope(instances, deciding_run, min_cases, cost)
