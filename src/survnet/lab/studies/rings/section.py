"""The section on bounded rings."""

from survnet.lab.report.section import Exhibit, Section, StudyRuns
from survnet.lab.studies.rings import claims, figures, findings, tables
from survnet.lab.studies.rings.measures import feasible, in_papers_range, on_largest, with_measures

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
    repeats = with_measures(study.repeats)
    every_run = repeats.filter(repeat=0)
    stand_ins = every_run.filter(family="stand-in")
    real = every_run.filter(every_run["family"].is_in(["stand-in", "network"]))
    runs = feasible(every_run)
    random = runs.filter(family="random")
    main_runs = in_papers_range(runs)
    pictured = on_largest(feasible(real))
    return Section(
        paper="Fortz and Labbé 2002",
        problem="Two-connected networks with bounded rings",
        title="Polyhedral results for two-connected networks with bounded rings",
        tables={
            "table2": tables.table_2(stand_ins),
            "table3": tables.table_3(on_largest(feasible(stand_ins))),
            "table4": tables.table_4(stand_ins),
            "table5": tables.table_5(random),
            "table5-effort": tables.table_5_effort(random),
            "table5-best": tables.table_5_best(random),
            "real-sites": tables.real_sites(real),
        },
        figures={
            "cost": figures.cost_against_k(runs),
            "designs": figures.designs(study, pictured if len(pictured) else random),
            "price": figures.price_of_short_rings(study, findings.highest_price(runs)),
        },
        claims=claims.judge(repeats),
        main_runs=main_runs,
        proven_there=findings.proven_there(),
        new_proofs=findings.new_proofs(main_runs),
        findings=findings.findings(runs),
        exhibits=EXHIBITS,
        paper_methods=PAPER_METHODS,
    )
