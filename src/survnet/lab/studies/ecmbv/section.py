"""The section on the 2-edge-connected minimum branch vertices problem: chapter 5."""

from survnet.lab.report.laureana_thesis import PAPER, TITLE, designs
from survnet.lab.report.section import Exhibit, Section, StudyRuns
from survnet.lab.studies.ecmbv import claims, figures, findings, optima, scenarios, tables

FAMILIES = ("disjoint", "overlapping")
EXHIBITS = [
    *(
        Exhibit(
            f"Table {name}",
            f"Optima, nodes, cuts and times for cliques of {cliques}",
            tuple(f"table{name}-{part}" for part in ("disjoint", "cuts", "overlapping")),
            "Regenerated graphs of the same sizes. The overlapping family is our addition.",
        )
        for name, cliques in zip(
            tables.CLIQUES, ("15 and 20", "25 and 30", "35 and 40", "45 and 50"), strict=True
        )
    ),
    Exhibit(
        "Figure 5.5",
        "Instances proven over time, with and without (5.8)",
        ("figure5.5", "dense-sets"),
        "Regenerated graphs. The runs with the engine's cuts off are our addition.",
    ),
]
PAPER_METHODS = (*scenarios.WITH_ENGINE_CUTS, *scenarios.WITHOUT_ENGINE_CUTS)


def build(study: StudyRuns) -> Section:
    generated, real = study.family(*FAMILIES), study.family("network")
    results = {"optima": tables.optima_by_size(generated)}
    for name in tables.CLIQUES:
        results[f"table{name}-disjoint"] = tables.results(generated, name, "disjoint")
        results[f"table{name}-cuts"] = tables.nodes_and_cuts(generated, name)
    results["dense-sets"] = tables.dense_sets(generated)
    for name in tables.CLIQUES:
        results[f"table{name}-overlapping"] = tables.results(generated, name, "overlapping")
    impossible = optima.impossible_rows()
    main = scenarios.counterparts(generated)
    return Section(
        paper=f"{PAPER}, chapter 5",
        problem="2-edge-connected minimum branch vertices",
        title=TITLE,
        tables=results | {"networks": tables.networks(real)},
        figures={"figure5.5": figures.figure_5_5(generated), "designs": designs(study, real)},
        claims=claims.judge(study.repeats),
        checks=claims.checks(generated),
        main_runs=main,
        proven_there="469 of 560, in 1 h",
        new_proofs=findings.new_proofs(main),
        findings=findings.findings(generated, real),
        exhibits=EXHIBITS,
        paper_methods=PAPER_METHODS,
        facts={"proven_rows": len(impossible), "impossible_rows": impossible.sum()},
    )
