import polars as pl
import pytest

from survnet.lab.report.measures import Curve, performance_profile
from survnet.lab.report.published import read_published
from survnet.lab.report.runs import FLATTENED, Runs


def runs_of(*rows):
    runs = pl.DataFrame(rows, ["instance", "label", "status", "seconds"], orient="row")
    return runs.with_columns(problem=pl.lit("star"), parameters=pl.lit("{}"), time_limit=15.0)


def test_profile_keeps_failures_in_the_denominator():
    runs = runs_of(
        ("a", "x", "optimal", 1.0),
        ("a", "y", "optimal", 4.0),
        ("b", "x", "feasible", 0.5),
        ("b", "y", "infeasible", 2.0),
        ("c", "x", "error", None),
        ("d", "z", "unknown", 9.0),
    )
    assert performance_profile(runs) == {
        "x": Curve([1], [0.25]),
        "y": Curve([1, 4], [0.25, 0.5]),
        "z": Curve([], []),
    }


def test_mean_time_charges_a_failure_its_limit():
    runs = runs_of(("a", "x", "optimal", 3.0), ("b", "x", "error", None))
    runs = runs.with_columns(**{column: pl.lit("{}") for column in FLATTENED})
    assert Runs.of(runs).shifted_seconds == pytest.approx(7)


def test_table_1_has_the_papers_totals():
    table = read_published("star")
    gain = table["previous_best"] - table["objective"]
    assert (len(table), table["proven"].sum()) == (48, 20)
    assert ((gain > 0).sum(), (gain == 0).sum(), (gain < 0).sum()) == (17, 14, 17)
    assert ((gain == 0) & table["proven"]).sum() == 11
    assert (100 * gain / table["previous_best"] - table["improvement_percent"]).abs().max() < 0.01


def test_ring_star_optima_cover_table_1():
    keys = ["instance", "alpha"]
    assert read_published("ring-star")[keys].equals(read_published("star")[keys])
