"""Tables 5.1 to 5.4 of Laureana (2019), and the same problem on real networks."""

import math

import polars as pl

from survnet.lab.report.branch_vertices import result_columns
from survnet.lab.report.columns import MEANS, number, outcome, seconds, tabulate, text, under
from survnet.lab.report.measures import (
    method,
)
from survnet.lab.report.published import with_published
from survnet.lab.report.runs import field
from survnet.lab.report.tables import Table

CUTS = {"cut": "(5.2)", "star": "(5.7)", "dense_set": "(5.8)"}
# The least and the largest clique of each table.
CLIQUES = {"5.1": (0, 20), "5.2": (21, 30), "5.3": (31, 40), "5.4": (41, math.inf)}


def tables_5_1_to_5_4(runs: pl.DataFrame, name: str, family: str) -> Table:
    """One of Tables 5.1 to 5.4, for one family: the means of each scenario."""
    clique, added = field("arguments.clique"), field("arguments.added")
    divisor = pl.col("scenario").str.extract(r"by(\d+)$").cast(pl.Int64)
    runs = runs.filter(clique.is_between(*CLIQUES[name]), family=family)
    return tabulate(
        f"Table {name}: {family} triples",
        with_published(runs, "2ecmbv", clique=clique, added=added, divisor=divisor),
        by=["scenario"],
        columns=[
            number("Clique", clique),
            number("Added", added),
            number("Triples", field("arguments.triples")),
            *result_columns(CUTS),
        ],
        note=f"The thesis does not say whether its triples overlap. {MEANS}",
        origin="regenerated",
    )


def networks(runs: pl.DataFrame) -> Table:
    """Not in the thesis: operators' networks, and how much its preprocessing fixes in them."""
    paper = method("paper")
    times = [seconds(label, method(label)) for label in ("best", "paper", "paper-basic")]
    return tabulate(
        "Real networks",
        runs,
        by=["instance"],
        columns=[
            text("Network", "instance"),
            number("Nodes", field("sizes_before.nodes")),
            number("Links", field("sizes_before.links")),
            *under(
                "Fixed by paper",
                number("Links", field("sizes_after.essential").filter(paper)),
                number("Switches", field("sizes_after.must_branch").filter(paper)),
            ),
            outcome("Opt"),
            *under("Time (s)", *times),
        ],
        note="Each network is cut down to its largest part without a bridge.",
    )
