"""The tour search, against enumeration and against points whose shortest tour is known."""

from itertools import permutations

import numpy as np
import pytest

from survnet.graph.tours import short_tour


def length(distance, order):
    return distance[order, np.roll(order, 1)].sum()


@pytest.mark.parametrize("n", range(1, 9))
def test_small_tours_are_shortest_also_with_ties_and_zeros(n):
    random = np.random.default_rng(n)
    upper = np.triu(random.integers(0, 6, (n, n)), 1)
    distance = (upper + upper.T) / 10
    order = short_tour(distance, 100, random)
    least = min(length(distance, [0, *rest]) for rest in permutations(range(1, n)))
    assert sorted(order) == list(range(n))
    assert length(distance, order) == pytest.approx(least)


def test_a_shuffled_lattice_is_toured_in_unit_steps():
    random = np.random.default_rng(0)
    points = random.permutation((np.arange(12)[:, None] + 1j * np.arange(12)).ravel())
    distance = np.abs(points[:, None] - points)
    order = short_tour(distance, 1500, random)
    assert sorted(order) == list(range(144))
    assert length(distance, order) == pytest.approx(144)
