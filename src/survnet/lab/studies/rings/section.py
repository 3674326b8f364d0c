"""The section on bounded rings."""

import polars as pl

from survnet.lab.report.section import Section, StudyRuns
from survnet.lab.studies.rings import claims, figures, tables
from survnet.lab.studies.rings.measures import on_largest, with_gaps


def build(study: StudyRuns) -> Section:
    runs = with_gaps(study.runs.filter(pl.col("status") != "infeasible"))
    real, random = runs.filter(family="network"), runs.filter(family="random")
    largest = on_largest(real)
    return Section(
        paper="Fortz and Labbé 2002",
        tables={
            "table2": tables.table_2(real),
            "table3": tables.table_3(largest),
            "table4": tables.table_4(real),
            "table5": tables.table_5(random),
        },
        figures={
            "cost": figures.cost_against_k(runs),
            "designs": figures.designs(study, largest if len(largest) else random),
        },
        claims=claims.judge(runs),
        main_runs=random,
        proven_there="77 of 155 random ones; 10 h, or 3 h from 40 nodes",
    )
