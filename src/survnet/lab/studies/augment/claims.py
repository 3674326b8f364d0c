"""What Ljubić (2010) claims."""

import polars as pl

from survnet.lab.report.claims import Claim, is_faster, is_smaller, is_usual
from survnet.lab.report.measures import is_close
from survnet.lab.report.runs import pair
from survnet.lab.studies.augment.measures import lp_pairs


def judge(random: pl.DataFrame, derived: pl.DataFrame) -> list[Claim]:
    return [
        is_usual(
            "Orienting gives no better LP bound",
            "UCUT's bound equals DCUT's",
            lp_pairs(random),
            is_close("ucut", "dcut", tolerance=1e-4),
            share=1,
        ),
        is_faster("Pricing pays", derived, "paper-no-heuristic", "paper-bc"),
        is_faster("The primal heuristic helps", derived, "paper", "paper-no-heuristic"),
        is_faster("A strong start slows medium graphs", derived, "paper", "paper-strong"),
        is_smaller(
            "A strong start helps on open graphs",
            "final gap (%) with it",
            pair(derived, "paper-strong", "paper").filter(~pl.col("other.proven")),
            "final_gap",
            than="other.final_gap",
        ),
        is_usual(
            "Branch-and-cut beats the memetic algorithm on random graphs",
            "paper-bc has its proof before memetic ends",
            pair(random, "paper-bc", "memetic"),
            pl.col("proven") & (pl.col("seconds") < pl.col("other.seconds")),
            share=0.75,
        ),
    ]
