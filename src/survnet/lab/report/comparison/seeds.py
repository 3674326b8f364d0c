"""Performance variability: how far each method's results move with the solver's seed."""

import polars as pl

from survnet.lab.report.exhibits.columns import (
    NO_TEXT,
    SHIFTED_MEAN_NOTE,
    Computed,
    method_label,
    number,
    tabulate,
    text,
    under,
)
from survnet.lab.report.exhibits.tables import Cell, Column, Table, number_cell
from survnet.lab.report.frames.programs import IS_PROGRAM
from survnet.lab.report.frames.runs import grouped_by, with_shown_names
from survnet.lab.report.frames.subsets import Subset, subsets
from survnet.lab.report.statistics.measures import SHORTEST_SECONDS, shifted_mean

NOTE = (
    "A range goes from the seed with the least value to that with the greatest. The methods of one "
    f"set of instances ran on all of them, with each of their seeds. {SHIFTED_MEAN_NOTE} Nodes "
    "and LP iterations are such means too, over the instances on which every run of the set "
    "ended. Slowest / fastest is the median instance's ratio of times between its seeds."
)


def seeds_table(runs: pl.DataFrame) -> Table:
    """Tabulate runs from `flatten_repeats`. The table is empty if no run was repeated."""
    runs = with_shown_names(runs)
    seeds = pl.col("repeat").n_unique()
    is_complete = seeds.over("task", "label") == seeds.over("problem", "label")
    repeated = runs.filter((seeds > 1).over("problem", "label").any().over("problem"), is_complete)
    parts = [_by_seed(each) for each in subsets(repeated) if each.runs["repeat"].n_unique() > 1]
    columns = [
        text("Problem", "problem"),
        text("Instances", "subset"),
        method_label(),
        number("Seeds", pl.len()),
        _range("Proven", "proofs", 0, pl.when("is_program").then(pl.lit(" claimed"))),
        *under(
            "Time",
            _range("Mean (s)", "mean_seconds", 2),
            number("Slowest / fastest", pl.when(pl.len() > 1).then(pl.first("spread")), 2),
        ),
        _range("Nodes", "nodes", 1),
        _range("LP iterations", "lp_iterations", 0),
    ]
    frame = pl.concat(parts) if parts else pl.DataFrame()
    by = ["problem", "subset", "label"]
    return tabulate("The spread over solver seeds", frame, columns, by, note=NOTE)


def _by_seed(subset: Subset) -> pl.DataFrame:
    """A row for each method and seed."""
    seconds = pl.col("capped_time").clip(SHORTEST_SECONDS)
    runs = subset.runs.with_columns(
        all_ended=pl.col("ended").all().over("task"),
        spread=(seconds.max() / seconds.min()).over("task", "label"),
    )
    by_seed = grouped_by(runs, "label").group_by("problem", "label", "repeat", maintain_order=True)
    return by_seed.agg(
        run=pl.col("run"),
        subset=pl.lit(subset.name),
        is_program=IS_PROGRAM.any(),
        proofs=pl.when(pl.col("exact").all()).then(pl.sum("ended")),
        mean_seconds=shifted_mean("capped_time"),
        spread=pl.median("spread"),
        nodes=shifted_mean("nodes", pl.col("all_ended")),
        lp_iterations=shifted_mean("lp_iterations", pl.col("all_ended")),
    )


def _range(heading: str, column: str, decimals: int, remark: pl.Expr = NO_TEXT) -> Computed:
    """A column of ranges such as "3 to 5", with a single number where all seeds agree."""

    def write(low: float | None, high: float | None, suffix: str | None) -> Cell:
        ends = dict.fromkeys(number_cell(end, decimals).text for end in (low, high))
        return Cell(" to ".join(ends) + (suffix or ""))

    return Computed(Column(heading), [pl.min(column), pl.max(column), remark], write)


def by_seed(runs: pl.DataFrame, case: str = "task") -> pl.DataFrame:
    """Make `task` name the case and the solver seed, so that `pair` joins equal seeds."""
    return runs.with_columns(task=pl.format("{} {}", case, "repeat"))


def means_over_seeds(pairs: pl.DataFrame, own: pl.Expr, other: pl.Expr) -> pl.DataFrame:
    """A row for each `case`, with the geometric `mean` and `other_mean` of its two sides."""
    return pairs.group_by("case", maintain_order=True).agg(
        "run", "other.run", mean=own.log().mean().exp(), other_mean=other.log().mean().exp()
    )
