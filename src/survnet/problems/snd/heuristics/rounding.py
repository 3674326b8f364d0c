"""Heuristics guided by a relaxation, which has a value z for each link and y for each node."""

from functools import partial

from survnet.graph.arrays import Floats, Ints
from survnet.problems.snd.heuristics.builder import Builder
from survnet.problems.snd.heuristics.neighbourhood_search import large_neighbourhood_search

SWEEPS = 2  # passes of one local search over all customers; more find better networks, but slowly
HEURISTIC_SHARE = 0.2  # the fraction of the remaining time that one local search may take


def round_point(builder: Builder, z: Floats, y: Floats) -> Ints | None:
    """Construct, offer and return a network that prefers the links of a fractional point."""
    if not builder.rounds:
        return None
    return builder.build(builder.lengths(z), builder.wanted(y))[0]


def round_and_improve(builder: Builder, z: Floats, y: Floats) -> None:
    """Round a point, and run the local search from both the result and the incumbent."""
    from_point = partial(run_local_search, builder, SWEEPS, z, start=round_point(builder, z, y))
    builder.search.overlap(from_point, builder.instance.n)
    run_local_search(builder, SWEEPS / 2, z)


def run_local_search(
    builder: Builder, sweeps: float, guide: Floats | None = None, start: Ints | None = None
) -> None:
    """Run the large neighbourhood search, if it is switched on, within its share of the time."""
    if builder.searches_locally:
        with builder.search.limited_to(HEURISTIC_SHARE * builder.search.remaining):
            large_neighbourhood_search(builder, sweeps, guide, start)
