"""Large neighbourhood search: keep a design outside a region, and solve the rest exactly."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from survnet.graph.arrays import Bools, Ints, adjacency
from survnet.graph.hops import hop_distances
from survnet.mip.search import Search
from survnet.runtime.deadline import phase

# The regions of heuristic workers are sized by the clock.
FIRST_SECONDS = 0.4  # for one region
MAX_SWEEPS_WITHOUT_GAIN = 3  # over the network, after which a region gets twice the time
FIRST_SIZE = 80  # nodes
MIN_SIZE = 10
GROWTH = 1.1  # after a region that was solved in under half of its time
SHRINKING = 0.85  # after one that was not solved
SEEDS = 2**31

RegionSolver = Callable[[Ints, Bools, Search], tuple[Ints, float] | None]
"""Given a design and a region's nodes, it solves the smaller problem with a search of its own.

It returns a design of the whole network and its cost, or None if it has found none.
"""


class Regions:
    """Sets of the nodes nearest to a centre, which is a node that has been in the fewest so far."""

    def __init__(self, n: int, ends: Ints, random: np.random.Generator) -> None:
        self._graph = adjacency(n, ends)
        self._random = random
        self._visits = np.zeros(n)

    def draw(self, size: int) -> Bools:
        n = len(self._visits)
        centre = (self._visits + self._random.random(n)).argmin()
        hops = hop_distances(self._graph, np.arange(n) == centre)
        distance = np.where(hops < 0, n, hops) + self._random.random(n)
        region = np.zeros(n, bool)
        region[np.argsort(distance)[:size]] = True
        self._visits += region
        return region


def improve_by_regions(n: int, ends: Ints, solve: RegionSolver, search: Search) -> None:
    """Go on until the search is done, with regions that adapt to the time that they take.

    A design that costs the same replaces the last, so the walk can cross a plateau.
    """
    random = np.random.default_rng(search.settings.seed)
    regions = Regions(n, ends, random)
    size = float(min(FIRST_SIZE, n))
    seconds = FIRST_SECONDS
    sweeps_without_gain = 0.0
    design, cost = search.incumbent()
    while design is not None and not search.done:
        if search.best is not None and search.objective < cost:
            design, cost = search.best, search.objective
        region = regions.draw(int(size))
        seed = int(random.integers(SEEDS))
        inner = Search(replace(search.settings, time_limit=seconds, gap=0, seed=seed), search.step)
        with phase(seconds):
            found = solve(design, region, inner)
        sweeps_without_gain += size / n
        if found is not None and found[1] <= cost:
            design, cost = found
            if search.offer(design, cost):
                sweeps_without_gain = 0
        if sweeps_without_gain > MAX_SWEEPS_WITHOUT_GAIN:
            seconds, sweeps_without_gain = 2 * seconds, 0
        if not inner.closed:
            size = max(SHRINKING * size, MIN_SIZE)
        elif inner.elapsed < seconds / 2:
            size = min(GROWTH * size, n)
