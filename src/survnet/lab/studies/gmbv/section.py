"""The section on the generalized minimum branch vertices problem: chapter 4 and appendix A."""

from survnet.lab.report.branch_vertices import PAPER, designs
from survnet.lab.report.known import against_known
from survnet.lab.report.section import Section, StudyRuns
from survnet.lab.studies.gmbv import claims, figures, tables
from survnet.lab.studies.gmbv.measures import CLUSTERS

MOST_SMALL = 20  # clusters; the thesis has smaller instances only in its appendix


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
            "figure4.9": figures.figure_4_9(main),
            "designs": designs(study, clustered),
        },
        claims=claims.judge(main),
        main_runs=main,
        proven_there="365 of 450; 1 h",
        disputed=disputed,
    )
