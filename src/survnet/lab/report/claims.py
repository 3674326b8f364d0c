"""Claims of one test each, on all the runs that are passed."""

import polars as pl

from survnet.lab.report import verdicts
from survnet.lab.report.measures import Value
from survnet.lab.report.verdicts import Claim as Claim

ALL = verdicts.Ground("all that ran", "snakemake --cores N")


def is_faster(text: str, runs: pl.DataFrame, method: str, rival: str) -> Claim:
    return Claim(text, text, "", [verdicts.is_faster(ALL, runs, method, rival)])


def is_usual(text: str, condition: str, cases: pl.DataFrame, test: pl.Expr, share: float) -> Claim:
    return Claim(text, text, "", [verdicts.is_usual(ALL, condition, cases, test, share)])


def is_smaller(text: str, measure: str, cases: pl.DataFrame, value: Value, than: Value) -> Claim:
    trial = verdicts.is_smaller(ALL, f"the {measure} is smaller", cases, value, than)
    return Claim(text, text, "", [trial])
