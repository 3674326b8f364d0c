"""The speed-up of `best` over the paper's methods, and over every other exact method.

Both sides are timed by `seconds`, which includes each method's preprocessing and heuristics.
"""

from collections.abc import Mapping, Sequence

import polars as pl

from survnet.lab.report.exhibits.columns import (
    Computed,
    method_label,
    number,
    proofs,
    tabulate,
    text,
    time_limit,
    under,
)
from survnet.lab.report.exhibits.tables import ABSENT, Cell, Column, Table
from survnet.lab.report.frames.programs import is_program
from survnet.lab.report.frames.runs import distinct, pair
from survnet.lab.report.section import Section
from survnet.lab.report.statistics.intervals import MIN_PAIRS, speed_up
from survnet.lab.report.statistics.measures import shifted_mean

SPEED_UP_NOTE = (
    "Each row has every instance on which both ran, with both cut off at the shorter limit. Means "
    "are geometric with a shift of 1 s, include preprocessing and heuristics, and count a stopped "
    "run at that limit. The speed-up is the ratio of the two means. Its 95% interval needs "
    f"{MIN_PAIRS} instances. Proven includes the infeasible instances."
)
SHORTER_LIMIT = pl.min_horizontal("time_limit", "other.time_limit")


def fastest_pairs(runs: pl.DataFrame, paper_methods: Sequence[str]) -> pl.DataFrame:
    """Pair `best` with the virtual best of the paper's methods: the fastest on each instance."""
    pairs = pair(runs.filter("exact"), "best", *paper_methods)
    has_failed = pl.col("other.status") == "error"
    by_speed = pairs.sort(
        ~pl.col("other.ended"), has_failed, "other.capped_time", maintain_order=True
    )
    fastest = by_speed.unique("task", keep="first", maintain_order=True)
    problems = pl.Enum(distinct(runs, "problem"))
    return fastest.sort(pl.col("problem").cast(problems), maintain_order=True)


def speed_ups_table(sections: Mapping[str, Section]) -> Table:
    """The front page's table: each problem's speed-up, on the paper's own instances only."""
    sides = ("run", "label", "ended", "capped_time", "time_limit", "method")
    parts = []
    for section in sections.values():
        tasks = pl.col("task").n_unique().over("problem")
        pairs = fastest_pairs(section.main_runs.with_columns(tasks=tasks), section.paper_methods)
        parts.append(pairs.select("problem", "tasks", *sides, *(f"other.{each}" for each in sides)))
    pairs = pl.concat(parts) if parts else pl.DataFrame()

    def write_count(count: int, tasks: int) -> Cell:
        return Cell(f"{count:,} of {tasks:,}")

    columns = [
        method_label("Problem", "problem"),
        Computed(Column("Instances"), [pl.len(), "tasks"], write_count),
        *_comparison("Rebuild"),
    ]
    caption = "`best` beside our rebuild of the paper's methods, on the paper's own instances"
    note = f"The rebuild is each instance's fastest run of the paper's methods. {SPEED_UP_NOTE}"
    caveats = [
        f"{each.problem}: {each.timing_caveat}" for each in sections.values() if each.timing_caveat
    ]
    return tabulate(caption, pairs, columns, ["problem"], note=" ".join([note, *caveats]))


def fastest_table(runs: pl.DataFrame, section: Section) -> Table:
    """One study's speed-ups, in separate rows for the paper's instances and for the others."""
    paper_methods = section.paper_methods

    def write_wins(labels: str | None) -> Cell:
        fastest_labels = (labels or "").split()
        wins = [
            f"`{label}` {fastest_labels.count(label)}"
            for label in paper_methods
            if label in fastest_labels
        ]
        return Cell(", ".join(wins) or ABSENT, has_code=True)

    is_main = pl.col("run").is_in(section.main_runs["run"].to_list())
    pairs = fastest_pairs(runs, paper_methods).sort(~is_main, maintain_order=True)
    kind = pl.when(is_main).then(pl.lit("the paper's")).otherwise(pl.lit("others"))
    fastest_labels = pl.col("other.label").filter("other.ended").str.join(" ")
    columns = [
        text("Problem", "problem"),
        text("Set", "kind"),
        number("Instances", pl.len()),
        *_comparison("Rebuild"),
        Computed(Column("Fastest, and how often", numeric=False), [fastest_labels], write_wins),
    ]
    labels = ", ".join(f"`{label}`" for label in paper_methods)
    return tabulate(
        "`best` beside the fastest of the paper's methods, as we rebuilt them",
        pairs.with_columns(kind=kind),
        columns,
        by=["problem", "kind"],
        note=f"The rebuild is each instance's fastest run of: {labels}. {SPEED_UP_NOTE}",
    )


def rivals_table(runs: pl.DataFrame) -> Table:
    rivals = distinct(runs.filter("exact", pl.col("label") != "best"), "label")
    order = [
        pl.col("problem").cast(pl.Enum(distinct(runs, "problem"))),
        pl.col("other.label").cast(pl.Enum(rivals)),
    ]
    columns = [
        text("Problem", "problem"),
        method_label("Rival", "other.label"),
        number("Instances", pl.len()),
        *_comparison("Rival"),
    ]
    return tabulate(
        "`best` beside each other exact method",
        pair(runs, "best", *rivals).sort(order, maintain_order=True),
        columns,
        by=["problem", "other.label"],
        note=f"{SPEED_UP_NOTE} Rows with different instances do not compare with each other.",
    )


def _comparison(rival: str) -> list[Computed]:
    """The columns that compare the two sides of some pairs."""

    def write_speed_up(times: dict[str, list[float]]) -> Cell:
        return Cell(speed_up(times["own"], times["other"]))

    times = pl.struct(
        own=pl.col("capped_time").implode(), other=pl.col("other.capped_time").implode()
    )
    return [
        time_limit("Limit", SHORTER_LIMIT),
        *under(
            "Proven",
            number("`best`", pl.sum("ended")),
            proofs(rival, pl.sum("other.ended"), is_program("other.")),
        ),
        *under(
            "Mean (s)",
            number("`best`", shifted_mean("capped_time"), 2),
            number(rival, shifted_mean("other.capped_time"), 2),
        ),
        Computed(Column("Speed-up"), [times], write_speed_up),
    ]
