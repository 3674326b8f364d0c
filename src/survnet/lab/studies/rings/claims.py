"""What Fortz and Labbé (2002) claim."""

import polars as pl

from survnet.lab.report.claims import Claim, is_faster, is_smaller
from survnet.lab.report.measures import mean
from survnet.lab.report.runs import pair


def judge(runs: pl.DataFrame) -> list[Claim]:
    return [
        is_smaller(
            "Ring-cut and subset inequalities tighten the root",
            "root gap (%)",
            pair(runs, "paper", "paper-basic"),
            "root_gap",
            than="other.root_gap",
        ),
        is_faster("Ring-cut and subset inequalities save time", runs, "paper", "paper-basic"),
        is_smaller(
            "Long rings are easier",
            "root gap (%) at the largest K",
            _root_gaps_at_extremes(runs.filter(label="paper")),
            "at_largest",
            than="at_least",
        ),
    ]


def _root_gaps_at_extremes(runs: pl.DataFrame) -> pl.DataFrame:
    """A row for each instance that ran at several K."""
    k = pl.col("K")
    instances = runs.filter(k.n_unique().over("instance") > 1).group_by(
        "instance", maintain_order=True
    )
    return instances.agg(
        at_least=mean("root_gap", k == k.min()), at_largest=mean("root_gap", k == k.max())
    )
