"""The section on survivable Steiner networks."""

import polars as pl

from survnet.lab.report.known import against_known
from survnet.lab.report.section import Exhibit, Section, StudyRuns
from survnet.lab.studies.snd import claims, figures, news, tables
from survnet.lab.studies.snd.grid import ABLATIONS

FAMILIES = ("grid", "grid-plus", "streets", "pcstp-plus")
EXHIBITS = (
    Exhibit("Table 1", "Mean times of DCUT and DFLOW", ("table1",)),
    Exhibit("Table 2", "Times of DCUT on the larger groups", ("table2",)),
    Exhibit(
        "Table 3",
        "LP gaps and branching of DCUT",
        ("table3",),
        "Ours has no column for the unsolved half of K400.",
    ),
    Exhibit("Figure 4", "Times of DCUT on TSPLIB+", ("figure4",)),
    Exhibit("Figure 5", "Times of the ILPs and their LPs on PCSTLib+", ("figure5", "relaxations")),
    Exhibit(
        "Figure 6",
        "Directed against undirected models for 2RPCSN",
        ("figure6", "models"),
        "We run UCUT and UFLOW ourselves; the paper quotes their times.",
    ),
    Exhibit("Corollary 4", "The hierarchy of LP bounds", ("hierarchy", "witnesses")),
)
PAPER_METHODS = ("paper", "dcut", "dflow", *ABLATIONS)


def build(study: StudyRuns) -> Section:
    main, witnesses = study.family(*FAMILIES), study.family("hierarchy")
    with_tsplib = study.family(*FAMILIES, "tsplib-plus")
    grids = study.family("grid")
    stand_ins = grids.filter(replicate=0)
    first_instance = main.filter(pl.col("instance") == pl.first("instance"))
    steiner, disputed = against_known("SteinLib", study.family("steinlib"), "steinlib")
    title = "SteinLib D and E, and PACE 2018"
    trees, disputed_trees = against_known(title, study.family("steiner-trees"), "steiner-trees")
    return Section(
        paper="Chimani, Kandyba, Ljubić and Mutzel 2010",
        tables={
            "table1": tables.table_1(main),
            "table2": tables.table_2(main),
            "table3": tables.table_3(main),
            "relaxations": tables.relaxations(main),
            "models": tables.models(grids),
            "ablations": tables.ablations(grids),
            "hierarchy": tables.hierarchy(witnesses),
            "steinlib": steiner,
            "steiner-trees": trees,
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
        claims=claims.judge(with_tsplib, witnesses),
        main_runs=with_tsplib,
        proven_there="all but some of ClgM, Grid 4900, K400 and TSPLIB+; 2 h",
        news=news.findings(with_tsplib),
        exhibits=EXHIBITS,
        paper_methods=PAPER_METHODS,
        disputed=disputed + disputed_trees,
    )
