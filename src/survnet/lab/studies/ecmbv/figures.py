"""Figure 5.5 of Laureana (2019)."""

import polars as pl

from survnet.drawing.figures import Figure
from survnet.lab.report.charts import Chart, chart_figure, solved_chart
from survnet.lab.report.runs import distinct, pair
from survnet.lab.studies.ecmbv.scenarios import WITH_ENGINE_CUTS, WITHOUT_ENGINE_CUTS


def figure_5_5(runs: pl.DataFrame) -> Figure | None:
    caption = "Figure 5.5: instances proven over time, with and without (5.8) (regenerated)."
    return chart_figure(proof_charts(runs), caption)


def proof_charts(runs: pl.DataFrame) -> list[Chart]:
    """For each family and setting, the two variants on the graphs that both ran on."""
    charts = []
    for family in distinct(runs, "family"):
        for engine_cuts, labels in {"on": WITH_ENGINE_CUTS, "off": WITHOUT_ENGINE_CUTS}.items():
            tasks = pair(runs.filter(family=family), *labels)["task"].to_list()
            if tasks:
                paired = runs.filter(pl.col("task").is_in(tasks), pl.col("label").is_in(labels))
                charts.append(solved_chart(f"{family}, engine's cuts {engine_cuts}", paired))
    return charts
