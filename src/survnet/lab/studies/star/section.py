"""The section on the 2-vertex-connected star problem."""

from survnet.lab.report.section import Exhibit, Section, StudyRuns
from survnet.lab.studies.star import claims, figures, findings, tables
from survnet.lab.studies.star.measures import WITH_GRASP, WITHOUT_GRASP, by_case

# The paper's two figures illustrate its heuristics, and show no results.
EXHIBITS = [
    Exhibit(
        "Table 1",
        "The branch-and-cut on 12 TSPLIB graphs at four values of α",
        ("table1",),
        "The same instances, on one thread instead of seven.",
    )
]
PAPER_METHODS = (WITH_GRASP, WITHOUT_GRASP)


def build(study: StudyRuns) -> Section:
    runs = by_case(study.runs)
    return Section(
        paper="Kurdyk, Rossi and Toubaline 2026",
        tables={
            "table1": tables.table_1(runs),
            "conflicts": tables.ruled_out(runs),
            "other-methods": tables.other_methods(runs),
            "ring-star": tables.ring_stars(runs),
            "savings": tables.savings(runs),
            "grasp": tables.grasp(runs),
            "hub-pair-cuts": tables.hub_pair_cuts(runs),
        },
        figures={
            "backbones": figures.backbones(study, runs),
            "alphas": figures.alphas(study, runs),
        },
        claims=claims.judge(runs),
        main_runs=study.runs.filter(problem="star", family="tsplib"),
        proven_there="20 of 48; 1 h on 7 threads",
        news=findings.news(runs),
        exhibits=EXHIBITS,
        paper_methods=PAPER_METHODS,
        disputed=findings.disputed(runs),
        facts=findings.facts(runs),
    )
