"""How hard our regenerated graphs are, beside the lost ones behind Tables 4.1 to 4.3."""

import polars as pl

from survnet.lab.report.exhibits.columns import number, rebuild_heading, tabulate, under
from survnet.lab.report.exhibits.tables import Table
from survnet.lab.report.frames.evidence import Statement
from survnet.lab.report.frames.published import with_published
from survnet.lab.report.laureana_thesis import rebuild_against_thesis
from survnet.lab.studies.gmbv.measures import CLUSTERS, NODES_REMOVED

REGENERATED = "Our graphs are regenerated"
# Both sides have proven all of their instances of the scenario, so no limit cut a tree short.
IS_SOLVED = pl.col("ended") & (pl.col("published.unsolved") == 0) & pl.col("nodes").is_not_null()
HAS_SHARE = pl.col("removed").is_not_null()
PUBLISHED_SHARE = pl.col("published.removed_percent").filter(HAS_SHARE).mean()
PUBLISHED_NODES = pl.col("published.nodes").filter(IS_SOLVED).log().mean().exp()
OUR_NODES = pl.col("nodes").filter(IS_SOLVED).log().mean().exp()


def table(runs: pl.DataFrame) -> Table:
    """Not in the thesis: its shares of nodes removed and its search nodes, beside ours."""
    return tabulate(
        "Our graphs beside the thesis's",
        _scenarios(runs),
        by=["clusters"],
        columns=[
            number("Clusters", "clusters"),
            *under(
                "Nodes removed (%)",
                number("Scenarios", HAS_SHARE.sum()),
                number("Our instances", pl.sum("preprocessed")),
                number("Published", PUBLISHED_SHARE, 1),
                number(rebuild_heading(), pl.mean("removed"), 1),
            ),
            *under(
                "Search nodes",
                number("Scenarios", IS_SOLVED.sum()),
                number("Our instances", pl.col("count").filter(IS_SOLVED).sum()),
                number("Published", PUBLISHED_NODES, 0),
                number(rebuild_heading(), OUR_NODES, 0),
            ),
        ],
        note="Both sides are averaged over the same scenarios, of which the thesis has five "
        "instances each. Search nodes are geometric means of the scenarios' means, where both "
        "sides proved all of their instances.",
        origin="regenerated",
    )


def comparison(runs: pl.DataFrame) -> Statement:
    """Whether our graphs are easier, with the figures. It is empty if the runs cannot tell."""
    scenarios = _scenarios(runs)
    solved = len(scenarios.filter(IS_SOLVED))
    if not solved or not len(scenarios.filter(HAS_SHARE)):
        return Statement("")
    removed, published_removed, node_ratio = scenarios.select(
        pl.mean("removed"), PUBLISHED_SHARE, OUR_NODES / PUBLISHED_NODES
    ).row(0)
    opening = REGENERATED
    if removed > published_removed and node_ratio < 1:
        opening += ", and probably easier than the thesis's"
    return Statement(
        f"{opening}: preprocessing removes {removed:.1f}% of their nodes, against a published "
        f"{published_removed:.1f}% ({scenarios['removed'].count()} scenarios), and our rebuild "
        f"takes {node_ratio:.2f} times the published search nodes ({solved} scenarios that both "
        "solve).",
        scenarios,
    )


def proofs_of_rebuild(runs: pl.DataFrame) -> str:
    """What `paper` proves, beside the thesis's share in the same mix of scenarios."""
    paper = _beside_published(runs)
    if paper.is_empty():
        return ""
    return rebuild_against_thesis(paper, "instances with k ≥ 30 that it ran on")[0]


def summary(runs: pl.DataFrame) -> str:
    """The opening clause of `comparison`, without its figures or a full stop."""
    return comparison(runs).partition(":")[0] or REGENERATED


def attribution(runs: pl.DataFrame) -> str:
    """Why more proofs than the thesis's are not all due to `best`."""
    graphs = summary(runs)
    return f"{proofs_of_rebuild(runs)} {graphs}, and the engine and the machine differ.".strip()


def _beside_published(runs: pl.DataFrame) -> pl.DataFrame:
    paper = runs.filter(pl.col("status") != "error", label="paper")
    return with_published(paper, "gmbv", scenario="scenario").filter("published")


def _scenarios(runs: pl.DataFrame) -> pl.DataFrame:
    """The means of `paper` in each published scenario."""
    scenarios = _beside_published(runs).group_by("scenario", maintain_order=True)
    return scenarios.agg(
        "run",
        pl.first("published.removed_percent", "published.nodes", "published.unsolved"),
        pl.all("ended"),
        clusters=CLUSTERS.first(),
        count=pl.len(),
        preprocessed=NODES_REMOVED.count(),
        removed=NODES_REMOVED.mean(),
        nodes=pl.col("nodes").mean().clip(1),
    )
