"""What Chimani, Kandyba, Ljubić and Mutzel (2010) claim."""

import polars as pl

from survnet.lab.report.claims import Claim, is_faster, is_smaller, is_usual
from survnet.lab.report.measures import is_close
from survnet.lab.report.runs import field, pair
from survnet.lab.studies.snd.measures import LP_BOUND, ROOT_GAP


def judge(runs: pl.DataFrame) -> list[Claim]:
    solved = runs.filter(label="paper", status="optimal", problem="2ncon")
    return [
        is_faster("DCUT beats DFLOW", runs, "paper", "dflow"),
        is_faster("DCUT beats the undirected cut model", runs, "paper", "ucut"),
        is_usual(
            "DCUT and DFLOW are equally strong",
            "their LP bounds are equal",
            pair(runs.filter(LP_BOUND.is_not_null()), "dcut-lp", "dflow-lp"),
            is_close(LP_BOUND, field("other.counts.lp_bound"), tolerance=1e-4),
            share=1,
        ),
        is_usual(
            "Grids need no branching",
            "paper ends at the root",
            solved.filter(family="grid"),
            pl.col("nodes") <= 1,
            share=0.9,
        ),
        is_smaller(
            "The root gap is below 0.5%", "root gap (%)", solved, ROOT_GAP, than=pl.lit(0.5)
        ),
    ]
