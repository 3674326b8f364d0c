"""Tables 5.1 to 5.4 of Laureana (2019), the effect of (5.8), and real networks."""

import math

import polars as pl

from survnet.lab.report.exhibits.columns import (
    CAPPED_MEAN_NOTE,
    Computed,
    fraction,
    marked,
    mean_seconds,
    number,
    outcome,
    proven,
    rebuild_heading,
    seconds,
    tabulate,
    text,
    under,
)
from survnet.lab.report.exhibits.tables import Table
from survnet.lab.report.frames.runs import field
from survnet.lab.report.frames.subsets import with_shared_marked
from survnet.lab.report.laureana_thesis import THESIS_REPLICATES
from survnet.lab.report.statistics.measures import cuts, mean, method, percent_below, task_mean
from survnet.lab.studies.ecmbv.optima import COVERAGE, beside_ours
from survnet.lab.studies.ecmbv.scenarios import (
    ADDED,
    CLIQUE,
    ENGINE_CUTS,
    TRIPLES,
    as_in_thesis,
    on_shared_graphs,
    with_thesis_rows,
)

PUBLISHED_MEANS = "Published means are over five instances, with a limit of an hour."
CUTS = {"cut": "(5.2)", "star": "(5.7)", "dense_set": "(5.8)"}
# The smallest and the largest clique of each table.
CLIQUES = {"5.1": (0, 20), "5.2": (21, 30), "5.3": (31, 40), "5.4": (41, math.inf)}
SCENARIO = [number("Clique", CLIQUE), number("Added", ADDED), number("Triples", TRIPLES)]
FAMILY_NOTES = {
    "disjoint": "These graphs follow §5.5.1. The thesis's two rows for a size seem to mix their "
    f"instances, so compare the mean of both. {PUBLISHED_MEANS}",
    "overlapping": "The thesis's triples are disjoint (§5.5.1). This family is ours, so no "
    "published value stands beside it.",
}


def results(runs: pl.DataFrame, name: str, family: str) -> Table:
    """One of Tables 5.1 to 5.4, for one family: each scenario's optimum, proofs and times."""
    runs = runs.filter(CLIQUE.is_between(*CLIQUES[name]), family=family)
    paper, best = (pl.col("shared") & method(label) for label in ("paper", "best"))
    unproven = marked(unproven=~pl.all("task_proven"))
    return tabulate(
        f"Table {name}: {family} triples",
        with_thesis_rows(with_shared_marked(runs, ("paper", "best"), "scenario")),
        by=["scenario"],
        columns=[
            *SCENARIO,
            *(_published_results() if family == "disjoint" else []),
            *under(
                "All our graphs",
                number("Count", pl.col("task").n_unique()),
                number("Opt", task_mean("best_objective"), 1, unproven),
            ),
            number("Limit (s)", pl.max("limit")),
            *under(rebuild_heading(), proven(paper), mean_seconds(among=paper)),
            *under("`best`", proven(best), mean_seconds(among=best)),
        ],
        note=f"{FAMILY_NOTES[family]} `paper` and `best` count only on the graphs that both ran "
        f"on, and within the limit shown. {CAPPED_MEAN_NOTE}",
        origin="regenerated",
    )


def _published_results() -> list[Computed]:
    unsolved = pl.col("published.unsolved")
    replicates = pl.when("published").then(THESIS_REPLICATES)
    return under(
        "Published",
        number("Opt", "published.optimum", 1, marked(unproven=unsolved > 0)),
        fraction("Proven", replicates - unsolved, replicates),
        number("Time (s)", "published.seconds", 1, marked(unproven=unsolved > 0)),
    )


def nodes_and_cuts(runs: pl.DataFrame, name: str) -> Table:
    """The other columns of one of Tables 5.1 to 5.4."""
    runs = runs.filter(CLIQUE.is_between(*CLIQUES[name]), family="disjoint", label="paper")
    stopped = marked(unproven=~pl.all("ended"))
    stopped_in_thesis = marked(unproven=pl.col("published.unsolved") > 0)
    return tabulate(
        f"Table {name}: nodes and cuts, disjoint triples",
        with_thesis_rows(runs),
        by=["scenario"],
        columns=[
            *SCENARIO,
            *under(
                "Published",
                number("Nodes", "published.nodes", 0, stopped_in_thesis),
                *(number(CUTS[kind], f"published.{kind}", 0, stopped_in_thesis) for kind in CUTS),
            ),
            *under(
                rebuild_heading(),
                number("Graphs", pl.len()),
                number("Limit (s)", pl.max("time_limit")),
                number("Nodes", mean("nodes"), 0, stopped),
                *(number(CUTS[kind], mean(cuts(kind)), 0, stopped) for kind in CUTS),
            ),
        ],
        note=f"{PUBLISHED_MEANS} A mean is in italics if the limit stopped a run. We count the "
        "cuts that are found, of which the engine adds only some.",
        origin="regenerated",
    )


def optima_by_size(runs: pl.DataFrame) -> Table:
    """Not in the thesis: the mean of each size's two rows, beside the generator's and ours."""
    rows = pl.col("rows").list
    sizes = beside_ours(as_in_thesis(runs)).with_columns(fifth=rows.first(), third=rows.last())
    unproven = marked(unproven=pl.col("unsolved") > 0)
    return tabulate(
        "Mean optima by size, disjoint triples",
        sizes,
        columns=[
            number("Clique", "clique"),
            number("Added", "added"),
            *under(
                "Published",
                number("Smaller q", "fifth", 1),
                number("Larger q", "third", 1),
                number("Both", "mean", 1, unproven),
            ),
            *under("Generator", number("From", "lower", 1), number("To", "upper", 1)),
            text("Fits", pl.when("fits").then(pl.lit("yes")).otherwise(pl.lit("no"))),
            *under("Ours", number("Graphs", "graphs"), number("Mean", "ours", 1)),
        ],
        note=f"The generator's range holds the mean of ten optima with probability {COVERAGE:.0%}. "
        "A published row has five instances, and a mean is in italics if some were not proven.",
        origin="regenerated",
    )


def dense_sets(runs: pl.DataFrame) -> Table:
    """Not in the thesis: the Complete and the Basic B&C, with the engine's cuts on and off."""
    runs = runs.filter(pl.col("status") != "error", family="disjoint")
    settings = []
    for setting, (complete, basic) in ENGINE_CUTS.items():
        paired = on_shared_graphs(runs, complete, basic).sort(CLIQUE, maintain_order=True)
        settings.append(paired.with_columns(engine_cuts=pl.lit(setting), complete=method(complete)))
    paired = pl.concat(settings).with_columns(
        both_ended=pl.all("ended").over("task", "engine_cuts")
    )

    is_complete, both_ended = pl.col("complete"), pl.col("both_ended")
    root_gap = percent_below("root_bound", "optimum")
    columns = [
        text("Engine's cuts", "engine_cuts"),
        number("Clique", CLIQUE),
        number("Limit (s)", pl.min("time_limit")),
        number("Both prove", (is_complete & both_ended).sum()),
    ]
    for heading, among in {"With (5.8)": is_complete, "Without": ~is_complete}.items():
        columns += under(
            heading,
            proven(among),
            mean_seconds(among=among),
            number("Root gap (%)", mean(root_gap, among & both_ended), 1),
            number("Nodes", mean("nodes", among & both_ended), 0),
        )
    columns.append(number("(5.8) found", mean(cuts("dense_set"), is_complete), 1))
    return tabulate(
        "The effect of (5.8) in our rebuild, disjoint triples",
        paired,
        by=["engine_cuts", CLIQUE],
        columns=columns,
        note="A row has the graphs that both variants ran on. Its root gaps and nodes are means "
        f"over those that both prove, so they compare only within the row. {CAPPED_MEAN_NOTE}",
        origin="regenerated",
    )


def networks(runs: pl.DataFrame) -> Table:
    """Not in the thesis: operators' networks, and how much its preprocessing fixes in them."""
    paper = method("paper")
    times = [seconds(f"`{label}`", method(label)) for label in ("best", "paper", "paper-basic")]
    return tabulate(
        "Real networks",
        runs,
        by=["instance"],
        columns=[
            text("Network", "instance"),
            number("Nodes", field("sizes_before.nodes")),
            number("Links", field("sizes_before.links")),
            *under(
                "Fixed by `paper`",
                number("Links", field("sizes_after.essential").filter(paper)),
                number("Branch vertices", field("sizes_after.must_branch").filter(paper)),
            ),
            outcome("Opt"),
            *under("Time (s)", *times),
        ],
        note="Each network is cut down to its largest part without a bridge.",
    )
