"""The section on bounded rings."""

from survnet.lab.report.section import Exhibit, Section, StudyRuns
from survnet.lab.studies.rings import claims, figures, tables
from survnet.lab.studies.rings.measures import feasible, on_largest, with_measures
from survnet.lab.studies.rings.news import news

# The paper's Table 1 lists abbreviations, and its six figures illustrate proofs and examples.
EXHIBITS = (
    Exhibit("Table 2", "Branch-and-cut on Belgacom's networks", ("table2",), "On stand-ins."),
    Exhibit(
        "Table 3",
        "Inequalities of each class on 52 nodes",
        ("table3",),
        "On the largest stand-in that ran.",
    ),
    Exhibit(
        "Table 4",
        "Table 2 without subset and ring-cut inequalities",
        ("table4",),
        "On stand-ins.",
    ),
    Exhibit(
        "Table 5",
        "Branch-and-cut on random graphs",
        ("table5", "table5-effort"),
        "On regenerated graphs, in two parts.",
    ),
)
PAPER_METHODS = ("paper", "paper-basic")


def build(study: StudyRuns) -> Section:
    every_run = with_measures(study.runs)
    stand_ins = every_run.filter(family="stand-in")
    real = every_run.filter(every_run["family"].is_in(["stand-in", "network"]))
    runs = feasible(every_run)
    random = runs.filter(family="random")
    pictured = on_largest(feasible(real))
    return Section(
        paper="Fortz and Labbé 2002",
        tables={
            "table2": tables.table_2(stand_ins),
            "table3": tables.table_3(on_largest(feasible(stand_ins))),
            "table4": tables.table_4(stand_ins),
            "table5": tables.table_5(random),
            "table5-effort": tables.table_5_effort(random),
            "real-sites": tables.real_sites(real),
        },
        figures={
            "cost": figures.cost_against_k(runs),
            "designs": figures.designs(study, pictured if len(pictured) else random),
        },
        claims=claims.judge(every_run),
        main_runs=random,
        proven_there="77 of 155 random ones; 10 h, or 3 h from 40 nodes",
        news=news(runs),
        exhibits=EXHIBITS,
        paper_methods=PAPER_METHODS,
    )
