"""Figures 4.8 and 4.9 of Laureana (2019)."""

import polars as pl

from survnet.drawing.figures import Figure
from survnet.lab.report.exhibits.charts import Chart, as_series, chart_figure, solved_chart
from survnet.lab.report.frames.subsets import on_shared_tasks
from survnet.lab.studies.gmbv.measures import (
    CLUSTERS,
    NODES_REMOVED,
    TIME_SAVED,
    UNREDUCED,
    preprocessing_pairs,
)

FIGURE_4_9_METHODS = ("best", "paper", UNREDUCED, "cp-sat")


def figure_4_8(runs: pl.DataFrame) -> Figure | None:
    caption = (
        "Figure 4.8: the mean share of nodes that the thesis's preprocessing removes, and the "
        "share of the total time that it saves (regenerated). Both are over the instances that "
        "ran with and without it, and on which it ended. A stopped run counts at its limit."
    )
    return chart_figure([preprocessing_chart(runs)], caption)


def preprocessing_chart(runs: pl.DataFrame) -> Chart:
    pairs = preprocessing_pairs(runs).filter(NODES_REMOVED.is_not_null())
    sizes = pairs.group_by(clusters=CLUSTERS, maintain_order=True)
    means = sizes.agg(NODES_REMOVED.mean().alias("Nodes removed"), TIME_SAVED.alias("Time saved"))
    points = as_series(means, "clusters", "Nodes removed", "Time saved")
    return Chart(f"Our rebuild, on {len(pairs)} instances", "Clusters", "%", points)


def figure_4_9(runs: pl.DataFrame) -> Figure | None:
    caption = (
        "Figure 4.9: instances proven over time (regenerated), of those that all of these methods "
        "ran on, up to the shortest of their limits. `paper` is our rebuild of the thesis's code."
    )
    return chart_figure(proof_charts(runs), caption)


def proof_charts(runs: pl.DataFrame) -> list[Chart]:
    """Draw a single chart, since a second on other instances would invite a false comparison."""
    shared = on_shared_tasks(runs, FIGURE_4_9_METHODS)
    if shared.is_empty():
        return []
    named = shared.with_columns(pl.col("label").replace("paper", "paper (our rebuild)"))
    return [solved_chart(f"The same {shared['task'].n_unique()} instances", named)]
