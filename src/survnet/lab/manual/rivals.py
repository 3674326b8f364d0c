"""`best` beside our builds of the papers' methods, and beside the textbook models."""

from collections.abc import Iterator

import polars as pl

from survnet.lab.manual import markdown
from survnet.lab.report.chapter import section_module
from survnet.lab.report.intervals import telling_pairs, time_ratio
from survnet.lab.report.rivals import fastest_pairs
from survnet.lab.report.runs import distinct, pair

TEXTBOOK = ("textbook-cuts", "textbook-flows")


def speed_ups(runs: pl.DataFrame) -> str:
    rows = [[f"`{problem}`", _ratio(pairs)] for problem, pairs in _beside_the_fastest(runs)]
    return markdown.table(["Problem", "Its time over `best`'s"], "lr", rows)


def papers_methods(runs: pl.DataFrame) -> str:
    rows = [[f"`{problem}`", *_cells(pairs)] for problem, pairs in _beside_the_fastest(runs)]
    headings = ["Problem", "Instances", "`best` proves", "The paper's", "Pairs", "Ratio"]
    return markdown.table(headings, "lrrrrr", rows)


def textbook(runs: pl.DataFrame) -> str:
    rows = [
        [f"`{problem}`", f"`{rival}`", *_cells(pairs)]
        for problem in distinct(runs, "problem")
        for rival in TEXTBOOK
        if len(pairs := pair(runs.filter(problem=problem), "best", rival))
    ]
    headings = ["Problem", "Rival", "Instances", "`best` proves", "The rival", "Pairs", "Ratio"]
    return markdown.table(headings, "llrrrrr", rows)


def _beside_the_fastest(runs: pl.DataFrame) -> Iterator[tuple[str, pl.DataFrame]]:
    for study in distinct(runs, "study"):
        pairs = fastest_pairs(runs.filter(study=study), section_module(study).PAPER_METHODS)
        for problem in distinct(pairs, "problem"):
            yield problem, pairs.filter(problem=problem)


def _cells(pairs: pl.DataFrame) -> list[str]:
    proofs = pairs.select("ended", "other.ended").sum().row(0)
    counts = len(pairs), *proofs, len(telling_pairs(pairs))
    return [*map(markdown.whole, counts), _ratio(pairs)]


def _ratio(pairs: pl.DataFrame) -> str:
    return str(time_ratio(pairs) or "too few")
