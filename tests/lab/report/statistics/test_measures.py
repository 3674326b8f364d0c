import pytest

from survnet.lab.report.statistics.measures import performance_profile, shifted_mean
from tests.support.made_up_runs import frame, run


def test_profile_keeps_failures_in_the_denominator():
    runs = frame(
        "snd",
        run("x", 1, seconds=1.0),
        run("y", 1, seconds=4.0),
        run("x", 2, bound=1, instance="b", seconds=0.5),
        run("y", None, instance="b", status="infeasible", seconds=2.0),
        run("x", None, instance="c"),
        run("z", None, instance="d", status="unknown", seconds=9.0),
    )
    assert performance_profile(runs).rows() == [("x", 1, 0.25), ("y", 1, 0.25), ("y", 4, 0.5)]


def test_mean_time_charges_a_failure_its_limit():
    runs = frame("snd", run("x", 1, seconds=3.0), run("x", None, instance="b", time_limit=15.0))
    assert runs.select(shifted_mean("capped_time")).item() == pytest.approx(7)
