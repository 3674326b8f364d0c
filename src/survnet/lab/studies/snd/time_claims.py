"""The claims on what DCUT solves within a given time."""

from dataclasses import replace
from functools import partial

import polars as pl

from survnet.lab.report.claims.claim_tests import is_smaller, is_usual_despite_stops, stated_on
from survnet.lab.report.claims.verdicts import Claim, ClaimTest, Scope
from survnet.lab.report.wording import counted
from survnet.lab.studies.snd.caveats import OTHER_ENGINE
from survnet.lab.studies.snd.deciding_runs import STATED_ON, command
from survnet.lab.studies.snd.measures import NODES

HOUR = 3600
GRIDS_OF_A_SIZE = 30
TSPLIB_UP_TO_1000 = 14  # ours; the paper's text does not list its own
TSPLIB_PATTERNS = ["berlin52+", "d???+", "[a-z]*[!0-9]???+"]  # sizes of up to three digits
MIN_CASES_FOR_MAJORITY = 10  # nine of ten show a majority, and one of ten a minority
# Table 1's groups of fewer than 200 nodes, and the patterns of their instances.
SMALL_GROUPS = {
    "ClgS": "ClgS-*",
    "ClgS+": "ClgS+-*",
    "G100": "G100-*",
    "G+100": "G+100-*",
    "K100": "K100*",
    "P100": "P100*",
}
OTHER_MACHINE = f"{OTHER_ENGINE} A time in seconds measures the machine as well as the model."


def largest_instances(grids: pl.DataFrame, tsplib: pl.DataFrame) -> Claim:
    """The paper makes all three statements for 2RPCSN, and only some for the other problems."""
    every_grid = Scope(
        "2RPCSN on Grid with 3,600 nodes",
        command(instances=["G3600-*"], methods=["paper"], problems=["2rpcsn"], time_limit=HOUR),
        GRIDS_OF_A_SIZE,
        "Its 30 runs take 5.5 core-hours at the paper's pace, and 30 at worst.",
    )
    most_grids = Scope(
        "2RPCSN on Grid with 4,900 nodes",
        command(
            instances=["G4900-*"],
            methods=["paper"],
            problems=["2rpcsn"],
            time_limit=2 * HOUR,
            replicates=10,
        ),
        MIN_CASES_FOR_MAJORITY,
        "Its 20 runs take 21 core-hours at the paper's pace, and 40 at worst.",
    )
    every_triangulation = Scope(
        "2RPCSN on TSPLIB+ with up to 1,000 nodes",
        command(
            instances=TSPLIB_PATTERNS, methods=["paper"], problems=["2rpcsn"], time_limit=2 * HOUR
        ),
        TSPLIB_UP_TO_1000,
        "Its 14 runs take up to two hours each, but the smaller half only seconds.",
    )
    statements = [
        (every_grid, grids.filter(scenario="G3600"), 1, 1.0),
        (most_grids, grids.filter(scenario="G4900"), 2, 0.5),
        (every_triangulation, tsplib.filter(NODES <= 1000), 2, 1.0),
    ]
    tests = [
        stated_on(
            STATED_ON,
            runs.filter(label="paper", problem="2rpcsn"),
            partial(_ends_within, scope, hours, share),
        )
        for scope, runs, hours, share in statements
    ]
    text = (
        "For 2RPCSN, DCUT solves every grid of 3,600 nodes within an hour. Within two hours it "
        "solves most grids of 4,900 nodes, and all of TSPLIB+ up to 1,000."
    )
    return Claim("largest-instances", text, "§7.2, §7.4, Table 2", tests, OTHER_MACHINE)


def _ends_within(scope: Scope, hours: int, share: float, runs: pl.DataFrame) -> ClaimTest:
    """A run that a shorter limit stopped might have ended, so it counts for neither side."""
    had_the_time = (pl.col("time_limit") >= hours * HOUR) & (pl.col("status") != "error")
    in_time = pl.col("ended") & (pl.col("seconds") <= hours * HOUR)
    outcome = pl.when(pl.col("ended") | had_the_time).then(in_time)
    condition = f"`paper` ends within {counted(hours, 'hour')}"
    return is_usual_despite_stops(scope, condition, runs, outcome, share)


def under_a_second(runs: pl.DataFrame) -> Claim:
    """The paper's averages are those of Table 1, so each group has a test."""
    deciding_run = command(instances=list(SMALL_GROUPS.values()), methods=["paper"])
    cost = "Its 378 runs take about 10 core-minutes."
    tests = [
        stated_on(
            STATED_ON,
            runs.filter(label="paper", scenario=group),
            partial(_mean_is_under_a_second, Scope(group, deciding_run, cost=cost)),
        )
        for group in SMALL_GROUPS
    ]
    text = "On each group of graphs with fewer than 200 nodes, DCUT averages under a second."
    return Claim("under-a-second", text, "§7.2, Table 1", tests, OTHER_MACHINE)


def _mean_is_under_a_second(scope: Scope, runs: pl.DataFrame) -> ClaimTest:
    """A graph is one case, since its times for the three problems are not independent.

    A stopped run counts at its limit. The mean is then a lower bound, which can only refute.
    """
    timed = runs.filter(pl.col("status") != "error")
    graphs = timed.group_by("instance", maintain_order=True).agg("run", pl.mean("capped_time"))
    measure = "`paper`'s time (s) on a graph, in the mean of its problems, is below 1"
    test = is_smaller(scope, measure, graphs, "capped_time", than=pl.lit(1.0))
    if stopped := len(runs.filter(~pl.col("ended"))):
        evidence = f"{test.evidence}; {counted(stopped, 'run')} did not end"
        return replace(test, passed=None if test.passed else test.passed, evidence=evidence)
    return test
