"""What branching on each variable has done to the bound so far."""

import numpy as np

from survnet.graph.arrays import Floats, Ints

RELIABLE = 3  # observations
LEAST_GAIN = 0.05  # of the larger gain, so that a branching with one idle side still has a score


class Pseudocosts:
    """Gains for each unit of change, downwards and upwards. The last column is their total."""

    def __init__(self, count: int) -> None:
        self.gain, self.seen = np.zeros((2, count + 1)), np.zeros(count + 1)

    def is_reliable(self, variable: int) -> bool:
        return bool(self.seen[variable] >= RELIABLE)

    def scores(self, variables: Ints, share: Floats) -> Floats:
        """`share` is the fractional part. The mean of all variables counts as one observation."""
        usual = (self.gain[:, -1:] + 1e-9) / (self.seen[-1] + 1)
        down, up = (self.gain[:, variables] + usual) / (self.seen[variables] + 1)
        return _score(down * share, up * (1 - share))

    def learn(self, variable: int, share: float, down: float, up: float) -> float:
        """Record the gains of one branching, and return its score."""
        for place in (variable, -1):
            self.gain[0, place] += down / max(share, 0.1)
            self.gain[1, place] += up / max(1 - share, 0.1)
            self.seen[place] += 1
        return float(_score(down, up))


def _score(down: Floats | float, up: Floats | float) -> Floats:
    least = LEAST_GAIN * (down + up)
    return np.multiply(down + least, up + least)
