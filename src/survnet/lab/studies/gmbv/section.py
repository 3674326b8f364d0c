"""The section on the generalized minimum branch vertices problem: chapter 4 and appendix A."""

from survnet.lab.report.comparison.known_optima import against_known
from survnet.lab.report.laureana_thesis import PAPER, TITLE, designs
from survnet.lab.report.section import Exhibit, Section, StudyRuns
from survnet.lab.studies.gmbv import claims, difficulty, figures, tables
from survnet.lab.studies.gmbv.findings import findings, new_proofs
from survnet.lab.studies.gmbv.measures import (
    CLUSTERS,
    IS_THESIS_INSTANCE,
    MAX_SMALL_CLUSTERS,
    UNREDUCED,
)

OTHER_DRAWS = "Our instances are drawn anew, so there is no published value to compare with."
NO_CUT_COUNTS = "The published counts of cuts are left out."
EXHIBITS = (
    Exhibit(
        "Figures 1.1 to 4.7",
        "Drawings for definitions and proofs",
        remark="They hold no results. Chapters 1 to 3 have no experiments, and chapter 3's "
        "graphs are the instances of the 2ECMBV study.",
    ),
    Exhibit("Table 4.1", "Nodes removed and time saved by preprocessing", ("table4.1",)),
    Exhibit("Table 4.2", "Branch-and-cut on medium instances", ("table4.2",), NO_CUT_COUNTS),
    Exhibit("Table 4.3", "Branch-and-cut on large instances", ("table4.3",), NO_CUT_COUNTS),
    Exhibit("Figure 4.8", "The effect of preprocessing, by clusters", ("figure4.8",)),
    Exhibit(
        "Figure 4.9",
        "Instances solved over time",
        ("figure4.9",),
        "Ours has a curve for each method.",
    ),
    Exhibit("Table A.1", "Each instance with 12 or 16 clusters", ("tableA.1",), OTHER_DRAWS),
    Exhibit("Table A.2", "Each instance with 20 or 30 clusters", ("tableA.2",), OTHER_DRAWS),
    Exhibit("Table A.3", "Each instance with 40 or 50 clusters", ("tableA.3",), OTHER_DRAWS),
    Exhibit("Table A.4", "Each instance with 60 or 70 clusters", ("tableA.4",), OTHER_DRAWS),
    Exhibit("Table A.5", "Each instance with 80 clusters", ("tableA.5",), OTHER_DRAWS),
)
PAPER_METHODS = ("paper", UNREDUCED)


def build(study: StudyRuns) -> Section:
    clustered = study.family("clustered")
    main = clustered.filter(CLUSTERS > MAX_SMALL_CLUSTERS)
    if main.is_empty():
        main = clustered
    counterparts = clustered.filter(IS_THESIS_INSTANCE)
    plain, disputed = against_known("Plain MBV", study.family("mbv"), "mbv")
    return Section(
        paper=PAPER,
        problem="Generalized minimum branch vertices",
        title=TITLE,
        tables={
            "difficulty": difficulty.table(clustered),
            "table4.1": tables.table_4_1(main),
            "table4.2": tables.table_4_2(main),
            "table4.3": tables.table_4_3(main),
            **{f"table{name}": tables.appendix(clustered, name) for name in tables.APPENDIX},
            "mbv": plain,
        },
        figures={
            "figure4.8": figures.figure_4_8(main),
            "figure4.9": figures.figure_4_9(clustered),
            "designs": designs(study, clustered),
        },
        claims=claims.judge(clustered),
        main_runs=counterparts,
        proven_there="590 of 675, in 1 h",
        new_proofs=new_proofs(counterparts.filter(CLUSTERS > MAX_SMALL_CLUSTERS)),
        findings=findings(clustered, study.family("mbv")),
        exhibits=EXHIBITS,
        paper_methods=PAPER_METHODS,
        disputed=disputed,
        facts={"difficulty": difficulty.comparison(clustered)},
    )
