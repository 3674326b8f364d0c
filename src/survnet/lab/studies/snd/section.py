"""The section on survivable Steiner networks."""

import polars as pl

from survnet.lab.report.comparison.known_optima import against_known
from survnet.lab.report.section import Exhibit, Section, StudyRuns
from survnet.lab.studies.snd import bound_claims, claims, figures, findings, tables
from survnet.lab.studies.snd.caveats import nested_cuts_fault
from survnet.lab.studies.snd.grid import ABLATIONS
from survnet.lab.studies.snd.measures import PAPER_PROBLEMS, in_table

FAMILIES = ("grid", "grid-plus", "streets", "pcstp-plus")
EXHIBITS = (
    Exhibit("Table 1", "Mean times of DCUT and DFLOW", ("table1",)),
    Exhibit("Table 2", "Times of DCUT on the larger groups", ("table2", "best")),
    Exhibit(
        "Table 3",
        "LP gaps and branching of DCUT",
        ("table3", "branching"),
        "Ours is in two parts, and has no column for the unsolved half of K400.",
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
    counterparts = main.filter(in_table(1) | in_table(2), pl.col("problem").is_in(PAPER_PROBLEMS))
    return Section(
        paper="Chimani, Kandyba, Ljubić and Mutzel 2010",
        problem="{0,1,2}-survivable Steiner network design",
        title="Orientation-based models for {0,1,2}-survivable network design",
        tables={
            "table1": tables.table_1(main),
            "table2": tables.table_2(main),
            "table3": tables.table_3(main),
            "branching": tables.branching(main),
            "relaxations": tables.relaxations(main),
            "models": tables.models(grids),
            "ablations": tables.ablations(grids),
            "best": tables.best_alone(with_tsplib),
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
        claims=claims.judge(with_tsplib),
        checks=[bound_claims.hierarchy(witnesses)],
        main_runs=counterparts,
        proven_there=findings.proven_there(),
        new_proofs=findings.new_proofs(counterparts),
        findings=findings.findings(with_tsplib, counterparts),
        exhibits=EXHIBITS,
        timing_caveat=nested_cuts_fault(study.runs),
        paper_methods=PAPER_METHODS,
        disputed=disputed + disputed_trees,
    )
