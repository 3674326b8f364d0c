"""The section on vertex-biconnectivity augmentation."""

import polars as pl

from survnet.lab.report.section import Exhibit, Section, StudyRuns
from survnet.lab.studies.augment import claims, figures, tables
from survnet.lab.studies.augment.measures import with_measures
from survnet.lab.studies.augment.news import news

EXHIBITS = (
    Exhibit(
        "Table 1",
        "The memetic algorithm and branch-and-cut on random graphs",
        ("table1",),
        "Without the counts of LPs and of tree levels, which our runs do not record.",
    ),
    Exhibit("Figure 2", "Time by density, without pricing and with it", ("figure2", "pricing")),
    Exhibit(
        "Figure 3",
        "The gap over time, by the primal heuristic's threshold",
        ("figure3",),
        "One chart holds all thresholds.",
    ),
    Exhibit(
        "Table 2",
        "BC, BCP and the strong start on graphs of 226 to 442 nodes",
        ("table2", "table2-trees"),
        "Without the counts of LPs.",
    ),
    Exhibit(
        "Table 3",
        "Gaps on graphs of 561 to 2,103 nodes",
        ("table3-no-engine-cuts", "table3", "table3-times"),
        "Both without the engine's cuts, as in the paper, and with them.",
    ),
)
PAPER_METHODS = (
    *("paper", "paper-bc", "paper-no-heuristic", "paper-strong"),
    *("paper-p0", "paper-p0.2", "paper-p0.8", "paper-no-engine-cuts", "paper-bc-no-engine-cuts"),
    *("paper-no-heuristic-no-engine-cuts", "paper-strong-no-engine-cuts"),
)


def build(study: StudyRuns) -> Section:
    runs = with_measures(study.runs)
    random = runs.filter(family="random")
    derived = runs.filter(pl.col("family").is_in(["tsplib", "points"]))
    first_trees = derived.filter(replicate=0)  # the other replicates only break ties otherwise
    origin = "regenerated" if "tsplib" in derived["family"] else "stand-ins"
    return Section(
        paper="Ljubić 2010",
        tables={
            "table1": tables.table_1(random),
            "table2": tables.table_2(first_trees, origin),
            "table2-trees": tables.table_2_trees(first_trees, origin),
            "table3-no-engine-cuts": tables.table_3(first_trees, engine_cuts=False),
            "table3": tables.table_3(first_trees, engine_cuts=True),
            "table3-times": tables.table_3_times(first_trees),
            "pricing": tables.pricing(first_trees, origin),
            "tie-breaks": tables.tie_breaks(derived),
            "networkx": tables.beside_networkx(runs),
            "lp-bounds": tables.lp_bounds(random),
        },
        figures={
            "figure2": figures.figure_2(first_trees, origin),
            "figure3": figures.figure_3(first_trees, study.plan.grid["traced"], origin),
            "design": figures.design(study, first_trees),
        },
        claims=claims.judge(random, first_trees),
        main_runs=pl.concat([random, first_trees.filter(family="tsplib")]),
        proven_there="855 of 871; no time limit",
        news=news(derived),
        exhibits=EXHIBITS,
        paper_methods=PAPER_METHODS,
    )
