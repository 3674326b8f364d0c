"""What Fortz and Labbé (2002) claim of their experiments, in §7 and §8.

`ablation_claims` has those that compare Table 2 with Table 4.
"""

from dataclasses import replace

import polars as pl

from survnet.lab.report.claims.claim_tests import (
    is_smaller,
    is_usual,
    is_usual_despite_stops,
    stated_on,
)
from survnet.lab.report.claims.verdicts import Claim, ClaimTest
from survnet.lab.report.frames.published import with_published
from survnet.lab.report.frames.runs import field
from survnet.lab.report.statistics.measures import cuts, mean, percent_below
from survnet.lab.studies.rings import ablation_claims, deciding_runs
from survnet.lab.studies.rings.ablation_claims import ON_STAND_INS, REBUILT
from survnet.lab.studies.rings.deciding_runs import STATED_ON
from survnet.lab.studies.rings.measures import (
    LINKS,
    MAX_SMALL_NODES,
    feasible,
    gap_after,
    in_papers_range,
)

# The paper stops random graphs of 40 nodes or more after 3 h, and all others after 10 h.
SHORT_LIMIT, LONG_LIMIT, MIN_LARGE_NODES = 3 * 3600, 10 * 3600, 40
MAX_SHORT_K, MIN_LONG_K = 250, 450  # the two ends of the paper's range, 150 to 500

REGENERATED = "The random graphs are regenerated."
ON_BOTH = f"{REGENERATED} {ON_STAND_INS}"
AT_LONG_K = f"is smaller at K ≥ {MIN_LONG_K} than at K ≤ {MAX_SHORT_K}"


def judge(repeats: pl.DataFrame) -> list[Claim]:
    """Judge all claims. `repeats` have every solver seed, and the columns of `with_measures`."""
    repeats = in_papers_range(repeats).filter(pl.col("status") != "error")
    runs = repeats.filter(repeat=0)
    random = runs.filter(family="random")
    rebuilt = feasible(runs).filter(label="paper")
    large = rebuilt.filter(pl.col("size") > MAX_SMALL_NODES)
    return [
        *ablation_claims.judge(feasible(repeats.filter(family="stand-in"))),
        _short_rings_widen_the_root_gap(large),
        _short_rings_stay_open(large),
        _small_are_solved(random),
        _bounds_tail_off(large.filter(pl.col("size") >= MIN_LARGE_NODES, family="random")),
        _subsets_from_metric(rebuilt.filter(family="stand-in")),
        _preprocessing(feasible(random)),
    ]


def _short_rings_widen_the_root_gap(large: pl.DataFrame) -> Claim:
    test = is_smaller(
        deciding_runs.SHORT_AND_LONG_RINGS,
        f"a graph's root gap (%) {AT_LONG_K}",
        _at_both_ends_of_k(large, "root_gap", "instance"),
        "long",
        than="short",
    )
    text = "Beyond 20 nodes, short rings leave a wider root gap than long ones."
    return Claim("short-rings-harder", text, "§8, Tables 2 and 5", [test], ON_BOTH)


def _short_rings_stay_open(large: pl.DataFrame) -> Claim:
    """Most of these runs are stopped, so their final gaps tell them apart and not their times."""

    def evaluate(runs: pl.DataFrame) -> ClaimTest:
        graphs = _at_both_ends_of_k(runs, "final_gap", "instance", "time_limit")
        return is_smaller(
            deciding_runs.SHORT_AND_LONG_RINGS,
            f"a graph's final gap (%), under one time limit, {AT_LONG_K}",
            graphs.sort("time_limit", maintain_order=True).unique(
                "instance", keep="last", maintain_order=True
            ),
            "long",
            than="short",
        )

    text = (
        "Beyond 20 nodes, problems with short rings are harder to solve than those with long ones."
    )
    tests = [stated_on(STATED_ON, large, evaluate)]
    return Claim("short-rings-stay-open", text, "§8, Tables 2 and 5", tests, ON_BOTH)


def _at_both_ends_of_k(runs: pl.DataFrame, gap: str, *by: str) -> pl.DataFrame:
    """For each group that has both, its mean gap with `short` and with `long` rings."""
    short, long = pl.col("K") <= MAX_SHORT_K, pl.col("K") >= MIN_LONG_K
    groups = runs.filter(short | long).group_by(by, maintain_order=True)
    means = groups.agg("run", short=mean(gap, short), long=mean(gap, long))
    return means.drop_nulls(["short", "long"])


def _small_are_solved(random: pl.DataFrame) -> Claim:
    """A run that stops under a shorter limit than the paper's leaves the claim open."""
    test = is_usual_despite_stops(
        deciding_runs.SMALL_RANDOM,
        "`paper` proves an optimum or infeasibility within 10 h",
        random.filter(pl.col("size") <= MAX_SMALL_NODES, label="paper"),
        pl.when("ended").then(True).when(pl.col("time_limit") >= LONG_LIMIT).then(False),
        share=1,
    )
    text = "The branch-and-cut solves every problem of up to 20 nodes."
    caveat = f"{REGENERATED} {REBUILT} The paper's processor ran at 166 MHz."
    return Claim("small-solved", text, "§8, Table 5", [test], caveat)


def _bounds_tail_off(largest: pl.DataFrame) -> Claim:
    """Hours at 166 MHz are not comparable with ours, so Table 5's node counts convert them."""

    def evaluate(runs: pl.DataFrame) -> ClaimTest:
        test = is_smaller(
            deciding_runs.LARGE_RANDOM,
            "the points of gap that `paper` closes from the paper's 3 h to its 10 h are fewer than "
            "a quarter of the gap (%) after 3 h",
            _gaps_after_both_limits(runs),
            pl.col("earlier_gap") - pl.col("later_gap"),
            than=pl.col("earlier_gap") / 4,
        )
        hours = (
            "The 3 h are the time in which the run, at its mean pace, searches as many nodes as "
            "Table 5 reports for its size and K. A run counts if it is open then, and either ends "
            "or lasts for 10/3 of that time."
        )
        return replace(test, rule=f"{test.rule} {hours}")

    text = "On random graphs of 40 and 50 nodes, the bounds hardly improve after three hours."
    caveat = (
        "The paper gives no figure. We take it to mean less than a quarter of the gap, by the 10 h "
        f"that its other runs had. {REGENERATED} {REBUILT}"
    )
    return Claim("bounds-tail-off", text, "§8", [stated_on(STATED_ON, largest, evaluate)], caveat)


def _gaps_after_both_limits(runs: pl.DataFrame) -> pl.DataFrame:
    """For each size and K, the mean `earlier_gap` at the paper's 3 h and `later_gap` at 10 h."""
    runs = with_published(runs, "rings-random", nodes="size", max_ring="K")
    earlier = pl.col("seconds") * pl.col("published.tree_nodes") / pl.col("nodes")
    later = earlier * LONG_LIMIT / SHORT_LIMIT
    runs = runs.filter(earlier < pl.col("seconds"), pl.col("ended") | (later <= pl.col("seconds")))
    gaps = {"earlier_gap": gap_after(runs, earlier), "later_gap": gap_after(runs, later)}
    known = runs.with_columns(**gaps).drop_nulls(list(gaps))
    rows = known.group_by(case=pl.format("{} nodes, K = {}", "size", "K"), maintain_order=True)
    return rows.agg("run", pl.mean(*gaps))


def _subsets_from_metric(stand_ins: pl.DataFrame) -> Claim:
    with_metric = stand_ins.filter(cuts("metric") + cuts("metric_subset") > 0)
    condition = "a run that separates metric inequalities gets a subset inequality from one"
    scope = deciding_runs.ALL_STAND_INS
    return Claim(
        "subsets-from-metric",
        "Metric inequalities often point to violated subset inequalities.",
        "§7.4",
        [is_usual(scope, condition, with_metric, cuts("metric_subset") > 0, 0.5)],
        f"The paper gives no figure, and one in a run is enough for our test. {ON_STAND_INS}",
    )


def _preprocessing(random: pl.DataFrame) -> Claim:
    """In Table 5, every mean for these K has lost 48% of the links or more."""
    tasks = random.filter(pl.col("K") <= MAX_SHORT_K).unique("task", maintain_order=True)
    loses_a_third = percent_below(LINKS, field("sizes_before.links")) >= 100 / 3
    condition = "a third of the links or more lie on no short ring"
    return Claim(
        "preprocessing",
        "With short rings, preprocessing removes many of the links.",
        "§7.7, Table 5",
        [is_usual(deciding_runs.SHORT_RINGS, condition, tasks, loses_a_third, 0.9)],
        REGENERATED,
    )
