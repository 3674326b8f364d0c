"""Stress tests of `best`: networks from no paper, ten times the size, and short time limits."""

from typing import Any

import polars as pl

from survnet.lab.manual import markdown
from survnet.lab.report.frames.runs import distinct, field

NODES = field("sizes_before.nodes")
SHAPES = ("complete", "clustered", "planar")


def ordinary(runs: pl.DataFrame) -> str:
    own = runs.filter(family="ordinary", label="best").with_columns(NODES.alias("size"))
    rows = [
        [
            f"`{run['problem']}`",
            run["scenario"].removeprefix("ordinary-"),
            markdown.whole(run["size"]),
            markdown.whole(run["objective"]),
            markdown.whole(run["bound"]),
            _outcome(run),
        ]
        for run in own.iter_rows(named=True)
    ]
    headings = ["Problem", "Network", "Nodes", "Objective", "Bound", "Result"]
    return markdown.table(headings, "llrrrl", rows)


def steiner_trees(runs: pl.DataFrame) -> str:
    own = runs.filter(family="steiner-trees", label="best")
    median = own.select(pl.median("capped_time")).item()
    left = own.filter(~pl.col("proven")).select("instance", "gap").rows()
    still_open = ", ".join(f"{name} ({markdown.percent(gap)})" for name, gap in left)
    row = [markdown.proven(own), markdown.seconds(median), markdown.longest_proof(own), still_open]
    headings = ["Steiner trees proven", "Median (s)", "Longest proof (s)", "Open, with the gap"]
    return markdown.table(headings, "rrrl", [row])


def scaling(runs: pl.DataFrame) -> str:
    own = runs.filter(family="scaling", label="best").with_columns(NODES.alias("size"))
    rows = [
        [
            f"`{run['problem']}`",
            markdown.whole(run["size"]),
            markdown.whole(run["objective"]),
            markdown.whole(run["bound"]),
            _outcome(run),
            markdown.whole(run["peak_memory_mb"]),
        ]
        for problem in distinct(own, "problem")
        for run in own.filter(problem=problem).sort("size").iter_rows(named=True)
    ]
    headings = ["Problem", "Nodes", "Objective", "Bound", "Result", "Memory (MB)"]
    return markdown.table(headings, "lrrrlr", rows)


def overrun(runs: pl.DataFrame) -> str:
    """Tabulate the longest time from the limit until a method's design is checked."""
    late = (pl.col("answer_seconds") - pl.col("time_limit")).clip(lower_bound=0)
    own = runs.filter(family="overrun")
    rows = []
    for problem in distinct(own, "problem"):
        row = [f"`{problem}`"]
        for shape in SHAPES:
            shaped = own.filter(field("arguments.shape") == shape, problem=problem)
            sizes = shaped.group_by(size=field("arguments.nodes")).agg(late.max()).sort("size")
            row.append("; ".join(f"{delay:.2f} at {size:,}" for size, delay in sizes.rows()))
        rows.append(row)
    return markdown.table(["Problem", *map(str.capitalize, SHAPES)], "lrrr", rows)


def _outcome(run: dict[str, Any]) -> str:
    if run["proven"]:
        return f"{run['status']} in {markdown.seconds(run['seconds'])} s"
    return str(run["status"]) if run["gap"] is None else f"gap {markdown.percent(run['gap'])}"
