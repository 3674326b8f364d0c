"""Which tasks of two files are on the same graph, and their runs side by side."""

import json

import polars as pl

from survnet.lab.report.measures import is_close
from survnet.lab.report.runs import field, flatten

TASK = ("study", "instance", "problem", "parameters")
METHOD = ("study", "problem", "label")
# Sizes that the graph alone decides. Others, such as `essential`, also depend on the code.
SIZES = ("nodes", "links", "clusters", "customers", "protected")
CONDITIONS = ("machine", "time_limit", "memory_limit", "engine", "seed", "versions")
OUTCOME = ("status", "objective", "bound", "seconds", "nodes", "root_bound", "finished")
IDENTITY = ("graph_digest", "instance_digest", "arguments", *(f"size.{name}" for name in SIZES))


def side(stored: pl.DataFrame) -> pl.DataFrame:
    """One file's runs, with the columns of `flatten` that a comparison reads."""
    respelt = [_respelt(stored[name]) for name in ("parameters", "arguments")]
    runs = flatten(stored.with_columns(respelt))
    sizes = {f"size.{name}": field(f"sizes_before.{name}").cast(pl.String) for name in SIZES}
    added = ("task", "exact", "ended", "charged")
    return runs.with_columns(**sizes).select(
        *TASK, "label", "solution", *CONDITIONS, *OUTCOME, *IDENTITY, *added
    )


def other(name: str) -> pl.Expr:
    """A's value in a pair. B's has the plain name, so that ratios above 1 speak for B."""
    return pl.col(f"other.{name}")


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

    tasks = _beside(identities(a), identities(b), TASK)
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


def paired_runs(a: pl.DataFrame, b: pl.DataFrame, tasks: pl.DataFrame) -> pl.DataFrame:
    """Each method's two runs of these tasks. They are not `redone` if both are the same record."""
    pairs = _beside(a, b.join(tasks, on=TASK, maintain_order="left"), (*TASK, "label"))
    return pairs.with_columns(
        redone=pl.any_horizontal(pl.col(name).ne_missing(other(name)) for name in OUTCOME)
    )


def _beside(a: pl.DataFrame, b: pl.DataFrame, keys: tuple[str, ...]) -> pl.DataFrame:
    renamed = a.select(*keys, pl.exclude(keys).name.prefix("other."))
    return b.join(renamed, on=keys, maintain_order="left")


def _repriced(a: pl.DataFrame, b: pl.DataFrame) -> pl.DataFrame:
    """The tasks on which the checker gave one design two costs."""
    columns = (*TASK, "solution", "objective")
    designs = _beside(a.select(columns), b.select(columns), (*TASK, "solution"))
    costs_differ = ~is_close("objective", "other.objective")
    return designs.group_by(TASK).agg(repriced=costs_differ.any())


def _respelt(texts: pl.Series) -> pl.Series:
    """JSON objects spelt in one way, so that a limit of 200 meets one of 200.0."""

    def plain(number: str) -> int | float:
        return int(float(number)) if float(number).is_integer() else float(number)

    objects = [json.loads(text or "{}", parse_float=plain) for text in texts]
    return pl.Series(texts.name, [json.dumps(each, sort_keys=True) for each in objects], pl.String)
