"""What chapters 3 and 5 of Laureana (2019) claim of their experiments.

That two hours would close the open instances (§5.5.1) is a forecast, and is not judged.
"""

import polars as pl

from survnet.lab.report.claims.claim_tests import is_faster, is_smaller, is_usual, stated_on
from survnet.lab.report.claims.verdicts import Claim, ClaimTest, Scope
from survnet.lab.report.frames.runs import best_runs, field
from survnet.lab.report.laureana_thesis import THESIS_REPLICATES
from survnet.lab.report.statistics.measures import cuts, exceeds
from survnet.lab.studies.ecmbv import dense_set_claims
from survnet.lab.studies.ecmbv.deciding_runs import (
    AT_ONE_LIMIT,
    DISJOINT,
    HAS_MIN_LIMIT,
    LARGE,
    REBUILT,
    SCENARIOS,
    SHORTER_LIMIT,
    SMALL,
    SMALL_INSTANCES,
    STATED_ON,
    command,
)
from survnet.lab.studies.ecmbv.scenarios import ADDED, CLIQUE, DIVISOR, IS_SMALL, as_in_thesis

HAD_AN_HOUR = pl.col("time_limit") >= 3600
CLIQUE_STEP = 20  # from the k-th Small clique to the k-th Large one
SMALL_GAP = 0.2
FIRST_REPLICATES_RUN = command(instances=DISJOINT, methods=["paper"], replicates=1)


def judge(repeats: pl.DataFrame) -> list[Claim]:
    """Judge all claims. `repeats` are the study's runs, with every solver seed."""
    described = as_in_thesis(repeats)
    paper = described.filter(label="paper", repeat=0)
    return [
        *dense_set_claims.judge(described),
        _small_instances_are_solved(paper),
        _larger_cliques_are_harder(paper),
        _open_gaps_are_small(paper),
        _most_cuts_are_degree_cuts(paper),
    ]


def checks(runs: pl.DataFrame) -> list[Claim]:
    """Test what follows from the construction of the graphs. A failure would be a bug of ours."""
    described = as_in_thesis(runs)
    return [
        _graphs_are_not_hamiltonian(described),
        _preprocessing_fixes_nothing(described.filter(label="paper")),
    ]


def _small_instances_are_solved(paper: pl.DataFrame) -> Claim:
    test = is_usual(
        Scope(
            "the Small instances, with cliques of 15 to 30",
            command(instances=SMALL, methods=["paper"], time_limit="paper"),
            SMALL_INSTANCES,
        ),
        "`paper` ends within an hour",
        paper.filter(
            IS_SMALL, pl.col("replicate") < THESIS_REPLICATES, pl.col("ended") | HAD_AN_HOUR
        ),
        pl.col("ended") & (pl.col("seconds") <= 3600),
        share=1,
    )
    return Claim(
        "small-instances-are-solved",
        "Every Small instance is proven within an hour.",
        "§5.5.1, Tables 5.1 and 5.2",
        [test],
        REBUILT,
    )


def _larger_cliques_are_harder(paper: pl.DataFrame) -> Claim:
    small, large = "the Small instance", "the Large instance"
    clique = pl.when(IS_SMALL).then(CLIQUE).otherwise(CLIQUE - CLIQUE_STEP)
    twins = paper.with_columns(
        label=pl.when(IS_SMALL).then(pl.lit(small)).otherwise(pl.lit(large)),
        task=pl.format(
            "cliques of {} and {}, {} times as many nodes added, q by {}, replicate {}",
            clique,
            clique + CLIQUE_STEP,
            (ADDED / CLIQUE).round(1),
            DIVISOR,
            pl.col("replicate") + 1,
        ),
    )
    instances = (
        f"`paper` on each Small instance and on its counterpart with a clique {CLIQUE_STEP} larger"
    )
    return Claim(
        "larger-cliques-are-harder",
        "The time grows with the clique.",
        "§5.5.1",
        [is_faster(Scope(instances, FIRST_REPLICATES_RUN), twins, small, large)],
        REBUILT,
    )


def _open_gaps_are_small(paper: pl.DataFrame) -> Claim:
    """Our rebuild leaves few instances open, so the deciding run draws ten of each scenario."""
    scope = Scope(
        f"the Large instances that `paper` leaves open, {AT_ONE_LIMIT}",
        command(instances=LARGE, methods=["paper"], ecmbv={"scenario_replicates": 10}),
        min_cases=20,
        cost="These 560 runs take about one core-hour.",
    )

    def evaluate(runs: pl.DataFrame) -> ClaimTest:
        is_small = exceeds(pl.lit(SMALL_GAP), "gap")  # a run without a design has no small gap
        condition = f"the gap is below {SMALL_GAP:.0%}"
        return is_usual(scope, condition, runs.filter(~pl.col("ended")), is_small, share=0.5)

    return Claim(
        "open-gaps-are-small",
        "Most instances that are open at the limit have a gap below 20%.",
        "§5.5.1",
        [stated_on(STATED_ON, paper.filter(~IS_SMALL, HAS_MIN_LIMIT), evaluate)],
        SHORTER_LIMIT,
    )


def _most_cuts_are_degree_cuts(paper: pl.DataFrame) -> Claim:
    test = is_smaller(
        Scope(f"{SCENARIOS}, where `paper` ends", FIRST_REPLICATES_RUN),
        "`paper` finds fewer of (5.2), and of (5.8), than of (5.7)",
        paper.filter("ended"),
        pl.max_horizontal(cuts("cut"), cuts("dense_set")),
        than=cuts("star"),
    )
    return Claim(
        "most-cuts-are-switch-cuts",
        "(5.7) gives more cuts than any other class.",
        "§5.5.1, Tables 5.1 to 5.4",
        [test],
        f"{REBUILT} We count the cuts that are found, of which the engine adds only some.",
    )


def _graphs_are_not_hamiltonian(runs: pl.DataFrame) -> Claim:
    test = is_usual(
        Scope(SCENARIOS, command(instances=DISJOINT, methods=["best"])),
        "the optimum has a branch vertex",
        best_runs(runs),
        pl.col("optimum") > 0,
        share=1,
    )
    return Claim(
        "graphs-are-not-hamiltonian",
        "Our generator's graphs are not Hamiltonian.",
        "Proposition 3.2.2",
        [test],
    )


def _preprocessing_fixes_nothing(paper: pl.DataFrame) -> Claim:
    test = is_usual(
        Scope(f"{SCENARIOS}, where `paper` ends", FIRST_REPLICATES_RUN),
        "there is no essential link and no cut vertex",
        paper.filter("ended"),
        field("sizes_after.essential") + field("sizes_after.must_branch") == 0,
        share=1,
    )
    return Claim(
        "preprocessing-is-idle",
        "Preprocessing fixes nothing in our generator's graphs, which are 3-connected.",
        "§5.5.1",
        [test],
    )
