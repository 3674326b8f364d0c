"""The section on the 2-edge-connected minimum branch vertices problem: chapter 5."""

from survnet.lab.report.branch_vertices import PAPER, designs
from survnet.lab.report.section import Section, StudyRuns
from survnet.lab.studies.ecmbv import claims, figures, tables

FAMILIES = ("disjoint", "overlapping")


def build(study: StudyRuns) -> Section:
    generated, real = study.family(*FAMILIES), study.family("network")
    results = {
        f"table{name}-{family}": tables.tables_5_1_to_5_4(generated, name, family)
        for family in FAMILIES
        for name in tables.CLIQUES
    }
    return Section(
        paper=f"{PAPER}, chapter 5",
        tables=results | {"networks": tables.networks(real)},
        figures={"figure5.5": figures.figure_5_5(generated), "designs": designs(study, real)},
        claims=claims.judge(generated),
        main_runs=generated,
        proven_there="469 of 560; 1 h",
    )
