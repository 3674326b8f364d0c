"""What Ljubić (2010) claims. Here are the claims on whole methods, and the tests that judge them.

Those on one component each are in `search_claims` and `heuristic_claims`.
"""

import polars as pl

from survnet.lab.report.claims.claim_tests import (
    is_faster,
    is_smaller,
    is_sometimes,
    is_usual,
    stated_on,
)
from survnet.lab.report.claims.verdicts import Claim, ClaimTest
from survnet.lab.report.frames.published import read_published
from survnet.lab.report.frames.runs import field
from survnet.lab.report.statistics.measures import is_close, percent_above
from survnet.lab.studies.augment import deciding_runs
from survnet.lab.studies.augment.caveats import OTHER_TREES, OWN_MEMETIC, REGENERATED
from survnet.lab.studies.augment.effects import STATED_ON
from survnet.lab.studies.augment.heuristic_claims import heuristic_claims
from survnet.lab.studies.augment.measures import (
    POINTS,
    in_table_2,
    in_table_3,
    lp_pairs,
    without_preprocessing,
)
from survnet.lab.studies.augment.search_claims import search_claims

PAPER_SECONDS = 3600  # about what the paper's runs on d2103 took; they had no limit
LP_TOLERANCE = 1e-4  # relative; both LPs leave cuts violated by a little
# Graphs on the same points share their tree, and behave alike. One set of points has 11.
TWO_POINT_SETS = 12
HARD_GROUPS = "^[NR]"
# Most gaps of the memetic algorithm are zero, so a small sample may hold none of the others.
MIN_MEMETIC_GRAPHS = 100


def judge(random: pl.DataFrame, derived: pl.DataFrame) -> list[Claim]:
    """Judge all claims. `derived` has the runs on the TSPLIB graphs, with every tree and seed."""
    first = derived.filter(replicate=0, repeat=0)
    return [
        _equal_bounds(random),
        _tight_on_random(random),
        _faster_than_memetic(random),
        _memetic_gaps(random),
        _complete_graphs(in_table_2(first)),
        _small_gaps(in_table_3(first)),
        *search_claims(derived),
        *heuristic_claims(derived),
    ]


def checks(first_trees: pl.DataFrame) -> list[Claim]:
    slower = is_faster(
        deciding_runs.STRONG_START.scope("Table 2's graphs; preprocessing aside", TWO_POINT_SETS),
        without_preprocessing(in_table_2(first_trees)),
        "paper",
        "paper-strong",
    )
    text = "A strong start slows graphs of medium size."
    caveat = (
        "In our rebuild the strong start alone takes longer than a whole run with the weak one, "
        "so no saving in the search could make up for it."
    )
    return [Claim("strong-start-slows", text, "§4.4, Table 2", [slower], caveat)]


def _equal_bounds(random: pl.DataFrame) -> Claim:
    test = is_usual(
        deciding_runs.LP_BOUNDS.scope("The random groups", rebuilt=False),
        "UCUT's LP bound equals DCUT's",
        lp_pairs(random),
        is_close("ucut", "dcut", LP_TOLERANCE),
        share=1,
    )
    text = "Directing the links gives no better LP bound."
    return Claim("equal-bounds", text, "§2.2, Theorem 4", [test], REGENERATED)


def _tight_on_random(random: pl.DataFrame) -> Claim:
    """`ucut-lp` uses no engine, so the bound is that of the paper's cuts alone."""
    solved = random.filter(
        field("counts.lp_bound").is_not_null(),
        ~pl.col("scenario").str.contains(HARD_GROUPS),
        label="ucut-lp",
    )
    test = is_usual(
        deciding_runs.LP_BOUNDS.scope("The random groups A to M", min_cases=20),
        "UCUT's LP bound, rounded up, is the optimum",
        solved,
        is_close("bound", "optimum"),
        share=0.5,
    )
    text = "Cutting planes alone solve most random graphs."
    return Claim("tight-on-random", text, "§4.1, Table 1", [test], REGENERATED)


def _faster_than_memetic(random: pl.DataFrame) -> Claim:
    scope = deciding_runs.TABLE_1.scope("The random groups")
    test = is_faster(scope, random, "paper-bc", "memetic")
    text = "Up to 200 nodes, a proof is faster than the memetic algorithm."
    caveat = (
        f"{REGENERATED} {OWN_MEMETIC} The approximation algorithm is not rebuilt. Runs on the "
        "smaller groups are mostly too short to be timed."
    )
    return Claim("faster-than-memetic", text, "Abstract, §4.1, Table 1", [test], caveat)


def _memetic_gaps(random: pl.DataFrame) -> Claim:
    """Each range of groups is held against the largest of its mean gaps in Table 1."""

    def within_published(groups: str, are_hard: bool) -> ClaimTest:
        def in_range(column: str) -> pl.Expr:
            return pl.col(column).str.contains(HARD_GROUPS) == are_hard

        published = read_published("augment-random").filter(in_range("group"))
        largest = max(published["memetic_gap_percent"])
        return stated_on(
            STATED_ON,
            random.filter("ended", in_range("scenario"), label="memetic"),
            lambda runs: is_smaller(
                deciding_runs.TABLE_1.scope(f"The random groups {groups}", MIN_MEMETIC_GRAPHS),
                f"the gap (%) of `memetic` to the optimum is below {largest:g}, the largest mean "
                "of these groups in Table 1",
                runs,
                percent_above("objective", "optimum"),
                than=pl.lit(largest),
            ),
        )

    tests = [within_published("A to M", False), within_published("N and R", True)]
    text = "On random graphs, the memetic algorithm is optimal or nearly so."
    return Claim("memetic-gaps", text, "§4.1, Table 1", tests, f"{REGENERATED} {OWN_MEMETIC}")


def _complete_graphs(medium: pl.DataFrame) -> Claim:
    runs = medium.filter(pl.col("instance").is_in(["pr439", "pcb442"]), label="paper")
    instances = "pr439 and pcb442; a stopped run counts after an hour"
    test = is_sometimes(
        deciding_runs.COMPLETE_GRAPHS.scope(instances, min_cases=2),
        "`paper` proves the optimum",
        runs,
        _known_in_time(pl.col("ended")),
    )
    text = "Complete graphs of over 400 nodes are solved."
    return Claim("complete-graphs", text, "Abstract, Table 2", [test], OTHER_TREES)


def _small_gaps(large: pl.DataFrame) -> Claim:
    instances = "The three graphs on d2103; a wider gap counts after an hour"
    test = is_usual(
        deciding_runs.LARGEST_GRAPHS.scope(instances, min_cases=3),
        "`paper` ends with a gap below 2%",
        large.filter(POINTS == "d2103", label="paper"),
        _known_in_time(pl.col("final_gap") < 2),
        share=1,
    )
    text = "Gaps stay below 2% on graphs of over 2,000 nodes."
    return Claim("small-gaps", text, "Abstract, Table 3", [test], OTHER_TREES)


def _known_in_time(success: pl.Expr) -> pl.Expr:
    """A success counts under any limit, but a failure only if the run had the paper's time."""
    had_time = (pl.col("time_limit") >= PAPER_SECONDS) & (pl.col("status") != "error")
    return pl.when(success | had_time).then(success.fill_null(False))
