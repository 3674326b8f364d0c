"""The section on vertex-biconnectivity augmentation."""

import polars as pl

from survnet.lab.report.section import Section, StudyRuns
from survnet.lab.studies.augment import claims, figures, tables
from survnet.lab.studies.augment.measures import with_gaps


def build(study: StudyRuns) -> Section:
    runs = with_gaps(study.runs)
    random = runs.filter(family="random")
    derived = runs.filter(pl.col("family").is_in(["tsplib", "points"]))
    first_trees = derived.filter(replicate=0)  # the other replicates only break ties otherwise
    origin = "regenerated" if "tsplib" in derived["family"] else "stand-ins"
    return Section(
        paper="Ljubić 2010",
        tables={
            "table1": tables.table_1(random),
            "table2": tables.table_2(first_trees, origin),
            "table3": tables.table_3(first_trees),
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
    )
