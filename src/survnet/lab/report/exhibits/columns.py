"""Tables from frames. A column is a heading beside the polars expression that fills it.

    tabulate(
        "Table 3: the root",
        runs,
        by=["scenario"],
        columns=[
            text("Group", "scenario"),
            *under("paper", number("Nodes", mean("nodes", method("paper")), decimals=1)),
        ],
    )

An expression sees the runs of one row. If it does not aggregate them, its first known value shows.
The row links to those runs, so a frame that is derived from runs should keep their names; see
`evidence`.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import polars as pl

from survnet.lab.report.exhibits.tables import (
    ABSENT,
    Cell,
    Column,
    Mark,
    Table,
    number_cell,
    outcome_cell,
)
from survnet.lab.report.frames.evidence import runs_by_row
from survnet.lab.report.frames.programs import CLAIMED, IS_PROGRAM
from survnet.lab.report.statistics.measures import EVERY_RUN, Value, expression, mean, of_best_run
from survnet.lab.report.wording import limit_text

CAPPED_MEAN_NOTE = "Mean times count a stopped run at its limit, and are then in italics."
SHIFTED_MEAN_NOTE = "Means are geometric with a shift of 1 s, and count a stopped run at its limit."
NO_TEXT = pl.lit(None, pl.String)


@dataclass(frozen=True)
class Computed:
    """A column whose cell in each row is `write(*values)`. Make one for a new kind of cell."""

    column: Column
    values: Sequence[Value]
    write: Callable[..., Cell]


SEED = Computed(Column("Seed"), [pl.col("seed").cast(pl.String).fill_null(ABSENT)], Cell)


def tabulate(
    caption: str,
    frame: pl.DataFrame,
    columns: Sequence[Computed],
    by: Sequence[Value] = (),
    note: str = "",
    origin: str = "",
) -> Table:
    """A row for each group of `by`, in order of appearance; without it, for each of the frame's."""
    heads = [each.column for each in columns]
    if frame.is_empty():
        return Table(caption, heads, [], note, origin)
    values = {
        f"{place}:{part}": expression(value)
        for place, each in enumerate(columns)
        for part, value in enumerate(each.values)
    }
    by_row = runs_by_row(frame)
    grouped = frame.with_row_index().group_by(by or "index", maintain_order=True)
    groups = grouped.agg(pl.col("index").alias("members"), **values)
    runs = [[name for row in members for name in by_row[row]] for members in groups["members"]]
    finished = groups.with_columns(pl.selectors.list().list.drop_nulls().list.first())
    rows = [
        [
            each.write(*(row[f"{place}:{part}"] for part in range(len(each.values))))
            for place, each in enumerate(columns)
        ]
        for row in finished.iter_rows(named=True)
    ]
    return Table(caption, heads, rows, note, origin, runs)


def under(group: str, *columns: Computed) -> list[Computed]:
    """Group these columns under one shared heading."""
    return [replace(each, column=replace(each.column, group=group)) for each in columns]


def rebuild_heading(label: str = "paper") -> str:
    """The heading that tells our reimplementation of a method from the published figures."""
    return f"Our rebuild (`{label}`)"


def marked(**conditions: pl.Expr) -> pl.Expr:
    """The first `Mark` whose condition holds, as in `marked(conflict=..., unproven=...)`."""
    return pl.coalesce(pl.when(holds).then(pl.lit(mark)) for mark, holds in conditions.items())


def text(heading: str, value: Value) -> Computed:
    def write(words: str | None) -> Cell:
        return Cell(ABSENT if words is None else words)

    return Computed(Column(heading, numeric=False), [value], write)


def method_label(heading: str = "Method", value: Value = "label") -> Computed:
    """A method's label, set as code."""

    def write(label: str | None) -> Cell:
        return Cell(label or ABSENT, is_code=bool(label))

    return Computed(Column(heading, numeric=False), [value], write)


def number(
    heading: str, value: Value, decimals: int | None = None, mark: pl.Expr = NO_TEXT
) -> Computed:
    """A column of numbers. Without `decimals`, integers get no decimals and others two."""

    def write(amount: float | None, shown: Mark | None) -> Cell:
        return number_cell(amount, decimals, shown)

    return Computed(Column(heading), [value, mark], write)


def seed(runs: pl.DataFrame) -> list[Computed]:
    """A column of the solver's seed, if some of these runs are repeats."""
    return [SEED] if (runs["repeat"] > 0).any() else []


def claimed_bound(runs: pl.DataFrame) -> list[Computed]:
    """A column of the external programs' bounds, if there are any. A false one has a dagger."""
    column = number("Claimed bound", "claimed_bound", mark=marked(conflict=pl.col("false_claim")))
    return [column] if runs["claimed_bound"].count() else []


def fraction(heading: str, count: Value, total: Value) -> Computed:
    """A column of fractions such as "4/5"."""

    def write(some: int | None, of: int | None) -> Cell:
        return Cell(f"{some or 0}/{of}" if of else ABSENT)

    return Computed(Column(heading), [count, total], write)


def outcome(heading: str, among: pl.Expr = EVERY_RUN, mark: pl.Expr = NO_TEXT) -> Computed:
    """The best run's objective, marked if it is unproven, or its status where it has none."""
    values = [of_best_run("objective", among), of_best_run("status", among), mark]
    return Computed(Column(heading), values, outcome_cell)


def known_outcome(heading: str, mark: pl.Expr = NO_TEXT) -> Computed:
    """Like `outcome`, from all that is known about the row's task, with any method and seed."""
    status = (
        pl.when(pl.col("optimum").is_not_null())
        .then(pl.lit("optimal"))
        .when("task_proven")
        .then(pl.lit("infeasible"))
        .otherwise(of_best_run("status"))
    )
    return Computed(Column(heading), ["best_objective", status, mark], outcome_cell)


def seconds(heading: str = "Time (s)", among: pl.Expr = EVERY_RUN) -> Computed:
    """The best run's time, marked if the limit stopped it."""
    mark = marked(unproven=~of_best_run("ended", among))
    return number(heading, of_best_run("seconds", among), 2, mark)


def proven(among: pl.Expr = EVERY_RUN) -> Computed:
    """How many of the runs have a proof of their own, such as "4/5 (1 infeasible)".

    An external program has none, and gets "4/5 claimed".
    """

    def write(proofs: int, count: int, infeasible: int, are_claims: bool) -> Cell:
        remark = f" ({infeasible} infeasible)" if infeasible else " claimed" if are_claims else ""
        return Cell(f"{proofs}/{count}{remark}" if count else ABSENT)

    are_claims = IS_PROGRAM.filter(among).all()
    has_proof = among & pl.col("ended") & (pl.col("proven") | (CLAIMED & are_claims))
    is_infeasible = among & (pl.col("status") == "infeasible")
    values = [has_proof.sum(), among.sum(), is_infeasible.sum(), are_claims]
    return Computed(Column("Proven"), values, write)


def proofs(heading: str, count: pl.Expr, are_claims: pl.Expr, decimals: int | None = 0) -> Computed:
    """A number of proofs, or such as "4 claimed" for an external program."""

    def write(amount: float | None, is_claim: bool) -> Cell:
        shown = number_cell(amount, decimals).text
        return Cell(f"{shown} claimed" if is_claim and amount is not None else shown)

    return Computed(Column(heading), [count, are_claims], write)


def time_limit(heading: str, limit: Value = "time_limit") -> Computed:
    """A column with the range of each row's time limits, such as "20 s" or "20 to 300 s"."""
    ends = [expression(limit).min(), expression(limit).max()]
    return Computed(Column(heading), ends, lambda *limits: Cell(limit_text(limits)))


def mean_seconds(
    heading: str = "Time (s)", among: pl.Expr = EVERY_RUN, decimals: int = 2
) -> Computed:
    """The mean time, marked if some runs count at their limit. See `CAPPED_MEAN_NOTE`."""
    mark = marked(unproven=(among & ~pl.col("ended")).any())
    return number(heading, mean("capped_time", among), decimals, mark)
