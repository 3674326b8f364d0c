"""Figure 5.5 of Laureana (2019)."""

import polars as pl

from survnet.drawing.figures import Figure
from survnet.lab.report.charts import chart_figure, solved_chart
from survnet.lab.report.runs import distinct


def figure_5_5(runs: pl.DataFrame) -> Figure | None:
    charts = [solved_chart(name, runs.filter(family=name)) for name in distinct(runs, "family")]
    caption = "Figure 5.5: instances proven over time, with and without (5.8) (regenerated)."
    return chart_figure(charts, caption)
