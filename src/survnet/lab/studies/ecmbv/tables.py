"""Tables 5.1 to 5.4 of Laureana (2019), the effect of (5.8), and real networks."""

import math

import polars as pl

from survnet.lab.report.branch_vertices import result_columns
from survnet.lab.report.columns import (
    MEANS,
    marked,
    mean_seconds,
    number,
    outcome,
    proven,
    seconds,
    tabulate,
    text,
    under,
)
from survnet.lab.report.measures import cuts, mean, method, percent_below
from survnet.lab.report.runs import field, pair
from survnet.lab.report.tables import Table
from survnet.lab.studies.ecmbv.optima import COVERAGE, beside_ours
from survnet.lab.studies.ecmbv.scenarios import (
    ADDED,
    CLIQUE,
    TRIPLES,
    WITH_ENGINE_CUTS,
    WITHOUT_ENGINE_CUTS,
    as_in_thesis,
    with_thesis_rows,
)

CUTS = {"cut": "(5.2)", "star": "(5.7)", "dense_set": "(5.8)"}
# The least and the largest clique of each table.
CLIQUES = {"5.1": (0, 20), "5.2": (21, 30), "5.3": (31, 40), "5.4": (41, math.inf)}
SCENARIO = [number("Clique", CLIQUE), number("Added", ADDED), number("Triples", TRIPLES)]
FAMILY_NOTES = {
    "disjoint": "These graphs follow §5.5.1. The thesis's two rows for a size seem to mix their "
    "instances, so compare the mean of both.",
    "overlapping": "The thesis's triples are disjoint (§5.5.1). This family is ours, and shares "
    "only its numbers of nodes and links with the published rows.",
}


def results(runs: pl.DataFrame, name: str, family: str) -> Table:
    """One of Tables 5.1 to 5.4, for one family: each scenario's optimum, proofs and times."""
    return tabulate(
        f"Table {name}: {family} triples",
        with_thesis_rows(runs.filter(CLIQUE.is_between(*CLIQUES[name]), family=family)),
        by=["scenario"],
        columns=[*SCENARIO, *result_columns({})],
        note=f"{FAMILY_NOTES[family]} {MEANS}",
        origin="regenerated",
    )


def nodes_and_cuts(runs: pl.DataFrame, name: str) -> Table:
    """The other columns of one of Tables 5.1 to 5.4."""
    runs = runs.filter(CLIQUE.is_between(*CLIQUES[name]), family="disjoint", label="paper")
    stopped = marked(unproven=~pl.all("ended"))
    stopped_there = marked(unproven=pl.col("published.unsolved") > 0)
    return tabulate(
        f"Table {name}: nodes and cuts, disjoint triples",
        with_thesis_rows(runs),
        by=["scenario"],
        columns=[
            *SCENARIO,
            *under(
                "Published",
                number("Nodes", "published.nodes", 0, stopped_there),
                *(number(CUTS[kind], f"published.{kind}", 0, stopped_there) for kind in CUTS),
            ),
            *under(
                "paper",
                number("Nodes", mean("nodes"), 0, stopped),
                *(number(CUTS[kind], mean(cuts(kind)), 0, stopped) for kind in CUTS),
            ),
        ],
        note="Means, in italics if the limit stopped a run. We count the cuts that are found, "
        "of which the engine adds only some.",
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
            number("Ours", "ours", 1),
        ],
        note=f"The generator's range holds the mean of ten optima with probability {COVERAGE:.0%}. "
        "A published mean is in italics if some of its instances were not proven.",
        origin="regenerated",
    )


def dense_sets(runs: pl.DataFrame) -> Table:
    """Not in the thesis: the Complete and the Basic B&C, with the engine's cuts on and off."""
    runs = runs.filter(pl.col("status") != "error", family="disjoint")
    settings = []
    for engine_cuts, (complete, basic) in {
        "on": WITH_ENGINE_CUTS,
        "off": WITHOUT_ENGINE_CUTS,
    }.items():
        both_ran = pl.col("task").is_in(pair(runs, complete, basic)["task"].to_list())
        paired = runs.filter(both_ran, method(complete) | method(basic))
        settings.append(
            paired.with_columns(engine_cuts=pl.lit(engine_cuts), complete=method(complete))
        )
    paired = pl.concat(settings).with_columns(
        both_ended=pl.all("ended").over("task", "engine_cuts")
    )

    is_complete, both_ended = pl.col("complete"), pl.col("both_ended")
    root_gap = percent_below("root_bound", "optimum")
    columns = [number("Clique", CLIQUE), text("Engine's cuts", "engine_cuts")]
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
        "The effect of (5.8), disjoint triples",
        paired.sort(CLIQUE, maintain_order=True),
        by=[CLIQUE, "engine_cuts"],
        columns=columns,
        note=f"Root gaps and nodes are means over the graphs that both variants prove. {MEANS}",
        origin="regenerated",
    )


def networks(runs: pl.DataFrame) -> Table:
    """Not in the thesis: operators' networks, and how much its preprocessing fixes in them."""
    paper = method("paper")
    times = [seconds(label, method(label)) for label in ("best", "paper", "paper-basic")]
    return tabulate(
        "Real networks",
        runs,
        by=["instance"],
        columns=[
            text("Network", "instance"),
            number("Nodes", field("sizes_before.nodes")),
            number("Links", field("sizes_before.links")),
            *under(
                "Fixed by paper",
                number("Links", field("sizes_after.essential").filter(paper)),
                number("Switches", field("sizes_after.must_branch").filter(paper)),
            ),
            outcome("Opt"),
            *under("Time (s)", *times),
        ],
        note="Each network is cut down to its largest part without a bridge.",
    )
