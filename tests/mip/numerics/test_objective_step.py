"""The step of the costs, and their scale for a solver."""

import math

import numpy as np
import pytest

from survnet.mip.numerics.objective_step import cost_step, solver_scale
from survnet.tolerances import NEGLIGIBLE_COST


@pytest.mark.parametrize(
    ("costs", "step"),
    [
        ([], 1),
        ([0, np.inf], 1),
        ([6, -9, np.inf], 3),
        ([0.1 + 0.2, 0.7], 0.1),
        ([2e-6, 1], 2e-6),
        ([2e12, 3e12], 1e12),
        ([1e-9, 2e-9], 1e-9),
        ([1, 1 + 1e-12], 0),
        ([1 / 3], 0),
        ([1, 1e12], 1),
        ([0.01, 1e15], 0.01),
        ([3e-12, 6e14, 0.9], 3e-12),
        ([1e-200, 1e15], 0),
        ([1e15 - 0.25, 1e15], 0.2),
        ([1e10, 1e10 + 2e-6], 2e-6),
        ([1e300], 0),
    ],
)
def test_cost_step(costs, step):
    """A step is claimed only where sums of the costs keep to it."""
    assert cost_step(np.array(costs, float)) == step


@pytest.mark.parametrize("costs", [[1e-9, 3e-9], [1e30], [1, 1e12], [1] + [1e12] * 99, [1, 1e14]])
def test_scale_keeps_every_cost_in_sight(costs):
    """It is a power of two, so it loses no digit, and stays far from a solver's infinity."""
    scale = solver_scale(np.array(costs, float), 0)
    assert math.frexp(scale)[0] == 0.5
    assert NEGLIGIBLE_COST < scale * min(costs) <= scale * max(costs) < 1e15


def test_scale_in_corner_cases():
    """A step becomes one; zeros, rounding noise and denormals do no harm."""
    assert solver_scale(np.array([0.5, 2]), 0.5) == 2
    assert solver_scale(np.zeros(3), 0) == 1
    assert solver_scale(np.r_[1e-17, np.ones(20)], 0) == solver_scale(np.ones(20), 0)
    assert math.isfinite(solver_scale(np.array([1e-320]), 0))
