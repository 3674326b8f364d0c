"""The commands whose runs decide chapter 5's tests, and the phrases that those tests share."""

from functools import partial

import polars as pl

from survnet.lab.report.claims.commands import snakemake_command

STATED_ON = "2027-01-02"  # the day on which the newer tests were stated; see `stated_on`
MIN_TIME_LIMIT = 20  # tests that depend on which runs the limit stops take no shorter ones
HAS_MIN_LIMIT = pl.col("time_limit") >= MIN_TIME_LIMIT
SMALL_INSTANCES = 280  # and as many are Large

# Shell-style patterns of instances.
DISJOINT = ["disjoint-*"]
SMALL = ["disjoint-[12]?-*", "disjoint-30-*"]
LARGE = ["disjoint-35-*", "disjoint-[45]?-*"]

SCENARIOS = "disjoint triples, in the scenarios of Tables 5.1 to 5.4"
AT_ONE_LIMIT = f"at a limit of {MIN_TIME_LIMIT} s or more"
REBUILT = "The graphs are regenerated, and the method is rebuilt on another engine."
SHORTER_LIMIT = f"{REBUILT} The thesis's limit is an hour."


command = partial(snakemake_command, "2ecmbv", time_limit=MIN_TIME_LIMIT)
