"""The optima of Tables 5.1 to 5.4 beside those that the thesis's generator gives.

A size, n' and n̄, has two rows: five instances for each of two values of q. Single rows often do
not fit their q, but the mean of both does, so the comparison is by size.

This gives a finding and no verdict: the rows were pooled after the tables had been seen, and no
later run could judge that afresh.
"""

from functools import cache, reduce

import numpy as np
import polars as pl

from survnet.graph.arrays import Floats, Ints
from survnet.lab.report.frames.published import read_published
from survnet.lab.report.frames.runs import best_runs
from survnet.lab.report.laureana_thesis import THESIS_REPLICATES
from survnet.lab.studies.ecmbv.generators import added_set_sizes
from survnet.lab.studies.ecmbv.scenarios import ADDED, CLIQUE

COVERAGE = 0.99  # of the range of a size's mean; among 56 sizes, 95% would leave three outside
DRAWS = 20_000  # from which the distribution of a scenario's optimum is estimated
MAX_SET_FOR_ONE_BRANCH = 4  # the triple's other two nodes take two added nodes each
SIZE = ("clique", "added")


def optimum_of(set_sizes: Ints) -> Ints:
    """The optimum at the thesis's sizes, from the numbers of nodes added to each disjoint triple.

    It does not hold for tiny cliques, and no method uses it.
    """
    return np.where(set_sizes <= MAX_SET_FOR_ONE_BRANCH, 1, 2).sum(axis=-1)


def published_scenarios() -> pl.DataFrame:
    """The published rows, with their q as `triples`."""
    triples = pl.min_horizontal(SIZE) // pl.col("divisor")
    return read_published("2ecmbv").with_columns(triples=triples)


def impossible_rows() -> pl.Series:
    """For each fully solved row, whether its mean lies outside [q, 2q], which no optimum can."""
    rows = published_scenarios().filter(unsolved=0)
    return ~rows["optimum"].is_between(rows["triples"], 2 * rows["triples"])


def published_sizes() -> pl.DataFrame:
    """For each size, its two rows and their `mean`."""
    sizes = published_scenarios().group_by(SIZE, maintain_order=True)
    return sizes.agg(
        "triples", rows="optimum", mean=pl.mean("optimum"), unsolved=pl.sum("unsolved")
    )


def beside_ours(runs: pl.DataFrame) -> pl.DataFrame:
    """The sizes with a proven optimum in both scenarios. `ours` is the mean of their two means."""
    proofs = best_runs(runs.filter(status="optimal"))
    scenarios = proofs.group_by("scenario", clique=CLIQUE, added=ADDED, maintain_order=True)
    means = scenarios.agg("run", pl.mean("optimum"), graphs=pl.len())
    sizes = means.group_by(SIZE).agg(
        "run", pl.sum("graphs"), ours=pl.mean("optimum"), count=pl.len()
    )
    return with_ranges(
        published_sizes().join(sizes.filter(count=2), on=SIZE, maintain_order="left")
    )


def with_ranges(sizes: pl.DataFrame) -> pl.DataFrame:
    """Adds the generator's range for a size's mean, and whether the published one `fits` it."""
    ranges = [_range_of_mean(*size) for size in sizes.select("added", "triples").rows()]
    schema = dict.fromkeys(["lower", "upper"], pl.Float64)
    sizes = sizes.hstack(pl.DataFrame(ranges, schema=schema, orient="row"))
    # The means are tenths, and the rounding removes the error of their sum.
    return sizes.with_columns(fits=pl.col("mean").round(1).is_between("lower", "upper"))


def _range_of_mean(added: int, triple_counts: list[int]) -> tuple[float, float]:
    """The central interval of the mean optimum, over five instances for each number of triples."""
    instances = [_distribution(added, triples) for triples in triple_counts] * THESIS_REPLICATES
    total = reduce(np.convolve, instances)
    tail = (1 - COVERAGE) / 2
    lower, upper = np.searchsorted(total.cumsum(), [tail, 1 - tail]) / len(instances)
    return float(lower), float(upper)


@cache
def _distribution(added: int, triples: int) -> Floats:
    """The probability of each optimum from 0 on."""
    set_sizes = added_set_sizes(added, triples, np.random.default_rng(0), DRAWS)
    return np.bincount(optimum_of(set_sizes)) / DRAWS
