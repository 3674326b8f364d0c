"""What Laureana (2019) claims about GMBV's branch-and-cut, in §4.7 and the conclusions.

That dense graphs mostly have the optimum 0 (§4.7.1) names no density, and is not judged.
"""

from dataclasses import replace

import polars as pl

from survnet.lab.report.claims.claim_tests import (
    is_faster,
    is_smaller,
    is_smaller_by_factor,
    is_usual,
    is_usual_despite_stops,
    stated_on,
)
from survnet.lab.report.claims.verdicts import Claim, ClaimTest, Scope
from survnet.lab.report.frames.runs import pair
from survnet.lab.report.laureana_thesis import THESIS_REPLICATES
from survnet.lab.report.statistics.intervals import MIN_PAIRS
from survnet.lab.report.statistics.measures import cuts
from survnet.lab.studies.gmbv import difficulty, preprocessing_claims
from survnet.lab.studies.gmbv.deciding_runs import (
    HAS_MIN_LIMIT,
    MIN_TIME_LIMIT,
    STATED_ON,
    command,
    on_paper,
)
from survnet.lab.studies.gmbv.measures import (
    CLUSTERS,
    DENSITY,
    IN_THESIS_GRID,
    MAX_MEDIUM_CLUSTERS,
    MAX_SMALL_CLUSTERS,
    NODE_FACTOR,
    PREPROCESSING_ENDED,
)
from survnet.lab.studies.gmbv.pairing import (
    SAME_CLUSTERS,
    SAME_DENSITY,
    SAME_FACTOR,
    SAME_REPLICATE,
    as_sides,
    counting,
)

SCENARIOS = 135
SMALL_INSTANCES = 225
LARGE_INSTANCES = 225
CLUSTER_STEP = 30  # from the i-th Medium number of clusters to the i-th Large one
# Where the thesis says "always", a few of our instances may differ: they are other draws.
NEARLY_ALL = 0.9
MAX_CUT_RATIO = 1.6  # between the counts of (4.10) and (4.13), in any row of Tables 4.2 and 4.3

OTHER_ENGINE = "The engine is not CPLEX."
OTHER_MACHINE = f"{OTHER_ENGINE} The seconds are those of another machine."
OUR_SEPARATION = f"{OTHER_ENGINE} The thesis does not say how many cuts a round adds."
SOLVED_SCENARIOS = "k ≥ 30: each scenario of which `paper` solves five instances, as one case"


def judge(clustered: pl.DataFrame) -> list[Claim]:
    """Judge all claims. Each caveat opens with how our graphs compare with the thesis's."""
    runs = clustered.filter(IN_THESIS_GRID, pl.col("status") != "error")
    main = runs.filter(CLUSTERS > MAX_SMALL_CLUSTERS)
    paper = main.filter(label="paper")
    claims = [
        _most_are_solved(runs),
        *preprocessing_claims.judge(main),
        _density_costs_time(paper),
        _nodes_cost_time(paper),
        _large_stay_open(paper),
        _subtours_dominate(paper),
        _other_cuts_are_alike(paper),
        _small_are_easy(runs),
    ]
    graphs = f"{difficulty.summary(runs)}."
    return [replace(claim, caveat=f"{graphs} {claim.caveat}".strip()) for claim in claims]


def _most_are_solved(runs: pl.DataFrame) -> Claim:
    scope = Scope(
        f"the first instance of each of the {SCENARIOS} scenarios",
        command(instances=["k*-1"], methods=["paper"], time_limit=420),
        SCENARIOS,
        "These 135 runs take about two and a half core-hours.",
    )
    firsts = runs.filter(replicate=0)
    return Claim(
        "most-in-seven-minutes",
        "Branch-and-cut solves almost 80% of the instances in 7 minutes.",
        "Introduction, §4.7.3, Figure 4.9, Conclusions",
        [_solved_within(scope, firsts, 64, share=0.7), _solved_within(scope, firsts, 420, 0.75)],
        OTHER_MACHINE,
    )


def _small_are_easy(runs: pl.DataFrame) -> Claim:
    scope = Scope(
        f"the {SMALL_INSTANCES} instances with k ≤ 20",
        command(instances=["k[12]?-*"], methods=["paper"]),
        SMALL_INSTANCES,
    )
    small = runs.filter(CLUSTERS <= MAX_SMALL_CLUSTERS)
    return Claim(
        "small-in-twenty-seconds",
        "Instances of up to 20 clusters are always solved within 20 s.",
        "§4.7.1, Tables A.1 and A.2",
        [stated_on(STATED_ON, small, lambda later: _solved_within(scope, later, 20, share=1))],
        OTHER_MACHINE,
    )


def _solved_within(scope: Scope, runs: pl.DataFrame, seconds: float, share: float) -> ClaimTest:
    """Test the share solved in time. It needs every scenario, or the easy ones would decide it."""
    is_known = pl.col("ended") | (pl.col("time_limit") >= seconds)
    in_time = pl.when(is_known).then(pl.col("ended") & (pl.col("seconds") <= seconds))
    condition = f"`paper` has a proof within {seconds} s"
    return is_usual_despite_stops(scope, condition, runs.filter(label="paper"), in_time, share)


def _density_costs_time(paper: pl.DataFrame) -> Claim:
    densities = {"δ = 1": DENSITY == 1, "δ = 5": DENSITY == 5}
    sides = as_sides(paper, densities, SAME_CLUSTERS, SAME_FACTOR, SAME_REPLICATE)
    scope = on_paper("k ≥ 30: `paper` at δ = 1 against δ = 5, at equal k and n", MIN_PAIRS)
    return Claim(
        "density-costs-time",
        "Denser instances take longer.",
        "§4.7.3, Tables 4.2 and 4.3",
        [is_faster(scope, sides, "δ = 1", "δ = 5")],
        OTHER_ENGINE,
    )


def _nodes_cost_time(paper: pl.DataFrame) -> Claim:
    """The thesis's own example doubles n from 3k to 6k."""
    factors = {"n = 3k": NODE_FACTOR == 3, "n = 6k": NODE_FACTOR == 6}
    sides = as_sides(paper, factors, SAME_CLUSTERS, SAME_DENSITY, SAME_REPLICATE)
    scope = on_paper("k ≥ 30: `paper` at n = 3k against n = 6k, at equal k and δ", MIN_PAIRS)
    return Claim(
        "nodes-cost-time",
        "With the same clusters, more nodes take longer.",
        "§4.7.3, Tables 4.2 and 4.3",
        [is_faster(scope, sides, "n = 3k", "n = 6k")],
        OTHER_ENGINE,
    )


def _large_stay_open(paper: pl.DataFrame) -> Claim:
    """The thesis leaves 9 Medium and 76 Large instances open."""
    is_medium = CLUSTERS <= MAX_MEDIUM_CLUSTERS
    medium = pl.when(is_medium).then(CLUSTERS).otherwise(CLUSTERS - CLUSTER_STEP)
    both_sizes = pl.format("k = {} and {}", medium, medium + CLUSTER_STEP)
    sets = {"Medium": is_medium, "Large": ~is_medium}
    scope = on_paper(
        f"each Medium instance beside a Large one with {CLUSTER_STEP} more clusters and equal n/k "
        f"and δ, at a limit of {MIN_TIME_LIMIT} s or more",
        LARGE_INSTANCES,
    )

    def evaluate(runs: pl.DataFrame) -> ClaimTest:
        sides = as_sides(runs, sets, both_sizes, SAME_FACTOR, SAME_DENSITY, SAME_REPLICATE)
        measure = "`paper` leaves a smaller share (%) of the Medium instances open"
        medium_open, large_open = (100 * ~pl.col(name) for name in ("ended", "other.ended"))
        test = is_smaller(scope, measure, pair(sides, *sets), medium_open, than=large_open)
        return counting(test, "pairs")

    return Claim(
        "large-stay-open",
        "More Large than Medium instances are unsolved at the time limit.",
        "§4.7.3, Tables 4.2 and 4.3",
        [stated_on(STATED_ON, paper.filter(HAS_MIN_LIMIT), evaluate)],
        f"{OTHER_ENGINE} The thesis's limit is an hour.",
    )


def _subtours_dominate(paper: pl.DataFrame) -> Claim:
    test = is_usual(
        on_paper(SOLVED_SCENARIOS, MIN_PAIRS),
        "(4.4) has the most cuts",
        _cuts_by_scenario(paper),
        pl.col("subtour") > pl.max_horizontal("node_cluster", "star"),
        NEARLY_ALL,
    )
    return Claim(
        "subtours-dominate",
        "In every scenario, the subtour constraints (4.4) give the most cuts.",
        "§4.7.3, Tables 4.2 and 4.3",
        [counting(test, "scenarios")],
        OUR_SEPARATION,
    )


def _other_cuts_are_alike(paper: pl.DataFrame) -> Claim:
    def evaluate(runs: pl.DataFrame) -> ClaimTest:
        test = is_smaller_by_factor(
            on_paper(SOLVED_SCENARIOS, min_cases=20),
            "the smaller of the counts of (4.10) and (4.13) over the larger",
            _cuts_by_scenario(runs),
            pl.max_horizontal("node_cluster", "star"),
            than=pl.min_horizontal("node_cluster", "star"),
            factor=1 / MAX_CUT_RATIO,
            shift=1,
        )
        return counting(test, "scenarios")

    return Claim(
        "other-cuts-alike",
        "There are about as many cuts (4.10) as (4.13).",
        "§4.7.3, Tables 4.2 and 4.3",
        [stated_on(STATED_ON, paper, evaluate)],
        f"{OUR_SEPARATION} Its own counts differ by a factor of up to {MAX_CUT_RATIO}.",
    )


def _cuts_by_scenario(paper: pl.DataFrame) -> pl.DataFrame:
    """Sum the cuts by scenario, since the thesis's claim is about its rows, which are means."""
    solved = paper.filter("ended", PREPROCESSING_ENDED)
    totals = solved.group_by("scenario", maintain_order=True).agg(
        "run", **{kind: cuts(kind).sum() for kind in ("subtour", "node_cluster", "star")}
    )
    return totals.filter(pl.col("run").list.len() >= THESIS_REPLICATES)
