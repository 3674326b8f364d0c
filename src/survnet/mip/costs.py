"""What the costs of an instance say about its objective values."""

import numpy as np

from survnet.graph.arrays import Floats

MOST_DECIMALS = 6
MOST_STEPS = 1e11  # beyond this many steps in one cost, sums of doubles may miss a step


def cost_step(costs: Floats) -> float:
    """The largest number of which all finite costs are multiples, or 0 if none is of use.

    >>> cost_step(np.array([1.5, 0.25, 0.0]))
    0.25
    """
    costs = np.abs(costs[np.isfinite(costs) & (costs != 0)])
    if len(costs) == 0:
        return 1.0
    for decimals in range(MOST_DECIMALS + 1):
        scaled = costs * 10.0**decimals
        if scaled.max() > 2.0**53:
            break
        whole = np.rint(scaled)
        if (np.abs(scaled - whole) <= 1e-15 * scaled).all():
            divisor = int(np.gcd.reduce(whole.astype(np.int64)))
            return divisor / 10**decimals if whole.max() <= MOST_STEPS * divisor else 0.0
    return 0.0


def solver_scale(costs: Floats, step: float) -> float:
    """A factor for the objective that keeps solvers' absolute tolerances out of the answer."""
    if step:
        # SCIP prunes a whole objective with a slack of 1e-4, less than a long sum's rounding error.
        return 1 / step if np.abs(costs).max(initial=0) <= 1e8 * step else 1 / (64 * step)
    sizes = np.abs(costs[costs != 0])
    if len(sizes) == 0:
        return 1.0
    # Optima are made of the cheap columns, however few, but no cost may near a solver's infinity.
    logs = np.log10(sizes)
    typical, dearest = np.quantile(logs, 0.1, method="lower"), logs.max()
    cheapest = logs[logs > dearest - 15].min()
    wanted = min(3 - typical, 10 - dearest)
    digits = min(max(wanted, -2 - cheapest), 300)
    return float(2.0 ** np.round(digits * np.log2(10)))
