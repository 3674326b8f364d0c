"""A study's runs as one flat polars frame, and the few ways in which the report reshapes it."""

import json
from collections import Counter
from typing import Any

import polars as pl

from survnet.lab.report.frames.programs import IS_PROGRAM, with_claims_judged
from survnet.lab.runner.code import digest
from survnet.lab.runner.paths import slug
from survnet.lab.runner.records.schema import SCHEMA

# A task is one problem on one instance with one set of parameters. Methods are compared by task.
TASK = ("instance", "problem", "parameters")
PROVEN = ("optimal", "infeasible")
FLATTENED = ("parameters", "arguments", "cuts", "counts", "sizes_before", "sizes_after")
IS_OWN = pl.col("family").str.contains("^own(:|$)")  # the user's files: "own", or "own:NAME"
OWN_NAME = pl.col("family").str.extract("(?s)^own:(.*)")
MAX_NAME_LENGTH = 200  # characters of a run's name, which is also that of its files
_NOTHING = "nothing"  # a column of nulls, which stands in for a key that no run has


def flatten(stored: pl.DataFrame) -> pl.DataFrame:
    """One run for each task and method: `flatten_repeats`, for the first solver seed alone."""
    return flatten_repeats(stored).filter(repeat=0)


def flatten_repeats(stored: pl.DataFrame) -> pl.DataFrame:
    """One study's rows of `runs.parquet`, in their order, with these columns added.

    `counts.lps` and so on: each key of the JSON columns in `FLATTENED`. Read them with `field`.
    `run`: a name that no other run has, such as "star.eil51.star.7.best".
    `task`: the instance, problem and parameters, such as "eil51, star, alpha 7".
    `proven`: whether the run ended optimal or infeasible.
    `ended`: whether the method finished within the limit. An exact method needs a proof, and any
        other its LP bound or design. A proof that relies on the fallback design, which all methods
        share, does not count. An external program's word is taken, unless it is a `false_claim`.
    `capped_time`: its time if it ended, and otherwise its time limit (PAR1).
    `rank`: its unique position when runs with a proof come first, and then cheaper solutions.
    `task_proven`, `best_objective`, `best_bound`, `optimum`: what our methods know about its
        task, with any seed. `cheapest` is like `best_objective`, with the programs' designs too.
    """
    runs = with_every_column(stored).with_columns(pl.lit(None, pl.Int64).alias(_NOTHING))
    for column in FLATTENED:
        runs = runs.with_columns(_keys_as_columns(runs[column]))

    objective = pl.col("objective")
    proven = pl.col("status").is_in(PROVEN)
    exact = pl.col("exact").fill_null(True)
    in_time = (pl.col("seconds") < pl.col("time_limit")) & (pl.col("status") != "error")
    is_own_work = field("counts.first_design_kept").is_null()
    ended = is_own_work & (proven | (~exact & in_time.fill_null(False)))
    parameters = pl.Series([_parameters_text(text) for text in runs["parameters"]], dtype=pl.String)
    ranking = pl.arg_sort_by(~proven, objective, nulls_last=True, maintain_order=True)
    runs = runs.with_columns(
        task=pl.concat_str("instance", "problem", parameters, separator=", ", ignore_nulls=True),
        run=pl.Series(names_of_runs(runs), dtype=pl.String),
        repeat=pl.col("repeat").fill_null(0),
        exact=exact,
        proven=proven,
        ended=ended,
        rank=ranking.arg_sort(),
    )
    runs = runs.with_columns(
        task_proven=proven.any().over("task"),
        cheapest=objective.min().over("task"),
        best_objective=pl.when(~IS_PROGRAM).then(objective).min().over("task"),
        best_bound=pl.col("bound").max().over("task"),
        optimum=objective.filter(pl.col("status") == "optimal").min().over("task"),
    )
    return with_claims_judged(runs, pl.col("cheapest"))


def names_of_runs(runs: pl.DataFrame) -> list[str]:
    """Name the rows of runs.parquet. The names are safe in a shell and differ in more than case."""
    names = []
    rows = runs.select("study", *TASK, "label", "repeat", "seed").rows()
    for study, instance, problem, parameters, label, repeat, seed in rows:
        parts = [study, instance, problem, *json.loads(parameters).values(), label]
        names.append(slug(*parts, *[f"seed{seed}"] * bool(repeat)).lower()[:MAX_NAME_LENGTH])
    counts = Counter(names)
    return [
        name if counts[name] == 1 else f"{name}.{digest(row)}"
        for name, row in zip(names, rows, strict=True)
    ]


def with_every_column(stored: pl.DataFrame) -> pl.DataFrame:
    """Add the columns that an older file lacks, filled with nulls."""
    lacking = [pl.lit(None, SCHEMA[name]).alias(name) for name in SCHEMA if name not in stored]
    return stored.with_columns(lacking)


def with_shown_names(runs: pl.DataFrame) -> pl.DataFrame:
    """Replace `problem` and `label` by the names that the comparisons show and group by.

    A named family of the user's is a problem of its own, such as "2ncon on cities".
    """
    return runs.with_columns(
        problem=pl.concat_str("problem", OWN_NAME, separator=" on ", ignore_nulls=True),
        label=pl.when(IS_PROGRAM).then(pl.col("label") + " (own claim)").otherwise("label"),
    )


def field(name: str) -> pl.Expr:
    """A flattened key, such as `counts.lp_bound`. Unlike `pl.col`, null if no run has it."""
    return pl.coalesce(pl.selectors.by_name(name, require_all=False), _NOTHING).alias(name)


def pair(runs: pl.DataFrame, label: str, *other_labels: str) -> pl.DataFrame:
    """Join each run of one method with the others' runs of the same task, as `other.seconds` etc.

    If their limits differ, `ended` and `capped_time` are what they were at the shorter one.
    """
    others = runs.filter(pl.col("label").is_in(other_labels))
    others = others.select(pl.all().name.prefix("other."))
    pairs = runs.filter(label=label).join(
        others, left_on="task", right_on="other.task", maintain_order="left"
    )
    return at_shorter_limit(pairs)


def at_shorter_limit(pairs: pl.DataFrame) -> pl.DataFrame:
    """Censor both runs of each pair at the shorter of their time limits."""
    limit = pl.min_horizontal("time_limit", "other.time_limit")
    return pairs.with_columns(*_stopped_at(limit), *_stopped_at(limit, "other."))


def under_one_limit(runs: pl.DataFrame) -> pl.DataFrame:
    """Censor each run at the shortest time limit among its task's runs."""
    limit = pl.col("time_limit").min().over("task")
    return runs.with_columns(*_stopped_at(limit), proven=pl.col("proven") & ~_outlasts(limit))


def best_runs(runs: pl.DataFrame) -> pl.DataFrame:
    """The best of these runs for each task: one with a proof, else the cheapest solution."""
    ranks = runs.group_by("task", maintain_order=True).agg(pl.col("rank").min())
    return ranks.select("rank").join(runs, on="rank", maintain_order="left")


def timelines(runs: pl.DataFrame) -> pl.DataFrame:
    """A row for each entry of each run's timeline, as `time`, `lower` and `upper`."""
    entry = pl.col("timeline").list
    entries = runs.filter(entry.len() > 0).explode("timeline")
    return entries.with_columns(time=entry.get(0), lower=entry.get(1), upper=entry.get(2))


def grouped_by(frame: pl.DataFrame, *keys: str) -> pl.DataFrame:
    """Make rows with equal keys adjacent, in the order in which the keys first appear."""
    first_row = pl.col("index").min().over(keys)
    return frame.with_row_index().sort(first_row, maintain_order=True).drop("index")


def distinct(frame: pl.DataFrame, column: str) -> list[Any]:
    """A column's values, in the order in which they first appear."""
    return frame[column].unique(maintain_order=True).to_list()


def _stopped_at(limit: pl.Expr, side: str = "") -> list[pl.Expr]:
    outlasts = _outlasts(limit, side)
    capped_time = pl.when(outlasts).then(limit).otherwise(f"{side}capped_time")
    return [pl.col(f"{side}ended") & ~outlasts, capped_time.alias(f"{side}capped_time")]


def _outlasts(limit: pl.Expr, side: str = "") -> pl.Expr:
    """Whether a run had more time than `limit`, and used it."""
    return (pl.col(f"{side}time_limit") > limit) & (pl.col(f"{side}capped_time") > limit)


def _keys_as_columns(texts: pl.Series) -> list[pl.Series]:
    """Make a column of each JSON key. One with both numbers and words becomes text."""
    objects = [json.loads(text or "{}") for text in texts]
    keys = sorted({key for each in objects for key in each})
    return [
        pl.Series(f"{texts.name}.{key}", [each.get(key) for each in objects], strict=False)
        for key in keys
    ]


def _parameters_text(parameters: str) -> str | None:
    return ", ".join(f"{name} {value}" for name, value in json.loads(parameters).items()) or None
