"""The section on the 2-vertex-connected star problem."""

from survnet.lab.report.section import Exhibit, Section, StudyRuns
from survnet.lab.studies.star import claims, figures, findings, method_claims, tables
from survnet.lab.studies.star.measures import IS_STAR, WITH_GRASP, WITHOUT_GRASP, by_case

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
    repeats = by_case(study.repeats)
    runs = repeats.filter(repeat=0)
    on_table_1 = runs.filter(IS_STAR, "published")
    witnesses = figures.stars_beside_rings(study, repeats)
    return Section(
        paper="Kurdyk, Rossi and Toubaline 2026",
        problem="The 2-vertex-connected star problem",
        title="Exact approach for the 2-Vertex-Connected Star problem",
        tables={
            "table1": tables.table_1(runs),
            "conflicts": tables.ruled_out(runs),
            "other-methods": tables.other_methods(runs),
            "ring-star": tables.ring_stars(runs),
            "savings": tables.savings(runs),
            "grasp": tables.grasp(runs),
            "star-and-ring": tables.star_and_ring(runs),
            "hub-pair-cuts": tables.hub_pair_cuts(runs),
        },
        figures={
            "backbones": figures.backbones(study, runs),
            "alphas": figures.alphas(study, runs),
            **witnesses,
        },
        claims=claims.judge(repeats),
        checks=method_claims.checks(runs),
        main_runs=on_table_1,
        proven_there=findings.PROVEN_THERE,
        new_proofs=findings.new_proofs(on_table_1),
        findings=findings.findings(repeats),
        exhibits=EXHIBITS,
        paper_methods=PAPER_METHODS,
        disputed=findings.disputed(runs),
        facts=findings.facts(runs) | {"witness_figures": list(witnesses)},
    )
