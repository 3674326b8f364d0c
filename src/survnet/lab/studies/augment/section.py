"""The section on vertex-biconnectivity augmentation."""

import polars as pl

from survnet.lab.report.section import Exhibit, Section, StudyRuns
from survnet.lab.studies.augment import claims, figures, tables
from survnet.lab.studies.augment.findings import findings, new_proofs
from survnet.lab.studies.augment.measures import in_table_2, in_table_3, with_measures

EXHIBITS = (
    Exhibit(
        "Table 1",
        "The memetic algorithm and branch-and-cut on random graphs",
        ("table1",),
        "Without the counts of LPs and of tree levels, which our runs do not record.",
    ),
    Exhibit("Figure 2", "Time by density, without pricing and with it", ("figure2", "pricing")),
    Exhibit(
        "Figure 3",
        "The gap over time, by the primal heuristic's threshold",
        ("figure3",),
        "One chart holds all thresholds.",
    ),
    Exhibit(
        "Table 2",
        "BC, BCP and the strong start on graphs of 226 to 442 nodes",
        ("table2", "table2-trees"),
        "Without the counts of LPs.",
    ),
    Exhibit(
        "Table 3",
        "Gaps on graphs of 561 to 2,103 nodes",
        ("table3-no-engine-cuts", "table3", "table3-times"),
        "Both without the engine's cuts, as in the paper, and with them.",
    ),
)
PAPER_METHODS = (
    *("paper", "paper-bc", "paper-no-heuristic", "paper-strong"),
    *("paper-p0", "paper-p0.2", "paper-p0.8", "paper-no-engine-cuts", "paper-bc-no-engine-cuts"),
    *("paper-no-heuristic-no-engine-cuts", "paper-strong-no-engine-cuts"),
)
IS_DERIVED = pl.col("family").is_in(["tsplib", "points"])
GROUP_SIZE = 30  # the graphs in each group of Table 1


def build(study: StudyRuns) -> Section:
    repeats = with_measures(study.repeats)
    runs = repeats.filter(repeat=0)
    random = runs.filter(family="random")
    derived = runs.filter(IS_DERIVED)
    first_trees = derived.filter(replicate=0)  # the other replicates only break ties otherwise
    origin = "regenerated" if "tsplib" in derived["family"] else "stand-ins"
    return Section(
        paper="Ljubić 2010",
        problem="Vertex-biconnectivity augmentation",
        title="A branch-and-cut-and-price algorithm for vertex-biconnectivity augmentation",
        tables={
            "table1": tables.table_1(random),
            "table2": tables.table_2(first_trees, origin),
            "table2-trees": tables.table_2_trees(first_trees, origin),
            "table3-no-engine-cuts": tables.table_3(first_trees, engine_cuts=False),
            "table3": tables.table_3(first_trees, engine_cuts=True),
            "table3-times": tables.table_3_times(first_trees),
            "pricing": tables.pricing(first_trees, origin),
            "tie-breaks": tables.tie_breaks(derived),
            "networkx": tables.beside_networkx(runs),
            "lp-bounds": tables.lp_bounds(random),
        },
        figures={
            "figure2": figures.figure_2(first_trees, origin),
            "figure3": figures.figure_3(first_trees, study.plan.grid["traced"], origin),
            "design": figures.design(study, first_trees),
        },
        claims=claims.judge(random, repeats.filter(IS_DERIVED)),
        checks=claims.checks(first_trees),
        main_runs=_counterparts(random, first_trees),
        proven_there="855 of 871, with no time limit",
        new_proofs=new_proofs(first_trees),
        findings=findings(derived),
        exhibits=EXHIBITS,
        paper_methods=PAPER_METHODS,
    )


def _counterparts(random: pl.DataFrame, first_trees: pl.DataFrame) -> pl.DataFrame:
    """The runs on the graphs of Tables 1 to 3."""
    parts = (
        random.filter(pl.col("replicate") < GROUP_SIZE),
        in_table_2(first_trees),
        in_table_3(first_trees),
    )
    return pl.concat(part.select(random.columns) for part in parts)
