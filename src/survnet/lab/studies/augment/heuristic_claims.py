"""The claims of Ljubić (2010) on the primal heuristic and on the strong start.

Gaps are compared after equal numbers of nodes, which the machine's speed and load cannot move.
"""

from functools import partial

import polars as pl

from survnet.lab.report.claims.claim_tests import is_smaller
from survnet.lab.report.claims.verdicts import Claim, ClaimTest
from survnet.lab.report.frames.published import read_published
from survnet.lab.report.frames.runs import field, pair
from survnet.lab.studies.augment.caveats import ENGINE_BRANCHES, OWN_MEMETIC
from survnet.lab.studies.augment.deciding_runs import (
    BCP,
    EARLY_ALL_LINKS,
    EARLY_BCP,
    EARLY_GAPS,
    EARLY_HIGH_P,
    EARLY_PLAIN,
    LATE_BCP,
    LATE_GAPS,
    LATE_PLAIN,
    LATE_STRONG,
    TIMED_GAPS,
)
from survnet.lab.studies.augment.effects import (
    Cases,
    geometric_ratio,
    has_effect,
    has_no_effect,
    paired_means,
)
from survnet.lab.studies.augment.measures import (
    HAS_COMPLETE_START,
    MANY_TREES,
    MIN_SPANNING_TREES,
    NO_CUTS,
    in_table_3,
    on_many_trees,
)

GAP_SHIFT = 1  # percent; a graph that is solved has a gap of zero
CAVEAT = f"{ENGINE_BRANCHES} {OWN_MEMETIC}"
BRIEF_START = (
    "Our weak start is nearly as good as our strong one, so the runs with a node limit take a "
    "briefer start, which is about as poor as the paper's weak one."
)


def heuristic_claims(derived: pl.DataFrame) -> list[Claim]:
    return [*_figure_3(on_many_trees(derived)), *_table_3(in_table_3(derived))]


def _figure_3(trees: pl.DataFrame) -> list[Claim]:
    scope = EARLY_GAPS.scope(MANY_TREES, MIN_SPANNING_TREES)

    def beats(rival: str) -> ClaimTest:
        measure, cases = _gaps(EARLY_BCP, rival)
        return has_effect(scope, measure, trees, cases, shift=GAP_SHIFT)

    measure, cases = _gaps(EARLY_PLAIN, EARLY_ALL_LINKS)
    no_gain = has_no_effect(scope, measure, trees, cases, GAP_SHIFT)
    return [
        Claim(
            "heuristic-early",
            "The primal heuristic finds good solutions earlier.",
            "§4.3, Figure 3",
            [beats(EARLY_PLAIN)],
            CAVEAT,
        ),
        Claim(
            "threshold",
            "Rounding from p = 0.5 beats starting from all links.",
            "§4.3, Figure 3",
            [beats(EARLY_ALL_LINKS)],
            CAVEAT,
        ),
        Claim(
            "all-links-no-gain",
            "Starting from all links, the primal heuristic gains next to nothing.",
            "§4.3, Figure 3",
            [no_gain],
            CAVEAT,
        ),
        Claim(
            "high-threshold",
            "Too high a threshold p gives worse solutions.",
            "§4.3",
            [beats(EARLY_HIGH_P)],
            f"The paper names no such p, and we take 0.8. Its repairs are not timed. {CAVEAT}",
        ),
    ]


def _table_3(large: pl.DataFrame) -> list[Claim]:
    table = read_published("augment-open")
    scope = LATE_GAPS.scope("Table 3's graphs", min_cases=len(table))

    def narrows(label: str, rival: str, column: str, rival_column: str) -> ClaimTest:
        measure, cases = _gaps(label, rival)
        published = geometric_ratio(table, column, rival_column, GAP_SHIFT)
        return has_effect(scope, measure, large, cases, published, GAP_SHIFT)

    return [
        Claim(
            "heuristic-gaps",
            "The primal heuristic clearly narrows the gaps of large graphs.",
            "§4.4, Table 3",
            [
                _narrows_in_equal_time(large.filter(repeat=0)),
                narrows(LATE_BCP, LATE_PLAIN, "bcp_gap", "plain_gap"),
            ],
            f"The paper's runs took 580 s or more. {BRIEF_START} {CAVEAT}",
        ),
        Claim(
            "strong-start-gaps",
            "A strong start clearly narrows the gaps of large graphs.",
            "§4.4, Table 3",
            [narrows(LATE_STRONG, LATE_BCP, "strong_gap", "bcp_gap")],
            f"{BRIEF_START} The time of the start is not counted. {CAVEAT}",
        ),
    ]


def _gaps(label: str, rival: str) -> tuple[str, Cases]:
    """Describe a ratio of gaps and give its cases, without the runs that hit the time limit."""
    had_its_nodes = pl.col("ended") | field("counts.node_limit_reached").is_not_null()
    usable = had_its_nodes & HAS_COMPLETE_START
    cases = partial(paired_means, label=label, rival=rival, measure="final_gap", usable=usable)
    return f"the gap (%) of `{rival}` over that of `{label}`", cases


def _narrows_in_equal_time(large: pl.DataFrame) -> ClaimTest:
    """Both methods run without the engine's cuts, which close most of these gaps by themselves."""
    rival = f"paper-no-heuristic{NO_CUTS}"
    pairs = pair(large.filter(HAS_COMPLETE_START), BCP, rival).filter(
        ~pl.all_horizontal("ended", "other.ended"),
        pl.col("time_limit") == pl.col("other.time_limit"),
    )
    scope = TIMED_GAPS.scope(
        "Table 3's graphs that a run leaves open at our time limit, after a complete memetic start"
    )
    measure = f"the final gap (%) of `{BCP}` is below that of `{rival}`"
    return is_smaller(scope, measure, pairs, "final_gap", than="other.final_gap")
