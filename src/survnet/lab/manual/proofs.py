"""What `best` proves on the papers' families in the reference run."""

from typing import NamedTuple

import polars as pl

from survnet.lab.manual import markdown
from survnet.lab.report.frames.runs import field

MIN_TIME_LIMIT = 120  # shorter runs are there to compare methods
NODES = field("sizes_before.nodes")
CLUSTERS = field("sizes_before.clusters")
FEASIBLE = pl.col("status") != "infeasible"


class Row(NamedTuple):
    """A row's title, and the condition that selects its runs."""

    title: str
    runs: pl.Expr


def _of(study: str, *families: str) -> pl.Expr:
    return (pl.col("study") == study) & pl.col("family").is_in(families)


def _star(problem: str) -> pl.Expr:
    return _of("star", "tsplib") & (pl.col("problem") == problem)


SMALL_GRIDS = _of("snd", "grid") & (NODES <= 1600)
MANY_CLUSTERS = _of("gmbv", "clustered") & (CLUSTERS >= 30)
RANDOM_RINGS = _of("rings", "random") & FEASIBLE

FAMILIES = [
    Row("`star`: the paper's", _star("star")),
    Row("`ring-star`: the same graphs", _star("ring-star")),
    Row("`free-ring-star`: the same graphs", _star("free-ring-star")),
    Row("`augment`: random", _of("augment", "random")),
    Row("`augment`: from TSPLIB, with further tie-breaks", _of("augment", "tsplib")),
    Row("Steiner networks: Grid, up to 1,600 nodes", SMALL_GRIDS),
    Row("Steiner networks: Grid, larger", _of("snd", "grid") & (NODES > 1600)),
    Row("Steiner networks: Grid+", _of("snd", "grid-plus")),
    Row("Steiner networks: streets", _of("snd", "streets")),
    Row("Steiner networks: K100+ and P100+", _of("snd", "pcstp-plus") & (NODES <= 100)),
    Row("Steiner networks: K400+ and P400+", _of("snd", "pcstp-plus") & (NODES > 100)),
    Row("Steiner networks: TSPLIB+", _of("snd", "tsplib-plus")),
    Row("`2ncon`: SteinLib B and C", _of("snd", "steinlib")),
    Row("`2ncon`: TSPLIB, spanning, up to 100 nodes", _of("snd", "spanning")),
    Row("`gmbv`: up to 20 clusters", _of("gmbv", "clustered") & (CLUSTERS < 30)),
    Row("`gmbv`: 30 to 80 clusters", MANY_CLUSTERS),
    Row("`gmbv`: public MBV graphs, up to 500 nodes", _of("gmbv", "mbv")),
    Row("`2ecmbv`: disjoint", _of("2ecmbv", "disjoint")),
    Row("`2ecmbv`: overlapping", _of("2ecmbv", "overlapping")),
    Row("`2ecmbv`: SNDlib", _of("2ecmbv", "network")),
    Row("`rings`: feasible, 10 and 20 nodes", RANDOM_RINGS & (NODES <= 20)),
    Row("`rings`: feasible, 30 nodes", RANDOM_RINGS & (NODES == 30)),
    Row("`rings`: feasible, 40 and 50 nodes", RANDOM_RINGS & (NODES >= 40)),
    Row("`rings`: feasible, real sites", _of("rings", "stand-in") & FEASIBLE),
]


def by_family(runs: pl.DataFrame) -> str:
    rows = [
        [
            row.title,
            str(own["replicate"].n_unique()),
            markdown.proven(own),
            markdown.longest_proof(own),
            markdown.peak_memory(own),
        ]
        for row, own in _filled(runs)
    ]
    headings = ["Instances", "Replicates", "Proven", "Longest proof (s)", "Memory (MB)"]
    return markdown.table(headings, "lrrrr", rows)


def unproven(runs: pl.DataFrame) -> str:
    rows = []
    for row, own in _filled(runs):
        left = own.filter(~pl.col("proven"))
        if len(left):
            widest = left.sort("gap", nulls_last=False).row(-1, named=True)
            mean = left.select(pl.mean("gap")).item()
            gaps = [markdown.percent(mean), markdown.percent(widest["gap"])]
            rows.append([row.title, str(len(left)), *gaps, widest["task"]])
    return markdown.table(["Instances", "Open", "Mean gap", "Widest", "On"], "lrrrl", rows)


def _filled(runs: pl.DataFrame) -> list[tuple[Row, pl.DataFrame]]:
    """The rows that have runs, each with them."""
    long_runs = runs.filter(pl.col("time_limit") >= MIN_TIME_LIMIT, label="best")
    return [(row, own) for row in FAMILIES if len(own := long_runs.filter(row.runs))]
