"""Tables 4.1 to 4.3 and A.1 to A.5 of Laureana (2019)."""

import math

import polars as pl

from survnet.lab.report.branch_vertices import result_columns
from survnet.lab.report.columns import (
    MEANS,
    Computed,
    marked,
    number,
    outcome,
    seconds,
    tabulate,
    text,
    under,
)
from survnet.lab.report.measures import (
    cuts,
    mean,
    method,
)
from survnet.lab.report.published import with_published
from survnet.lab.report.tables import Table
from survnet.lab.studies.gmbv.measures import (
    CLUSTERS,
    MOST_MEDIUM,
    NODES_REMOVED,
    PREPROCESSING_ENDED,
    with_time_saved,
)

ORIGIN = "regenerated"
CUTS = {"node_cluster": "(4.10)", "subtour": "(4.4)", "star": "(4.13)"}
# The fewest and the most clusters in each table.
APPENDIX = {
    "A.1": (0, 16),
    "A.2": (17, 30),
    "A.3": (31, 50),
    "A.4": (51, 70),
    "A.5": (71, math.inf),
}


def table_4_1(runs: pl.DataFrame) -> Table:
    """Table 4.1: the nodes that preprocessing removes, and the time that it saves."""
    paper, best = method("paper"), method("best")
    return tabulate(
        "Table 4.1: preprocessing",
        with_published(with_time_saved(runs), "gmbv", scenario="scenario"),
        by=["scenario"],
        columns=[
            text("Scenario", "scenario"),
            *under(
                "Published",
                number("%RV", "published.removed_percent", 1),
                number("%TR", "published.time_saved_percent", 1),
                number("Time (s)", "published.preprocess_seconds", 1),
            ),
            *under(
                "paper",
                number("%RV", mean(NODES_REMOVED, paper), 1),
                number("%TR", "time_saved", 1),
                _preprocessing_seconds(paper),
            ),
            *under(
                "best",
                number("%RV", mean(NODES_REMOVED, best), 1),
                _preprocessing_seconds(best),
            ),
        ],
        note="%RV: nodes removed. %TR: time saved, the preprocessing's own time included. "
        "Both leave out a preprocessing that the limit cut short; a time with one is italic.",
        origin=ORIGIN,
    )


def _preprocessing_seconds(among: pl.Expr) -> Computed:
    mark = marked(unproven=(among & ~PREPROCESSING_ENDED).any())
    return number("Time (s)", mean("preprocess_seconds", among), 3, mark)


def table_4_2(runs: pl.DataFrame) -> Table:
    """Table 4.2: branch-and-cut on the medium instances."""
    return _scenario_means("Table 4.2: medium instances", runs.filter(CLUSTERS <= MOST_MEDIUM))


def table_4_3(runs: pl.DataFrame) -> Table:
    """Table 4.3: branch-and-cut on the large instances."""
    return _scenario_means("Table 4.3: large instances", runs.filter(CLUSTERS > MOST_MEDIUM))


def _scenario_means(caption: str, runs: pl.DataFrame) -> Table:
    return tabulate(
        caption,
        with_published(runs, "gmbv", scenario="scenario"),
        by=["scenario"],
        columns=[text("Scenario", "scenario"), *result_columns(CUTS)],
        note=f"A scenario has k clusters, n nodes and density d. {MEANS}",
        origin=ORIGIN,
    )


def appendix(runs: pl.DataFrame, name: str) -> Table:
    """One of Tables A.1 to A.5: a row for each instance."""
    paper = method("paper")
    return tabulate(
        f"Table {name}: each instance",
        runs.filter(CLUSTERS.is_between(*APPENDIX[name])),
        by=["instance"],
        columns=[
            text("Instance", "instance"),
            outcome("Opt"),
            *under(
                "paper",
                number("%RV", NODES_REMOVED.filter(paper), 1),
                number("Nodes", pl.col("nodes").filter(paper)),
                *(number(heading, cuts(kind).filter(paper)) for kind, heading in CUTS.items()),
                seconds(among=paper),
            ),
            *under("best", seconds(among=method("best"))),
        ],
        note="Italic: not proven. %RV is unknown where the limit cut the preprocessing short.",
        origin=ORIGIN,
    )
