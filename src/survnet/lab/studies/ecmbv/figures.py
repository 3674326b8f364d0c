"""Figure 5.5 of Laureana (2019)."""

import polars as pl

from survnet.drawing.figures import Figure
from survnet.lab.report.exhibits.charts import Chart, chart_figure, solved_chart
from survnet.lab.report.frames.runs import distinct
from survnet.lab.studies.ecmbv.scenarios import ENGINE_CUTS, on_shared_graphs


def figure_5_5(runs: pl.DataFrame) -> Figure | None:
    caption = (
        "Figure 5.5: instances proven over time by our rebuild, with and without (5.8) "
        "(regenerated). The two curves of a chart are on the same graphs. Each chart has its own "
        "graphs, so curves of different charts do not compare."
    )
    return chart_figure(proof_charts(runs), caption)


def proof_charts(runs: pl.DataFrame) -> list[Chart]:
    """For each family and setting, the two variants on the graphs that both ran on."""
    charts = []
    for family in distinct(runs, "family"):
        for setting, labels in ENGINE_CUTS.items():
            paired = on_shared_graphs(runs.filter(family=family), *labels)
            if count := paired["task"].n_unique():
                title = f"{count} {family} graphs, engine's cuts {setting}"
                charts.append(solved_chart(title, paired))
    return charts
