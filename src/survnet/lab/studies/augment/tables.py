"""Tables 1 to 3 of Ljubić (2010), and four of our own."""

import polars as pl

from survnet.lab.report.exhibits.columns import (
    CAPPED_MEAN_NOTE,
    Computed,
    marked,
    mean_seconds,
    number,
    outcome,
    seconds,
    tabulate,
    text,
    under,
)
from survnet.lab.report.exhibits.tables import Table
from survnet.lab.report.frames.published import read_published, with_published
from survnet.lab.report.frames.runs import distinct, field, pair, under_one_limit
from survnet.lab.report.frames.subsets import is_shared
from survnet.lab.report.statistics.measures import (
    Value,
    mean,
    method,
    of_best_run,
    percent_above,
    task_mean,
)
from survnet.lab.studies.augment.measures import (
    NET_SECONDS,
    NO_CUTS,
    in_table_3,
    lp_pairs,
)

OTHER_TREE = "The paper's spanning trees are lost, so its optima are those of other instances."
TABLE_2_METHODS = {"BC (s)": "paper-bc", "BCP (s)": "paper", "Strong (s)": "paper-strong"}
TABLE_3_METHODS = {"Plain": "paper-no-heuristic", "BCP": "paper", "Strong": "paper-strong"}


def table_1(runs: pl.DataFrame) -> Table:
    """Table 1: the memetic algorithm and branch-and-cut on the random groups."""
    labels = ("memetic", "paper-bc", "best")
    runs = under_one_limit(runs.filter(pl.col("label").is_in(labels)))
    runs = runs.with_columns(shared=is_shared(labels))
    memetic, branch_and_cut, best = (method(label) & pl.col("shared") for label in labels)
    tasks = pl.col("task")
    return tabulate(
        "Table 1: random graphs",
        with_published(runs, "augment-random", group="scenario"),
        by=["scenario"],
        columns=[
            text("Group", "scenario"),
            number("Nodes", field("sizes_before.nodes")),
            *under(
                "Published, 30 graphs",
                number("Optimum", "published.optimum", 2),
                number("MA gap (%)", "published.memetic_gap_percent", 2),
                number("MA (s)", "published.memetic_seconds", 2),
                number("BC (s)", "published.seconds", 2),
                number("BC nodes", "published.nodes", 2),
            ),
            *under(
                "Our optima",
                number("Graphs", tasks.filter(pl.col("optimum").is_not_null()).n_unique()),
                number("Mean", task_mean("optimum"), 2),
            ),
            *under(
                "Our rebuild, and `best` on the same graphs",
                number("Graphs", tasks.filter("shared").n_unique()),
                number("MA gap (%)", mean(percent_above("objective", "optimum"), memetic), 2),
                mean_seconds("MA (s)", memetic),
                mean_seconds("BC (s)", branch_and_cut),
                number("BC nodes", mean("nodes", branch_and_cut), 2),
                mean_seconds("`best` (s)", best, decimals=3),
            ),
        ],
        note="Each mean is over the number of graphs that its block states. MA is `memetic`, and "
        f"BC is `paper-bc`. Our nodes are the engine's, so 0 is a proof by the root LP. "
        f"{CAPPED_MEAN_NOTE}",
        origin="regenerated",
    )


def table_2(runs: pl.DataFrame, origin: str) -> Table:
    """Table 2's times: without pricing, with it and the heuristic, and with a strong start."""
    times = [_net_seconds(heading, label) for heading, label in TABLE_2_METHODS.items()]
    return tabulate(
        "Table 2: times on graphs around a minimum spanning tree",
        _with_table_2(runs),
        by=["instance"],
        columns=[
            text("Instance", "instance"),
            *under(
                "Published",
                number("Optimum", "published.optimum"),
                number("Prep. (s)", "published.preprocess_seconds", 1),
                number("BC (s)", "published.bc_seconds", 1),
                number("BCP (s)", "published.bcp_seconds", 1),
                number("Strong (s)", "published.strong_seconds", 1),
            ),
            *under(
                "Our rebuild",
                outcome("Optimum"),
                number("Prep. (s)", of_best_run("preprocess_seconds"), 2),
                *times,
            ),
            *under("`best`", _net_seconds("Time (s)", "best")),
        ],
        note="BC is `paper-bc`, BCP is `paper`, and Strong is `paper-strong`. Times include "
        f"the memetic start, but not the preprocessing. Italic: stopped. {OTHER_TREE}",
        origin=origin,
    )


def table_2_trees(runs: pl.DataFrame, origin: str) -> Table:
    """The rest of Table 2: the sizes of the search trees, and when the optimum was found."""
    found = pl.col("optimum_seconds") - pl.col("preprocess_seconds")
    return tabulate(
        "Table 2, continued: search trees",
        _with_table_2(runs).filter(pl.col("label").str.starts_with("paper")),
        by=["instance"],
        columns=[
            text("Instance", "instance"),
            *under(
                "Published nodes",
                number("BC", "published.bc_nodes"),
                number("BCP", "published.bcp_nodes"),
                number("Strong", "published.strong_nodes"),
            ),
            *under(
                "Our rebuild's nodes",
                _of_run("BC", "nodes", "paper-bc"),
                _of_run("BCP", "nodes", "paper"),
                _of_run("Strong", "nodes", "paper-strong"),
            ),
            *under(
                "The same, no engine cuts",
                _of_run("BC", "nodes", "paper-bc-no-engine-cuts"),
                _of_run("BCP", "nodes", "paper-no-engine-cuts"),
            ),
            *under(
                "Optimum found (s)",
                number("BCP", found.filter(method("paper")), 2),
                number("Strong", found.filter(method("paper-strong")), 2),
            ),
        ],
        note="Our nodes are the engine's, so 0 is a proof by the root LP. The paper had no "
        "engine cuts. Italic: stopped.",
        origin=origin,
    )


def pricing(runs: pl.DataFrame, origin: str) -> Table:
    """The numbers behind Figure 2, from two methods that differ in pricing alone."""
    columns = [text("Instance", "instance"), number("Candidates", field("sizes_after.candidates"))]
    for heading, label in (("Without pricing", "paper-bc"), ("With it", "paper-no-heuristic")):
        own = method(label)
        columns += under(
            heading,
            number("Columns", field("counts.root_lp_columns").filter(own)),
            number("Root (s)", field("counts.root_lp_seconds").filter(own), 2),
            _of_run("Nodes", "nodes", label),
            _net_seconds("Time (s)", label),
        )
    both = pair(runs, "paper-bc", "paper-no-heuristic")
    return tabulate(
        "What pricing changes",
        runs.join(both, on="task", how="semi", maintain_order="left"),
        columns,
        by=["instance"],
        note="The methods are `paper-bc` and `paper-no-heuristic`. Candidates are those that "
        "preprocessing leaves, and columns those that entered the root LP. Italic: stopped.",
        origin=origin,
    )


def table_3(runs: pl.DataFrame, engine_cuts: bool) -> Table:
    """Table 3's start solutions and final gaps."""
    start = field("counts.memetic_objective")
    suffix = "" if engine_cuts else NO_CUTS
    labels = {heading: label + suffix for heading, label in TABLE_3_METHODS.items()}
    plain, weak, strong = labels.values()
    shown = pl.col("label").is_in([plain, weak, strong])
    if engine_cuts:
        shown |= method("best")

    def start_column(heading: str, label: str) -> Computed:
        was_cut_short = field("counts.memetic_cut_short").is_not_null() & method(label)
        mark = marked(unproven=was_cut_short.any())
        return number(heading, start.filter(method(label)), mark=mark)

    return tabulate(
        f"Table 3: gaps on the largest graphs, {'with' if engine_cuts else 'without'} engine cuts",
        in_table_3(runs).filter(shown.any().over("instance")),
        by=["instance"],
        columns=[
            text("Instance", "instance"),
            *under(
                "Published start",
                number("Weak", "published.weak_start"),
                number("Strong", "published.strong_start"),
            ),
            *under(
                "Published gap (%)",
                number("Plain", "published.plain_gap", 1),
                number("BCP", "published.bcp_gap", 1),
                number("Strong", "published.strong_gap", 1),
            ),
            *under(
                "Our rebuild's start", start_column("Weak", weak), start_column("Strong", strong)
            ),
            *under(
                "Our rebuild's gap (%)",
                *(_of_run(heading, "final_gap", label, 1) for heading, label in labels.items()),
            ),
            *under("`best`", outcome("Cost", method("best"))),
        ],
        note=f"Plain is `{plain}`, BCP is `{weak}`, and Strong is `{strong}`. Gaps are shares of "
        "the lower bound. Italic: stopped by our time limit. The paper's runs had none, and took "
        f"580 s or more. {OTHER_TREE}",
        origin="regenerated",
    )


def table_3_times(runs: pl.DataFrame) -> Table:
    """The rest of Table 3."""

    def times(suffix: str) -> list[Computed]:
        return [seconds(name, method(label + suffix)) for name, label in TABLE_3_METHODS.items()]

    return tabulate(
        "Table 3, continued: times",
        in_table_3(runs),
        by=["instance"],
        columns=[
            text("Instance", "instance"),
            *under(
                "Published (s)",
                number("Plain", "published.plain_seconds", 0),
                number("BCP", "published.bcp_seconds", 0),
                number("Strong", "published.strong_seconds", 0),
            ),
            *under("Our rebuild, no engine cuts (s)", *times(NO_CUTS)),
            *under("Our rebuild, with them (s)", *times("")),
            *under("`best`", seconds(among=method("best"))),
        ],
        note="Times include the preprocessing and the memetic start. The paper's runs ended when "
        "memory ran out, except on d2103-2. Italic: stopped by our time limit.",
        origin="regenerated",
    )


def _with_table_2(runs: pl.DataFrame) -> pl.DataFrame:
    """The runs on all graphs but Table 3's, beside the published row where there is one."""
    largest = distinct(read_published("augment-open"), "instance")
    others = runs.filter(~pl.col("instance").is_in(largest))
    return with_published(others, "augment-solved", instance="instance")


def _of_run(heading: str, value: Value, label: str, decimals: int | None = None) -> Computed:
    """A value of this method's run, marked if the limit stopped it."""
    own = method(label)
    mark = marked(unproven=~of_best_run("ended", own))
    return number(heading, of_best_run(value, own), decimals, mark)


def _net_seconds(heading: str, label: str) -> Computed:
    return _of_run(heading, NET_SECONDS, label, decimals=2)


def tie_breaks(runs: pl.DataFrame) -> Table:
    """Not in the paper: how far an optimum moves with the choice of minimum spanning tree."""
    optima = runs.filter(label="best", status="optimal").filter(pl.len().over("scenario") > 1)
    return tabulate(
        "Optima over tie-breaks of the spanning tree",
        with_published(optima, "augment-solved", instance="scenario"),
        by=["scenario"],
        columns=[
            text("Graph", "scenario"),
            number("Trees", pl.len()),
            number("Min", pl.min("objective")),
            number("Max", pl.max("objective")),
            number("Published", "published.optimum"),
        ],
        note=OTHER_TREE,
    )


def beside_networkx(runs: pl.DataFrame) -> Table:
    """Not in the paper: what a user of networkx would get."""
    biconnected = pl.col("other.objective").is_not_null()
    return tabulate(
        "Beside networkx's k_edge_augmentation",
        pair(runs, "best", "networkx"),
        columns=[
            text("Instance", "instance"),
            *under("`best`", outcome("Cost"), seconds()),
            *under(
                "`networkx`",
                number("Cost", field("other.counts.edge_augmentation_cost")),
                text(
                    "Biconnected", pl.when(biconnected).then(pl.lit("yes")).otherwise(pl.lit("no"))
                ),
                number("Time (s)", "other.seconds", 2),
            ),
        ],
        note="`networkx` approximates the easier problem of surviving a link's failure, "
        "not a node's.",
    )


def lp_bounds(runs: pl.DataFrame) -> Table:
    """Not in the paper: the LP bounds of the undirected and the directed model."""
    columns = [
        text("Group", "scenario"),
        number("Graphs", pl.len()),
        number("UCUT", mean("ucut"), 3),
        number("DCUT", mean("dcut"), 3),
        number("Largest difference", (pl.col("ucut") - pl.col("dcut")).abs().max(), 3),
    ]
    return tabulate("Mean LP bounds of the two models", lp_pairs(runs), columns, by=["scenario"])
