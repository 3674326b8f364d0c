"""Pseudocosts: how much branching on each variable has raised the bound so far."""

import numpy as np

from survnet.graph.arrays import Floats, Ints

RELIABLE_OBSERVATIONS = 3  # more would spend longer on strong branching
SCORE_EPSILON = 0.05  # of both gains' sum, so that no gain on one side still gives a score
MIN_CHANGE = 0.1  # dividing by a smaller change of the variable would magnify noise
PRIOR_GAIN = 1e-9  # before any observation, this ranks the most fractional variable first
DOWN, UP = 0, 1
ALL_VARIABLES = -1  # the last position, which holds the totals


class Pseudocosts:
    """The bound's mean gain for each unit by which a variable was pushed down, and up."""

    def __init__(self, count: int) -> None:
        self.gain = np.zeros((2, count + 1))
        self.observations = np.zeros(count + 1)

    def is_reliable(self, variable: int) -> bool:
        return bool(self.observations[variable] >= RELIABLE_OBSERVATIONS)

    def scores(self, variables: Ints, fraction: Floats) -> Floats:
        """Estimates at these fractional parts. The mean of all counts as one observation."""
        mean = (self.gain[:, ALL_VARIABLES:] + PRIOR_GAIN) / (self.observations[ALL_VARIABLES] + 1)
        down, up = (self.gain[:, variables] + mean) / (self.observations[variables] + 1)
        return _product_score(down * fraction, up * (1 - fraction))

    def update(self, variable: int, fraction: float, down: float, up: float) -> float:
        """Record the gains of one branching, and return its score."""
        for place in (variable, ALL_VARIABLES):
            self.gain[DOWN, place] += down / max(fraction, MIN_CHANGE)
            self.gain[UP, place] += up / max(1 - fraction, MIN_CHANGE)
            self.observations[place] += 1
        return float(_product_score(down, up))


def _product_score(down: Floats | float, up: Floats | float) -> Floats:
    """(down + ε)(up + ε), which favours a branching that raises the bound on both sides."""
    epsilon = SCORE_EPSILON * (down + up)
    return np.multiply(down + epsilon, up + epsilon)
