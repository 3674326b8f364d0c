"""The audit compares bounds and costs down to their last digits."""

import polars as pl
import pytest

from survnet.lab.report.audit import contradictions


@pytest.mark.parametrize(
    ("bound", "objective", "found"),
    [
        (-999999999999962.0, -999999999999972.0, 1),
        (5000000002.31579, 5000000002.133016, 1),
        (0.1 + 0.2, 0.3, 0),
    ],
)
def test_the_audit_sees_the_last_digits(bound, objective, found):
    task = dict.fromkeys(("study", "instance", "problem", "parameters"), "x")
    runs = [
        task | {"label": label, "status": "optimal", "objective": value, "bound": value}
        for label, value in (("a", bound), ("b", objective))
    ]
    assert len(contradictions(pl.DataFrame(runs))) == found
