"""What `best` proves on the papers' families in the reference run."""

from typing import NamedTuple

import polars as pl

from survnet.lab.manual import markdown
from survnet.lab.report.runs import field

LEAST_TIME_LIMIT = 120  # shorter runs are there to compare methods
NODES = field("sizes_before.nodes")
CLUSTERS = field("sizes_before.clusters")
FEASIBLE = pl.col("status") != "infeasible"


class Row(NamedTuple):
    """Some runs of a table. `paper` is what their paper says that it proved."""

    title: str
    runs: pl.Expr
    paper: str = ""


def _of(study: str, *families: str) -> pl.Expr:
    return (pl.col("study") == study) & pl.col("family").is_in(families)


def _star(problem: str) -> pl.Expr:
    return _of("star", "tsplib") & (pl.col("problem") == problem)


SMALL_GRIDS = _of("snd", "grid") & (NODES <= 1600)
MANY_CLUSTERS = _of("gmbv", "clustered") & (CLUSTERS >= 30)
RANDOM_RINGS = _of("rings", "random") & FEASIBLE

HEADLINE = [
    Row("Star", _star("star"), "20 of 48"),
    Row("Augmentation", _of("augment", "random", "tsplib"), "855 of 871"),
    Row("Steiner networks, grids up to 1,600 nodes", SMALL_GRIDS, "all"),
    Row("Branch vertices, 30 to 80 clusters", MANY_CLUSTERS, "81%"),
    Row("Branch vertices, 2-edge-connected", _of("2ecmbv", "disjoint"), "469 of 560"),
    Row("Rings, 30 nodes", RANDOM_RINGS & (NODES == 30), "22 of 32"),
    Row("Rings, 40 and 50 nodes", RANDOM_RINGS & (NODES >= 40), "1 of 69"),
]
FAMILIES = [
    Row("`star`: the paper's", _star("star"), "20, in 1 h on 7 threads"),
    Row("`ring-star`: the same graphs", _star("ring-star")),
    Row("`free-ring-star`: the same graphs", _star("free-ring-star")),
    Row("`augment`: random", _of("augment", "random"), "all"),
    Row("`augment`: from TSPLIB, with further tie-breaks", _of("augment", "tsplib"), "45 of 61"),
    Row("Steiner networks: Grid, up to 1,600 nodes", SMALL_GRIDS, "all, in 2 h"),
    Row("Steiner networks: Grid, larger", _of("snd", "grid") & (NODES > 1600)),
    Row("Steiner networks: Grid+", _of("snd", "grid-plus")),
    Row("Steiner networks: streets", _of("snd", "streets")),
    Row("Steiner networks: K100+ and P100+", _of("snd", "pcstp-plus") & (NODES <= 100), "all"),
    Row("Steiner networks: K400+ and P400+", _of("snd", "pcstp-plus") & (NODES > 100)),
    Row("Steiner networks: TSPLIB+", _of("snd", "tsplib-plus")),
    Row("`2ncon`: SteinLib B and C", _of("snd", "steinlib")),
    Row("`2ncon`: TSPLIB, spanning, up to 100 nodes", _of("snd", "spanning")),
    Row("`gmbv`: up to 20 clusters", _of("gmbv", "clustered") & (CLUSTERS < 30)),
    Row("`gmbv`: 30 to 80 clusters", MANY_CLUSTERS, "81%, in 1 h"),
    Row("`gmbv`: public MBV graphs, up to 500 nodes", _of("gmbv", "mbv")),
    Row("`2ecmbv`: disjoint", _of("2ecmbv", "disjoint"), "469, in 1 h"),
    Row("`2ecmbv`: overlapping", _of("2ecmbv", "overlapping")),
    Row("`2ecmbv`: SNDlib", _of("2ecmbv", "network")),
    Row("`rings`: feasible, 10 and 20 nodes", RANDOM_RINGS & (NODES <= 20), "all, in 10 h"),
    Row("`rings`: feasible, 30 nodes", RANDOM_RINGS & (NODES == 30), "22 of 32, in 10 h"),
    Row("`rings`: feasible, 40 and 50 nodes", RANDOM_RINGS & (NODES >= 40), "1 of 69, in 3 h"),
    Row("`rings`: feasible, real sites", _of("rings", "stand-in") & FEASIBLE),
]


def headline(runs: pl.DataFrame) -> str:
    rows = [
        [row.title, row.paper, markdown.proven(own), markdown.longest_proof(own)]
        for row, own in _filled(HEADLINE, runs)
    ]
    headings = ["Study", "The paper proved", "`best` proves", "Longest proof (s)"]
    return markdown.table(headings, "lllr", rows)


def by_family(runs: pl.DataFrame) -> str:
    rows = [
        [
            row.title,
            str(own["replicate"].n_unique()),
            markdown.proven(own),
            markdown.longest_proof(own),
            markdown.peak_memory(own),
            row.paper,
        ]
        for row, own in _filled(FAMILIES, runs)
    ]
    headings = ["Instances", "Replicates", "Proven", "Longest proof (s)", "Memory (MB)"]
    return markdown.table([*headings, "The paper proved"], "lrrrrl", rows)


def unproven(runs: pl.DataFrame) -> str:
    rows = []
    for row, own in _filled(FAMILIES, runs):
        left = own.filter(~pl.col("proven"))
        if len(left):
            widest = left.sort("gap", nulls_last=False).row(-1, named=True)
            mean = left.select(pl.mean("gap")).item()
            gaps = [markdown.percent(mean), markdown.percent(widest["gap"])]
            rows.append([row.title, str(len(left)), *gaps, widest["task"]])
    return markdown.table(["Instances", "Open", "Mean gap", "Widest", "On"], "lrrrl", rows)


def _filled(rows: list[Row], runs: pl.DataFrame) -> list[tuple[Row, pl.DataFrame]]:
    """The rows that have runs, each with them."""
    long_runs = runs.filter(pl.col("time_limit") >= LEAST_TIME_LIMIT, label="best")
    return [(row, own) for row in rows if len(own := long_runs.filter(row.runs))]
