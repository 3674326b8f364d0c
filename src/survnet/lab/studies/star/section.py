"""The section on the 2-vertex-connected star problem."""

import polars as pl

from survnet.lab.report.runs import distinct
from survnet.lab.report.section import Section, StudyRuns
from survnet.lab.studies.star import claims, figures, tables
from survnet.lab.studies.star.measures import by_case, conflicts


def build(study: StudyRuns) -> Section:
    runs = by_case(study.runs)
    stars = study.runs.filter(problem="star")
    disputed = conflicts(runs).select(pl.format("{} ({})", "case", "column")).to_series()
    return Section(
        paper="Kurdyk, Rossi and Toubaline 2026",
        tables={
            "table1": tables.table_1(runs, distinct(stars, "label")),
            "conflicts": tables.ruled_out(runs),
            "ring-star": tables.ring_stars(runs),
            "savings": tables.savings(runs),
            "grasp": tables.grasp(runs),
        },
        figures={
            "backbones": figures.backbones(study, runs),
            "alphas": figures.alphas(study, runs),
        },
        claims=claims.judge(stars),
        main_runs=stars.filter(family="tsplib"),
        proven_there="20 of 48; 1 h on 7 threads",
        disputed=disputed.unique(maintain_order=True).to_list(),
        facts=claims.facts(runs),
    )
