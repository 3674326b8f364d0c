"""Tables 1 to 3 of Chimani, Kandyba, Ljubić and Mutzel (2010), and their Corollary 4."""

import polars as pl

from survnet.lab.report.exhibits.columns import (
    CAPPED_MEAN_NOTE,
    Computed,
    fraction,
    marked,
    mean_seconds,
    number,
    outcome,
    rebuild_heading,
    seconds,
    tabulate,
    text,
    under,
)
from survnet.lab.report.exhibits.tables import Cell, Column, Table
from survnet.lab.report.frames.evidence import with_proof_of_optimum
from survnet.lab.report.frames.published import with_published
from survnet.lab.report.statistics.measures import mean, method
from survnet.lab.report.wording import range_text
from survnet.lab.studies.snd.grid import ABLATIONS, HIERARCHY
from survnet.lab.studies.snd.measures import (
    BRANCHED,
    IS_INFEASIBLE,
    LP_BOUND,
    LP_GAP,
    MODELS,
    feasible,
    in_table,
    on_equal_terms,
)

ORIGIN = "regenerated; Clg are stand-ins"
MODEL_NAMES = ("UCut", "UFlow", "UCut+", "MFlow", "DFlow", "DCut", "DCut+")  # as in HIERARCHY
STRICTLY_ABOVE = 1e-4  # well beyond the error of an LP's value
EQUAL_TERMS = (
    "A row has only the instances that all of its methods ran on, at the shortest of their limits."
)
INFEASIBLE_NOTE = "Infeasible instances count in their own column and in no other."
NO_COUNT = "The paper does not say how many instances of K100, P100 and P400 are feasible."
TIMES_NOTE = (
    f"{EQUAL_TERMS} {CAPPED_MEAN_NOTE} {INFEASIBLE_NOTE} Published times are of the instances "
    f"that were solved within 2 h. {NO_COUNT}"
)

ROW = ("scenario", "problem")
HEADS = (text("Group", "scenario"), text("Problem", "problem"))
INFEASIBLE = number("Infeasible", pl.col("task").filter("infeasible").n_unique())
PUBLISHED_PROOFS = fraction("Proven", "published.solved", "published.instances")
LIMIT = Computed(
    Column("Limit (s)"),
    [pl.min("time_limit"), pl.max("time_limit")],
    lambda *limits: Cell(range_text(limits)),
)


def table_1(runs: pl.DataFrame) -> Table:
    """Table 1: mean times of the cut and the flow model, on the groups that Table 2 lacks."""
    labels = ("paper", "dflow", "best")
    columns = under(
        "Published",
        number("Instances", "published.instances"),
        number("DCut (s)", "published.dcut_seconds", 2),
        number("DFlow (s)", "published.dflow_seconds", 2),
    )
    columns += under("Our runs", INFEASIBLE, LIMIT)
    for label in labels:
        columns += under(_heading(label), *_proofs_and_time(label))
    note = f"{TIMES_NOTE} The paper's DFLOW solves 67% of G1600 for 2NCON."
    runs = _with_published_times(on_equal_terms(runs.filter(~in_table(2)), labels, *ROW))
    caption = "Table 1: DCUT against DFLOW"
    return tabulate(caption, runs, [*HEADS, *columns], ROW, note, ORIGIN)


def table_2(runs: pl.DataFrame) -> Table:
    """Table 2: mean and median times of the cut model on the larger groups."""
    labels = ("paper", "best")
    columns = under(
        "Published",
        PUBLISHED_PROOFS,
        number("Mean (s)", "published.dcut_seconds", 0),
        number("Median (s)", "published.dcut_median_seconds", 0),
    )
    columns += under("Our runs", INFEASIBLE, LIMIT)
    for label in labels:
        columns += under(_heading(label), *_proofs_and_time(label), _median_seconds(label))
    runs = _with_published_times(on_equal_terms(runs.filter(in_table(2)), labels, *ROW))
    caption = "Table 2: the larger instances"
    return tabulate(caption, runs, [*HEADS, *columns], ROW, TIMES_NOTE, ORIGIN)


def best_alone(runs: pl.DataFrame) -> Table:
    """All runs of `best`, of which Tables 1 and 2 have only those that the other methods share."""
    columns = [*HEADS, INFEASIBLE, LIMIT, *_proofs_and_time("best"), _median_seconds("best")]
    runs = _mark_infeasible(runs.filter(label="best"))
    caption = "`best` on all of its instances, with its own time limit"
    return tabulate(caption, runs, columns, ROW, f"{CAPPED_MEAN_NOTE} {INFEASIBLE_NOTE}", ORIGIN)


def _heading(label: str) -> str:
    """The heading of a method's columns, in a table that also has published values."""
    return "`best`" if label == "best" else rebuild_heading(label)


def _with_published_times(runs: pl.DataFrame) -> pl.DataFrame:
    return with_published(_mark_infeasible(runs), "snd-times", group="scenario", problem="problem")


def _mark_infeasible(runs: pl.DataFrame) -> pl.DataFrame:
    return runs.with_columns(infeasible=IS_INFEASIBLE)


def _on_feasible(label: str) -> pl.Expr:
    return method(label) & ~pl.col("infeasible")


def _proofs_and_time(label: str) -> list[Computed]:
    own = _on_feasible(label)
    proofs = fraction("Proven", (own & pl.col("ended")).sum(), own.sum())
    return [proofs, mean_seconds("Mean (s)", own)]


def _median_seconds(label: str) -> Computed:
    """The median time, marked as a lower bound if the limit stopped half of the runs."""
    own = _on_feasible(label)
    mark = marked(unproven=mean("ended", own) <= 0.5)
    return number("Median (s)", pl.col("capped_time").filter(own).median(), 2, mark)


def table_3(runs: pl.DataFrame) -> Table:
    """Table 3, first part: how good the LP of DCUT is."""
    has_gap = LP_GAP.is_not_null()
    return _root_table(
        "Table 3: the LP of DCUT for 2NCON",
        with_proof_of_optimum(runs),
        "dcut-lp",
        published=[number("Gap (%)", "published.gap_percent", 2)],
        ours=[
            fraction("Gaps", has_gap.sum(), pl.len()),
            number("Time (s)", mean("seconds", has_gap), 2),
            number("Gap (%)", mean(LP_GAP, has_gap), 2),
        ],
        note="Our means are over the feasible instances that are counted under Gaps. A gap needs a "
        "solved LP and any method's proven optimum, and owes nothing to the engine's cuts.",
    )


def branching(runs: pl.DataFrame) -> Table:
    """Table 3, second part. It stands apart since `paper` may have run on other instances."""
    solved = pl.col("ended")
    return _root_table(
        "Table 3: the branching of DCUT for 2NCON",
        runs,
        "paper",
        published=[
            number("Branched (%)", "published.branched_percent", 1),
            number("Nodes", "published.nodes", 1),
        ],
        ours=[
            fraction("Proven", solved.sum(), pl.len()),
            number("Time (s)", mean("seconds", solved), 2),
            number("Branched (%)", 100 * mean(BRANCHED, solved), 1),
            number("Nodes", mean("nodes", solved), 1),
        ],
        note="Our means are over the feasible instances that are counted under Proven.",
    )


def _root_table(
    caption: str,
    runs: pl.DataFrame,
    label: str,
    published: list[Computed],
    ours: list[Computed],
    note: str,
) -> Table:
    runs = feasible(runs).filter(label=label, problem="2ncon")
    runs = with_published(runs, "snd-roots", group="scenario")
    runs = with_published(runs, "snd-times", "times", group="scenario", problem="problem")
    count = number("Instances", pl.when("published").then("times.solved"))
    columns = [
        text("Group", "scenario"),
        *under("Published", count, *published),
        *under(_heading(label), LIMIT, *ours),
    ]
    return tabulate(caption, runs, columns, ["scenario"], f"{note} {NO_COUNT}", ORIGIN)


def relaxations(runs: pl.DataFrame) -> Table:
    """The LPs of Figure 5, and that of UCUT. An LP is solved once it has its bound."""
    labels = ("dcut-lp", "dflow-lp", "ucut-lp")
    runs = on_equal_terms(with_proof_of_optimum(feasible(runs)), labels, *ROW)
    is_solved = pl.col("ended") & LP_BOUND.is_not_null()
    runs = runs.with_columns(all_gaps=(is_solved & LP_GAP.is_not_null()).all().over("task"))
    columns = [*HEADS, LIMIT, number("Gaps", pl.col("task").filter("all_gaps").n_unique())]
    for label in labels:
        own = method(label)
        columns += under(
            f"`{label}`",
            fraction("Solved", (own & is_solved).sum(), own.sum()),
            mean_seconds("Mean (s)", own),
            number("Gap (%)", mean(LP_GAP, own & pl.col("all_gaps")), 2),
        )
    note = (
        f"{EQUAL_TERMS} {CAPPED_MEAN_NOTE} The mean gaps are over the instances counted under "
        "Gaps, on which all of the row's LPs are solved. Infeasible instances are left out."
    )
    return tabulate("The LP relaxations", runs, columns, ROW, note, ORIGIN)


def models(grids: pl.DataFrame) -> Table:
    """The numbers of Figure 6."""
    caption = "Directed and undirected models for 2RPCSN on Grid"
    return _side_by_side(caption, grids.filter(problem="2rpcsn"), MODELS)


def ablations(grids: pl.DataFrame) -> Table:
    """Section 6: the branch-and-cut without each of the two techniques that it calls necessary."""
    tasks = grids.filter(pl.col("label").is_in(ABLATIONS).any().over("task"))
    return _side_by_side("The techniques of section 6 on Grid", tasks, ("paper", *ABLATIONS))


def _side_by_side(caption: str, runs: pl.DataFrame, labels: tuple[str, ...]) -> Table:
    columns = [*HEADS, LIMIT]
    for label in labels:
        columns += under(f"`{label}`", *_proofs_and_time(label))
    runs = on_equal_terms(_mark_infeasible(runs), labels, *ROW)
    return tabulate(caption, runs, columns, ROW, f"{EQUAL_TERMS} {CAPPED_MEAN_NOTE}", "regenerated")


def hierarchy(runs: pl.DataFrame) -> Table:
    """Corollary 4: each model's LP bound, from the weakest model to the strongest."""
    bounds = []
    weaker = pl.lit(None, pl.Float64)
    for model, name in zip(HIERARCHY, MODEL_NAMES, strict=True):
        bound = LP_BOUND.filter(method(f"{model}-lp")).first()
        bounds.append(number(name, bound, 3, marked(better=bound > weaker + STRICTLY_ABOVE)))
        weaker = bound
    return tabulate(
        "Corollary 4: the hierarchy of LP bounds for 2NCON",
        runs,
        by=["instance"],
        columns=[text("Graph", "instance"), *under("LP bound", *bounds), outcome("Optimum")],
        note="Bold: strictly above the model to its left. "
        "Each strict step has a graph that shows it.",
    )


def spanning(runs: pl.DataFrame) -> Table:
    """Not in the paper: every node needs two paths."""
    columns = [
        text("Graph", "instance"),
        outcome("Cost"),
        seconds("`best` (s)", method("best")),
        seconds("`paper` (s)", method("paper")),
    ]
    note = "Italic: not proven, or stopped by that method's time limit."
    return tabulate("Two-connected spanning networks on TSPLIB", runs, columns, ["instance"], note)
