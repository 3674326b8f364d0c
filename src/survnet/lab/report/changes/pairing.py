"""Finds the tasks of two files that are on the same graph, and pairs their runs."""

import json

import polars as pl

from survnet.lab.report.frames.programs import IS_PROGRAM, with_claims_judged
from survnet.lab.report.frames.runs import (
    field,
    flatten_repeats,
    with_every_column,
    with_shown_names,
)
from survnet.lab.report.statistics.measures import is_close

TASK = ("study", "instance", "problem", "parameters")
METHOD = ("study", "problem", "label")
# Sizes that the graph alone decides. Others, such as `essential`, also depend on the code.
SIZES = ("nodes", "links", "clusters", "customers", "protected")
CONDITIONS = ("machine", "time_limit", "memory_limit", "engine", "seed", "versions")
OUTCOME = ("status", "objective", "bound", "seconds", "nodes", "root_bound", "finished")
IDENTITY = ("graph_digest", "instance_digest", "arguments", *(f"size.{name}" for name in SIZES))
CODE = ("code", "method", "options", "preprocessing")  # together, what a run executes
EFFORT = ("cpu_seconds", "lp_iterations", "cuts")
FLAGS = ("carried", "older_code")


def side(stored: pl.DataFrame, letter: str) -> pl.DataFrame:
    """Prepare one file's runs: the needed columns of `flatten_repeats`, and three more.

    `run`: the row's number.
    `setting`: the file's `letter`, the machine, and whether the run was carried over.
    `load`: its wall time per CPU second, which is above 1 if it had to wait for the processor.
    """
    stored = with_every_column(stored)
    normalised = [
        _normalised_json(stored[name]) for name in ("parameters", "arguments", "options", "cuts")
    ]
    runs = flatten_repeats(stored.with_columns(*normalised, pl.col(FLAGS).fill_null(False)))
    sizes = {f"size.{name}": field(f"sizes_before.{name}").cast(pl.String) for name in SIZES}
    added = ("task", "exact", "ended", "capped_time", "cheapest")
    more = ("label", "family", "solution", "claimed_bound", *CODE, *EFFORT, *FLAGS, *added)
    kept = dict.fromkeys((*TASK, *CONDITIONS, *OUTCOME, *IDENTITY, *more))
    return runs.with_columns(pl.col("seed").fill_null(0), **sizes).select(
        *kept,
        run=pl.int_range(pl.len()),
        setting=pl.concat_str(pl.lit(letter), "machine", "carried", ignore_nulls=True),
        load=(pl.col("seconds") / pl.col("cpu_seconds")).fill_nan(None).clip(1),
    )


def other(name: str) -> pl.Expr:
    """A's value in a pair. B's columns have no prefix, so a ratio above 1 favours B."""
    return pl.col(f"other.{name}")


BOTH_ENDED = pl.col("ended") & other("ended")
IS_RERUN = pl.any_horizontal(pl.col(name).ne_missing(other(name)) for name in ("label", *OUTCOME))
# An external program may have changed behind the same command.
IS_SAME_CODE = pl.all_horizontal(
    pl.col("code").is_not_null() & ~IS_PROGRAM,
    *(pl.col(name).eq_missing(other(name)) for name in CODE),
)


def common_tasks(a: pl.DataFrame, b: pl.DataFrame) -> pl.DataFrame:
    """The tasks that both name, with `graphs`: "same", "different" or "alike".

    `graph_digest` decides where both sides have it. Equal `instance_digest`s show the same graph
    too, but unequal ones show nothing, since they cover the generator's code. Then graphs are
    different if their arguments or sizes are, or if one design has two costs. Else they are alike.
    """

    def agree(name: str) -> pl.Expr:
        return pl.col(name) == other(name)  # null if either is unknown

    def identities(runs: pl.DataFrame) -> pl.DataFrame:
        return runs.group_by(TASK, maintain_order=True).agg(pl.col(IDENTITY).drop_nulls().first())

    tasks = join_sides(identities(a), identities(b), TASK)
    tasks = tasks.join(_repriced(a, b), on=TASK, how="left", maintain_order="left")
    marks = ["arguments", *(f"size.{name}" for name in SIZES)]
    graphs = (
        pl.when(agree("graph_digest"))
        .then(pl.lit("same"))
        .when(~agree("graph_digest"))
        .then(pl.lit("different"))
        .when(agree("instance_digest"))
        .then(pl.lit("same"))
        .when(pl.any_horizontal("repriced", *(~agree(name) for name in marks)))
        .then(pl.lit("different"))
        .otherwise(pl.lit("alike"))
    )
    return tasks.select(*TASK, graphs=graphs)


def paired_runs(
    a: pl.DataFrame, b: pl.DataFrame, tasks: pl.DataFrame, across_methods: bool
) -> pl.DataFrame:
    """Pair the runs of these tasks by seed. `rerun` is false if both are the same record.

    If a method is compared with itself, only the common seeds are used, provided there are any. If
    two methods are compared, every run is used: one whose seed has no partner is paired with the
    other side's runs in round-robin order.
    """
    keys = (*TASK, "paired_as")
    paired_as = pl.lit("") if across_methods else pl.col("label")
    a, b = (runs.with_columns(paired_as=paired_as) for runs in (a, b))
    b = b.join(tasks, on=TASK, how="semi", maintain_order="left")
    pairs = join_sides(_round_robin(a, b, keys), _round_robin(b, a, keys), keys).filter(
        (pl.col("turn") % other("turns") == other("turn"))
        | (other("turn") % pl.col("turns") == pl.col("turn"))
    )
    if not across_methods:
        is_matched = pl.col("seed") == other("seed")
        pairs = pairs.filter(is_matched | ~is_matched.any().over(keys))
    return with_shown_names(pairs.sort("run", "other.run").with_columns(rerun=IS_RERUN))


def with_designs_of(runs: pl.DataFrame, others: pl.DataFrame, tasks: pl.DataFrame) -> pl.DataFrame:
    """Check the external programs' claims in `runs` against the designs in `others` too."""
    theirs = others.join(tasks, on=TASK, how="semi").group_by(TASK).agg(theirs=pl.min("cheapest"))
    both = runs.join(theirs, on=TASK, how="left", maintain_order="left")
    return with_claims_judged(both, pl.min_horizontal("cheapest", "theirs"))


def join_sides(a: pl.DataFrame, b: pl.DataFrame, keys: tuple[str, ...]) -> pl.DataFrame:
    """Join the rows of B and A that have equal keys. A's columns get the prefix `other.`."""
    renamed = a.select(*keys, pl.all().name.prefix("other."))
    return b.join(renamed, on=keys, maintain_order="left")


def _round_robin(runs: pl.DataFrame, others: pl.DataFrame, keys: tuple[str, ...]) -> pl.DataFrame:
    """Number the runs of each key. Common seeds come first, and so get equal numbers."""
    seeds = others.select(*keys, "seed", is_shared=pl.lit(True)).unique()
    ordered = runs.join(seeds, on=(*keys, "seed"), how="left").sort(
        "is_shared", "seed", nulls_last=True
    )
    return ordered.with_columns(turn=pl.int_range(pl.len()).over(keys), turns=pl.len().over(keys))


def _repriced(a: pl.DataFrame, b: pl.DataFrame) -> pl.DataFrame:
    """For each task, whether the checker gave the same design different costs in A and B."""
    columns = (*TASK, "solution", "objective")
    designs = join_sides(a.select(columns), b.select(columns), (*TASK, "solution"))
    costs_differ = ~is_close("objective", "other.objective")
    return designs.group_by(TASK).agg(repriced=costs_differ.any())


def _normalised_json(texts: pl.Series) -> pl.Series:
    """Normalise JSON objects, so that a limit of 200 equals one of 200.0."""

    def plain(number: str) -> int | float:
        return int(float(number)) if float(number).is_integer() else float(number)

    objects = [json.loads(text or "{}", parse_float=plain) for text in texts]
    return pl.Series(texts.name, [json.dumps(each, sort_keys=True) for each in objects], pl.String)
