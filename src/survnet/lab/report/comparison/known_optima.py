"""Our results beside other people's optima."""

import polars as pl

from survnet.lab.report.exhibits.columns import (
    known_outcome,
    marked,
    number,
    seconds,
    tabulate,
    text,
    under,
)
from survnet.lab.report.exhibits.tables import Table
from survnet.lab.report.frames.published import with_published
from survnet.lab.report.frames.runs import distinct
from survnet.lab.report.statistics.measures import exceeds, method


def against_known(title: str, runs: pl.DataFrame, optima: str) -> tuple[Table, list[str]]:
    """Tabulate our results, and list the instances whose published optimum they rule out.

    `optima` names a published table with the columns `instance` and `optimum`.
    """
    runs = with_published(runs, optima, instance="instance")
    theirs = "published.optimum"
    ruled_out = exceeds(theirs, "best_objective") | exceeds("best_bound", theirs)
    published = number("Published", theirs, mark=marked(conflict=ruled_out))
    times = [
        seconds(f"{'Our rebuild, ' * label.startswith('paper')}`{label}`", method(label))
        for label in distinct(runs, "label")
    ]
    table = tabulate(
        f"{title}: published optima",
        runs,
        by=["instance"],
        columns=[
            text("Instance", "instance"),
            *under("Optimum", published, known_outcome("Ours")),
            *under("Time (s)", *times),
        ],
        note="Italic: not proven. †: ruled out by our runs.",
        origin="same instances",
    )
    return table, distinct(runs.filter(ruled_out), "instance")
