"""Batches of rows, and the model's column bounds."""

import numpy as np

from survnet.mip.rows import Rows
from tests.support.models import model_of

ROWS = Rows.of("two", [[1, 0, 2], [0, 3, 0]], lower=[1, -np.inf], upper=2)


def test_entries_broadcast_and_add_up():
    """A scalar stands for a whole term, and repeats are summed."""
    rows = Rows.of_entries("sum", (2, 3), [([0, 1], 2, 1), (0, [0, 2], [4, 5])], lower=1)
    assert rows.matrix.toarray().tolist() == [[4, 0, 6], [0, 0, 1]]
    assert (rows.lower.tolist(), rows.upper.tolist()) == ([1, 1], [np.inf, np.inf])


def test_stack_take_and_narrow():
    """Sides stay with their rows, and iteration gives the renumbered columns."""
    rows = Rows.stack("all", [ROWS, ROWS], 3).take(np.array([3, 0])).on_columns(np.array([1, 2]))
    listed = [(columns.tolist(), *rest) for columns, *rest in rows]
    assert listed == [([0], [3], -np.inf, 2), ([1], [2], 1, 2)]


def test_empty_stack_keeps_its_width():
    """It is false, and still takes a point."""
    rows = Rows.stack("none", [], 3)
    assert not rows
    assert rows.violation(np.ones(3)).size == 0


def test_violation_is_signed():
    """Positive outside either side, negative strictly inside."""
    assert ROWS.violation(np.array([0, 0, 0])).tolist() == [1, -2]
    assert ROWS.violation(np.array([1.5, 1, 0])).tolist() == [-0.5, 1]


def test_fixing_only_tightens_a_copy():
    """A second, contrary fixing leaves crossed bounds rather than undoing the first."""
    model = model_of([1, 1, 1])
    fixed = model.fixing(np.array([0, 1]), 0).fixing(1, 1)
    assert (fixed.lower.tolist(), fixed.upper.tolist()) == ([0, 1, 0], [0, 0, 1])
    assert fixed.live_columns().tolist() == [1, 2]
    assert model.upper.all()
