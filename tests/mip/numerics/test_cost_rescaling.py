"""Rescaled amounts rank all designs alike, and their values lead back to the user's."""

import math
from itertools import product

import networkx as nx
import numpy as np
import pytest

import survnet
from survnet.core.checking import as_written
from survnet.mip.numerics.cost_rescaling import rescale_amounts
from tests.mip.numerics.cases import WITH_FIXED_DECIMALS
from tests.support.designs import seeded


@pytest.mark.parametrize("kind", WITH_FIXED_DECIMALS)
def test_every_signed_sum_keeps_its_rank_and_leads_back(kind):
    """Any value also leads back to a bound on the sums that are at least as large."""
    rng = seeded(kind)
    for _ in range(4):
        drawn = np.array([WITH_FIXED_DECIMALS[kind](rng) for _ in range(50)], float)
        amounts = drawn[drawn > 0][:5]
        small, rescaling = rescale_amounts(amounts)
        signs = np.array(list(product((-1, 0, 1), repeat=5)), object)
        old, new = (signs @ np.array(list(map(as_written, each))) for each in (amounts, small))
        assert np.array_equal(*(np.unique(sums, return_inverse=True)[1] for sums in (old, new)))
        if rescaling.levels and max(new) < 2**53:
            assert [rescaling.exact_original(value) for value in new] == list(old)
            for bound in rng.uniform(float(min(new)), float(max(new)), 10):
                assert rescaling.exact_original(bound) <= old[new >= bound].min()


@pytest.mark.parametrize(
    "amounts",
    [
        [1e15, 1e15 - 3, 1e15 - 8],
        [1e15, 3e14 + 1, 0.01, 7],
        [1e15, 1e9 + 1, 1e9 + 2, 5],
        [1e9 + 1 / 3, 1e9 + 1 / 7],
        [3e-200, 5e-200],
    ],
)
def test_fees_and_prohibitive_costs_become_small(amounts):
    small, _ = rescale_amounts(np.array(amounts))
    assert 0.1 < small.min() <= small.max() < 1e5


@pytest.mark.parametrize("amounts", [[], [3, 1e6], [0.1, 19.99], seeded("real").random(50)])
def test_ordinary_amounts_are_left_alone(amounts):
    amounts = np.array(amounts, float)
    assert rescale_amounts(amounts)[0] is amounts


def test_prizes_count_in_the_size_of_the_terms_though_costs_cancel_them():
    graph = nx.Graph()
    graph.add_edge("root", "far", cost=1e6 * math.pi)
    graph.nodes["far"].update(prize=1e6 * math.pi + math.e, requirement=1)
    result = survnet.solve("2rpcsn", graph, root="root")
    assert result.status == "optimal"
    assert result.objective == pytest.approx(-math.e)
    assert 1e-13 < (result.objective - result.bound) / (1e6 * math.pi) <= 1.01e-12
