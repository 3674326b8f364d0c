"""Tables 4.1 to 4.3 and A.1 to A.5 of Laureana (2019).

In a scenario's row, our methods are compared on the instances that all of them ran on, and at the
shortest of their limits.
"""

import math

import polars as pl

from survnet.lab.report.exhibits.columns import (
    CAPPED_MEAN_NOTE,
    Computed,
    fraction,
    marked,
    mean_seconds,
    number,
    outcome,
    proven,
    rebuild_heading,
    seconds,
    tabulate,
    text,
    under,
)
from survnet.lab.report.exhibits.tables import Table
from survnet.lab.report.frames.published import with_published
from survnet.lab.report.frames.subsets import on_shared_tasks, with_shared_marked
from survnet.lab.report.laureana_thesis import THESIS_REPLICATES
from survnet.lab.report.statistics.measures import cuts, mean, method, task_mean
from survnet.lab.studies.gmbv.measures import (
    CLUSTERS,
    MAX_MEDIUM_CLUSTERS,
    NODES_REMOVED,
    PREPROCESSING_ENDED,
    TIME_SAVED,
    UNREDUCED,
    preprocessing_pairs,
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
    shared = on_shared_tasks(runs, ("paper", UNREDUCED, "best"), "scenario")
    saved = preprocessing_pairs(shared).group_by("scenario").agg(time_saved=TIME_SAVED)
    shared = shared.join(saved, on="scenario", how="left", maintain_order="left").with_columns(
        removed=pl.when(PREPROCESSING_ENDED.all().over("task")).then(NODES_REMOVED)
    )
    return tabulate(
        "Table 4.1: preprocessing",
        with_published(shared, "gmbv", scenario="scenario"),
        by=["scenario"],
        columns=[
            text("Scenario", "scenario"),
            *under(
                "Published",
                number("%RV", "published.removed_percent", 1),
                number("%TR", "published.time_saved_percent", 1),
                number("Time (s)", "published.preprocess_seconds", 1),
            ),
            number("Our instances", pl.col("task").n_unique()),
            *under(
                rebuild_heading(),
                number("%RV", mean("removed", paper), 1),
                number("%TR", "time_saved", 1),
                _preprocessing_seconds(paper),
            ),
            *under("`best`", number("%RV", mean("removed", best), 1), _preprocessing_seconds(best)),
        ],
        note="Published means are over five instances, and ours over those that all of these "
        f"methods and `{UNREDUCED}` ran on. %RV: nodes removed. %TR: time saved, with the "
        "preprocessing's own time included and a stopped run at its limit. If the limit cut a "
        "preprocessing short, its time is in italics, and neither %RV counts that instance.",
        origin=ORIGIN,
    )


def _preprocessing_seconds(among: pl.Expr) -> Computed:
    mark = marked(unproven=(among & ~PREPROCESSING_ENDED).any())
    return number("Time (s)", mean("preprocess_seconds", among), 3, mark)


def table_4_2(runs: pl.DataFrame) -> Table:
    """Table 4.2: branch-and-cut on the medium instances."""
    return _scenario_means(
        "Table 4.2: medium instances", runs.filter(CLUSTERS <= MAX_MEDIUM_CLUSTERS)
    )


def table_4_3(runs: pl.DataFrame) -> Table:
    """Table 4.3: branch-and-cut on the large instances."""
    return _scenario_means(
        "Table 4.3: large instances", runs.filter(CLUSTERS > MAX_MEDIUM_CLUSTERS)
    )


def _scenario_means(caption: str, runs: pl.DataFrame) -> Table:
    runs = with_shared_marked(runs, ("paper", "best"), "scenario")
    paper, best = (pl.col("shared") & method(label) for label in ("paper", "best"))
    unsolved = pl.col("published.unsolved")
    replicates = pl.when("published").then(THESIS_REPLICATES)
    stopped = marked(unproven=(paper & ~pl.col("ended")).any())
    stopped_in_thesis = marked(unproven=unsolved > 0)
    return tabulate(
        caption,
        with_published(runs, "gmbv", scenario="scenario"),
        by=["scenario"],
        columns=[
            text("Scenario", "scenario"),
            *under(
                "Published",
                number("Opt", "published.optimum", 1, stopped_in_thesis),
                number("Nodes", "published.nodes", 0, stopped_in_thesis),
                fraction("Proven", replicates - unsolved, replicates),
                number("Time (s)", "published.seconds", 1, stopped_in_thesis),
            ),
            *under(
                "All our graphs",
                number("Count", pl.col("task").n_unique()),
                number(
                    "Opt", task_mean("best_objective"), 1, marked(unproven=~pl.all("task_proven"))
                ),
            ),
            number("Limit (s)", pl.max("limit")),
            *under(
                rebuild_heading(),
                number("Nodes", mean("nodes", paper), 0, stopped),
                *(number(CUTS[kind], mean(cuts(kind), paper), 0, stopped) for kind in CUTS),
                proven(paper),
                mean_seconds(among=paper),
            ),
            *under("`best`", proven(best), mean_seconds(among=best)),
        ],
        note="A scenario has k clusters, n nodes and density d. Published means are over five "
        "instances, with a limit of an hour. `paper` and `best` count only on the instances that "
        f"both ran on, and within the limit shown. {CAPPED_MEAN_NOTE}",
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
                rebuild_heading(),
                number("%RV", NODES_REMOVED.filter(paper), 1),
                number("Nodes", pl.col("nodes").filter(paper)),
                *(number(heading, cuts(kind).filter(paper)) for kind, heading in CUTS.items()),
                seconds(among=paper),
            ),
            *under("`best`", seconds(among=method("best"))),
        ],
        note="Italic: not proven. A method without a time did not run on that instance. %RV is "
        "unknown where the limit cut the preprocessing short.",
        origin=ORIGIN,
    )
