"""The section on the generalized minimum branch vertices problem: chapter 4 and appendix A."""

from survnet.lab.report.branch_vertices import PAPER, designs
from survnet.lab.report.known import against_known
from survnet.lab.report.section import Exhibit, Section, StudyRuns
from survnet.lab.studies.gmbv import claims, figures, tables
from survnet.lab.studies.gmbv.measures import CLUSTERS, MOST_SMALL, UNREDUCED
from survnet.lab.studies.gmbv.news import news

OTHER_DRAWS = "Our instances are other draws, so no published value stands beside them."
NO_CUT_COUNTS = "The published counts of nodes and cuts are left out."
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
    main = clustered.filter(CLUSTERS > MOST_SMALL)
    if main.is_empty():
        main = clustered
    plain, disputed = against_known("Plain MBV", study.family("mbv"), "mbv")
    return Section(
        paper=PAPER,
        tables={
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
        main_runs=main,
        proven_there="365 of 450; 1 h",
        news=news(clustered, study.family("mbv")),
        exhibits=EXHIBITS,
        paper_methods=PAPER_METHODS,
        disputed=disputed,
    )
