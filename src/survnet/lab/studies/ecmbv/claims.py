"""What chapter 5 of Laureana (2019) claims."""

import polars as pl

from survnet.lab.report.claims import Claim, is_faster


def judge(runs: pl.DataFrame) -> list[Claim]:
    return [is_faster("The inequalities (5.8) help", runs, "paper", "paper-basic")]
