"""The section on survivable Steiner networks."""

import polars as pl

from survnet.lab.report.known import against_known
from survnet.lab.report.section import Section, StudyRuns
from survnet.lab.studies.snd import claims, figures, tables

FAMILIES = ("grid", "grid-plus", "streets", "pcstp-plus")


def build(study: StudyRuns) -> Section:
    main, witnesses = study.family(*FAMILIES), study.family("hierarchy")
    grids = study.family("grid")
    stand_ins = grids.filter(replicate=0)
    first_instance = main.filter(pl.col("instance") == pl.first("instance"))
    steiner, disputed = against_known("SteinLib", study.family("steinlib"), "steinlib")
    return Section(
        paper="Chimani, Kandyba, Ljubić and Mutzel 2010",
        tables={
            "table1": tables.table_1(main),
            "table2": tables.table_2(main),
            "table3": tables.table_3(main),
            "hierarchy": tables.hierarchy(witnesses),
            "steinlib": steiner,
            "spanning": tables.spanning(study.family("spanning")),
        },
        figures={
            "figure4": figures.figure_4(study.family("tsplib-plus"), stand_ins),
            "figure5": figures.figure_5(study.family("pcstp-plus"), stand_ins),
            "figure6": figures.figure_6(grids),
            "witnesses": figures.designs(
                study, witnesses, "The graphs of the LP hierarchy, with their optima."
            ),
            "designs": figures.designs(study, first_instance, "Optima."),
        },
        claims=claims.judge(main),
        main_runs=study.family(*FAMILIES, "tsplib-plus"),
        proven_there="all but some of ClgM, Grid 4900, K400 and TSPLIB+; 2 h",
        disputed=disputed,
    )
