"""The 112 scenarios of Tables 5.1 to 5.4, and the runs that belong to them."""

import polars as pl

from survnet.lab.report.frames.published import with_published
from survnet.lab.report.frames.runs import field
from survnet.lab.report.frames.subsets import on_shared_tasks
from survnet.lab.report.laureana_thesis import THESIS_REPLICATES

CLIQUE = field("arguments.clique")  # n'
ADDED = field("arguments.added")  # n̄
TRIPLES = field("arguments.triples")  # q
DIVISOR = pl.col("scenario").str.extract(r"by(\d+)$").cast(pl.Int64)  # q is a third or a fifth
LARGEST_SMALL_CLIQUE = 30  # section 5.5.1 calls the others Large
IS_SMALL = CLIQUE <= LARGEST_SMALL_CLIQUE

# The Complete and the Basic B&C.
WITH_ENGINE_CUTS = ("paper", "paper-basic")
WITHOUT_ENGINE_CUTS = ("paper-no-engine-cuts", "paper-basic-no-engine-cuts")
ENGINE_CUTS = {"on": WITH_ENGINE_CUTS, "off": WITHOUT_ENGINE_CUTS}


def with_thesis_rows(runs: pl.DataFrame) -> pl.DataFrame:
    """Each run beside its scenario's published row, if there is one."""
    return with_published(runs, "2ecmbv", clique=CLIQUE, added=ADDED, divisor=DIVISOR)


def counterparts(runs: pl.DataFrame) -> pl.DataFrame:
    """The runs on the 560 graphs that take the place of the thesis's."""
    described = with_thesis_rows(runs).filter("published", family="disjoint")
    return described.filter(pl.col("replicate") < THESIS_REPLICATES).select(runs.columns)


def on_shared_graphs(runs: pl.DataFrame, *labels: str) -> pl.DataFrame:
    """`on_shared_tasks`, or no runs if one of these methods has none."""
    shared = on_shared_tasks(runs, labels)
    return shared if shared["label"].n_unique() == len(labels) else shared.clear()


def as_in_thesis(runs: pl.DataFrame) -> pl.DataFrame:
    """The runs on graphs that section 5.5.1 describes: disjoint triples, in a published size."""
    return with_thesis_rows(runs).filter(
        "published", pl.col("status") != "error", family="disjoint"
    )
