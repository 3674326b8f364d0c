"""The table that compares two methods, in a form that can go into a paper."""

from collections.abc import Iterator

import polars as pl

from survnet.lab.report.changes.pairing import BOTH_ENDED, METHOD, TASK, other
from survnet.lab.report.changes.timing import Timings
from survnet.lab.report.exhibits.columns import (
    SHIFTED_MEAN_NOTE,
    Computed,
    number,
    proofs,
    tabulate,
    text,
    under,
)
from survnet.lab.report.exhibits.tables import ABSENT, Cell, Column, Table
from survnet.lab.report.frames.programs import CLAIM_NOTE, is_program
from survnet.lab.report.statistics.intervals import MIN_PAIRS, MIN_TIMED_SECONDS
from survnet.lab.report.statistics.measures import shifted_mean
from survnet.lab.report.wording import counted

SIDES = ("other.", "")  # the prefixes of A and of B


def versus_table(
    pairs: pl.DataFrame, timings: Timings, names: tuple[str, str], remarks: list[str]
) -> Table:
    """Build two rows for each problem. The note repeats `remarks`, so the table can stand alone."""

    def speed_up(is_b: bool, *method: str) -> Cell:
        return Cell(str(timings[method].ratio or "too few") if is_b else "")

    def verdict(is_b: bool, *method: str) -> Cell:
        return Cell((timings[method].verdict or ABSENT) if is_b else "")

    sides = [_by_instance(pairs, side, name) for side, name in zip(SIDES, names, strict=True)]
    instances = pl.concat(sides).sort(pl.col("run").min().over(METHOD), maintain_order=True)
    count = pl.when(pl.col("exact").all()).then(pl.sum("ended").round(2))
    columns = [
        text("Problem", "problem"),
        text("Method", "name"),
        number("Instances", pl.len()),
        number("Seeds", pl.max("seeds")),
        proofs("Proven", count, pl.col("is_program").all(), decimals=None),
        *under(
            "Mean",
            number("Time (s)", shifted_mean("capped_time"), 2),
            number("Nodes", shifted_mean("nodes"), 1),
            number("LP iterations", shifted_mean("lp_iterations"), 0),
        ),
        Computed(Column("Speed-up (95%)"), ["is_b", *METHOD], speed_up),
        Computed(Column("Verdict", numeric=False), ["is_b", *METHOD], verdict),
    ]
    note = [
        SHIFTED_MEAN_NOTE,
        "Nodes and LP iterations are from the pairs of runs that both ended. The "
        f"speed-up is the median over the instances of the time of {names[0]} (A) over that of "
        f"{names[1]} (B), with a bootstrap interval. It needs {MIN_PAIRS} instances on which a "
        f"run ended and one took {MIN_TIMED_SECONDS:g} s.",
        *remarks,
        *([CLAIM_NOTE] if instances["is_program"].any() else []),
    ]
    caption = f"{names[0]} and {names[1]} on the same instances"
    table = tabulate(caption, instances, columns, by=[*METHOD, "is_b"], note=" ".join(note))
    return table.without_empty_columns()


def remarks(pairs: pl.DataFrame) -> Iterator[str]:
    """Explain how seeds and time limits were matched."""
    if pairs.select(TASK).is_duplicated().any():
        yield (
            "Each instance counts once, with the geometric mean of its times and the share of its "
            "seeds that gave a proof."
        )
    if unmatched := len(pairs.filter(pl.col("seed") != other("seed"))):
        in_a, in_b = (pairs[f"{side}seed"].n_unique() for side in SIDES)
        yield (
            f"A has {counted(in_a, 'seed')} and B has {in_b}. Every run is used, so in "
            f"{counted(unmatched, 'pair')} a run whose seed the other side lacks is paired with a "
            "run with another seed."
        )
    if len(pairs.filter(pl.col("time_limit") != other("time_limit"))):
        yield "Where the time limits differ, both runs are cut off at the shorter one."


def _by_instance(pairs: pl.DataFrame, side: str, name: str) -> pl.DataFrame:
    """Average one side over its seeds. A run that is in several pairs counts once."""

    def own(column: str) -> pl.Expr:
        return pl.col(side + column)

    def mean_of_runs(column: str, among: pl.Expr) -> pl.Expr:
        is_first = own("run").filter(among).is_first_distinct()
        return own(column).filter(among).filter(is_first).log1p().mean().exp() - 1

    return pairs.group_by(*METHOD, "task", maintain_order=True).agg(
        pl.min("run"),
        name=pl.lit(name),
        is_b=pl.lit(not side),
        is_program=is_program(side).all(),
        exact=own("exact").all(),
        seeds=own("seed").n_unique(),
        ended=own("ended").filter(own("run").is_first_distinct()).mean(),
        capped_time=mean_of_runs("capped_time", pl.col("is_timed")),
        nodes=mean_of_runs("nodes", BOTH_ENDED),
        lp_iterations=mean_of_runs("lp_iterations", BOTH_ENDED),
    )
