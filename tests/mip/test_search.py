"""The search's best solution, bound, limits and timeline."""

import math

import numpy as np
import pytest

from survnet.mip.search import Search, Settings

DESIGN = np.arange(3)


def search_at(objective, step=0.0, **settings):
    search = Search(Settings(**settings), step)
    search.offer(DESIGN, objective)
    return search


def test_only_better_solutions_are_kept():
    """The search holds its own copy."""
    search, design = search_at(5), np.zeros(3)
    assert not search.offer(design, 5)
    assert search.offer(design, 4)
    design += 1
    assert (search.objective, search.best.tolist()) == (4, [0, 0, 0])


@pytest.mark.parametrize(
    ("step", "given", "kept"),
    [
        (1, 6.2, 7),
        (1, 6 + 1e-7, 6),
        (1, -6.8, -6),
        (0.1, 0.25, 0.3),
        (1e-10, 5.5e-10, 6e-10),
        (0, 6.2, 6.2),
        (1, -math.inf, -math.inf),
    ],
)
def test_bounds_round_up_to_the_step(step, given, kept):
    """But a solver's noise does not earn a step, and a bound never falls."""
    search = Search(Settings(), step)
    search.raise_bound(given)
    search.raise_bound(given - 1)
    assert search.bound == kept


@pytest.mark.parametrize(
    ("step", "objective", "bound", "closed"),
    [
        (1, 10, 9.01, True),
        (1, 10, 9 + 1e-7, False),
        (1, -10, -10.9, True),
        (1, 1e11, 1e11 - 1, False),
        (0, 10, 10 - 1e-14, True),
        (0, -10, -10 - 1e-6, False),
        (0, 1e12, 1e12 - 1, False),
        (0, 1e-9, 0, False),
        (0, 0, 0, True),
    ],
)
def test_closed_in_either_order(step, objective, bound, closed):
    """A closed search has its objective for a bound, whichever came first."""
    first, second = search_at(objective, step), Search(Settings(), step)
    first.raise_bound(bound)
    second.raise_bound(bound)
    second.offer(DESIGN, objective)
    for search in (first, second):
        assert search.closed == (search.bound == objective) == closed


def test_infeasibility_takes_an_infinite_bound():
    """No gap limit settles a search that has no solution."""
    search = Search(Settings(gap=0.5), 1)
    search.raise_bound(1e30)
    assert not search.done
    search.raise_bound(math.inf)
    assert search.closed


@pytest.mark.parametrize("objective", [100, -100])
def test_gap_limit_is_done_but_not_closed(objective):
    """The gap is relative to the size of the objective."""
    search = search_at(objective, gap=0.1)
    search.raise_bound(objective - 11)
    assert not search.done
    search.raise_bound(objective - 10)
    assert search.done
    assert not search.closed


def test_time(clock):
    """Preprocessing counts against the limit, and a callback that fails still took time."""
    search = Search(Settings(time_limit=10), spent=4)
    assert (search.remaining, search.done) == (6, False)

    def fail():
        with search.in_callback():
            clock.now += 7
            raise KeyError

    with pytest.raises(KeyError):
        fail()
    assert (search.remaining, search.done, search.statistics.callback_seconds) == (0, True, 7)


def test_timeline_merges_bounds_and_keeps_solutions(clock):
    """A flood of bounds leaves few points, the last one among them."""
    search = Search(Settings(), spent=100)
    for k in range(1000):
        clock.now += 0.001
        search.raise_bound(k)
        if k % 250 == 0:
            search.offer(DESIGN, 5000 - k)
    timeline = search.statistics.timeline
    assert len(timeline) < 20
    assert {point[2] for point in timeline} == {math.inf, 5000, 4750, 4500, 4250}
    assert timeline[-1][1:] == (999, 4250)
