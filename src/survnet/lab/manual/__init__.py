"""The measured tables of the README and the docs, written from the shipped records.

A page marks each table's place with `<!-- table: NAME -->` and `<!-- end -->`.
"""

import re
from collections.abc import Callable
from pathlib import Path

import polars as pl

from survnet.errors import InputError
from survnet.lab.manual import proofs, stress
from survnet.lab.report.runs import TASK, flatten
from survnet.lab.runner.shipped import read_parts

PAGES = (Path("README.md"), Path("docs/benchmark.md"))
PLACE = re.compile(r"(<!-- table: (\S+) -->\n).*?(<!-- end -->)", re.DOTALL)
TABLES: dict[str, Callable[[pl.DataFrame], str]] = {
    "headline": proofs.headline,
    "proofs": proofs.by_family,
    "unproven": proofs.unproven,
    "ordinary": stress.ordinary,
    "steiner-trees": stress.steiner_trees,
    "scaling": stress.scaling,
    "overrun": stress.overrun,
}


def newest_runs(folder: Path) -> pl.DataFrame:
    """The runs of a folder's parts, flattened. Of repeated ones, the newest stays."""
    runs = read_parts(folder).unique(
        ["study", *TASK, "label", "time_limit"], keep="last", maintain_order=True
    )
    return flatten(runs)


def with_tables(page: Path, runs: pl.DataFrame) -> str:
    """The page's text, with each marked table written anew."""

    def filled(place: re.Match[str]) -> str:
        opening, name, closing = place.groups()
        if name not in TABLES:
            raise InputError(f"{page}: there is no table {name!r}; choose from {', '.join(TABLES)}")
        return f"{opening}\n{TABLES[name](runs)}\n\n{closing}"

    return PLACE.sub(filled, page.read_text("utf-8"))
