"""Measures over a table of runs, computed apart from any drawing."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import polars as pl

TASK = ("instance", "problem", "parameters")  # what methods are compared on
PROVEN = ("optimal", "infeasible")
SHORTEST_SECONDS = 0.01  # ratios of shorter times are noise


def json_field(column: str, key: str, kind: Any = pl.Float64) -> pl.Expr:
    """One key of a JSON column, such as `alpha` of `parameters`, as a column of that name."""
    return pl.col(column).str.json_path_match(f"$['{key}']").cast(kind).alias(key)


@dataclass(frozen=True)
class Curve:
    """A rising step function: from `positions[k]` on, it has the value `shares[k]`."""

    positions: list[float]
    shares: list[float]


def performance_profile(runs: pl.DataFrame) -> dict[str, Curve]:
    """Dolan and Moré's profile: the share of tasks proven within a factor of the fastest time.

    Every task in `runs` is in each method's denominator, also those that no method proved.
    """
    tasks = runs.select(TASK).n_unique()
    seconds = pl.col("seconds").clip(lower_bound=SHORTEST_SECONDS)
    proven = runs.filter(pl.col("status").is_in(PROVEN)).with_columns(
        ratio=seconds / seconds.min().over(TASK)
    )
    curves = {}
    for label in runs["label"].unique(maintain_order=True):
        ratios = proven.filter(pl.col("label") == label)["ratio"].to_numpy()
        positions, counts = np.unique(ratios, return_counts=True)
        curves[label] = Curve(positions.tolist(), (counts.cumsum() / tasks).tolist())
    return curves


def exceeds(value: float | None, other: float | None) -> bool:
    """Whether both are known and the first is larger by more than rounding."""
    if value is None or other is None:
        return False
    return value > other and not math.isclose(value, other, rel_tol=1e-9)
