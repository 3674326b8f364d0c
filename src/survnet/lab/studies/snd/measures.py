"""What Chimani, Kandyba, Ljubić and Mutzel (2010) measure."""

from collections.abc import Sequence

import polars as pl

from survnet.lab.report.frames.published import read_published
from survnet.lab.report.frames.runs import distinct, field
from survnet.lab.report.frames.subsets import on_shared_tasks
from survnet.lab.report.statistics.measures import percent_below

PAPER_PROBLEMS = ("2ncon", "2rsn", "2rpcsn")  # the paper has no experiment on 2ECON
MODELS = ("paper", "dflow", "ucut", "uflow", "dcut", "ucut-no-engine-cuts")  # those of Figure 6
NODES = field("sizes_before.nodes")
LP_BOUND = field("counts.lp_bound")  # only a run that has solved its LP to the end has one
# The paper's gap, (OPT - LP) / OPT. The LP is the model's alone: no engine has cut or rounded it.
LP_GAP = percent_below(LP_BOUND, "optimum")
IS_INFEASIBLE = (pl.col("status") == "infeasible").any().over("task")
BRANCHED = pl.col("nodes") > 1


def feasible(runs: pl.DataFrame) -> pl.DataFrame:
    """Like the paper, leave out infeasible instances. No model is built for them."""
    return runs.filter(~IS_INFEASIBLE)


def in_table(number: int) -> pl.Expr:
    """Whether a run is on one of the groups of the paper's Table 1, 2 or 3."""
    if number == 3:
        groups = read_published("snd-roots")
    else:
        groups = read_published("snd-times").filter(table=number)
    return pl.col("scenario").is_in(distinct(groups, "group"))


def on_equal_terms(runs: pl.DataFrame, labels: Sequence[str], *groups: str) -> pl.DataFrame:
    """`on_shared_tasks`, with each run's `time_limit` set to the limit at which it counts."""
    shared = on_shared_tasks(runs, labels, *groups)
    return shared.with_columns(pl.col("time_limit").min().over("task"))
