"""The links that cross a cut, and the weak cuts, against their definitions."""

from itertools import combinations, product

import numpy as np

from survnet.graph.arrays import NO_NODE
from survnet.graph.cuts import crossing_links, cut_rows, cut_value, cuts_below, support_graph
from survnet.graph.inseparable import inseparable_classes

N = 6
ENDS = np.array(list(combinations(range(N), 2)))
SIDES = np.array(list(product([False, True], repeat=N)))[1:-1]


def random_point(rng):
    return rng.choice([0, 0, 0.25, 0.5, 1], len(ENDS))


def test_a_link_crosses_if_its_ends_differ_and_neither_has_failed():
    rng = np.random.default_rng(0)
    for without in [NO_NODE, *range(N)] * 5:
        x = random_point(rng)
        for label in (rng.integers(0, 3, N), rng.random(N) < 0.5):
            expected = [
                e for e, (u, v) in enumerate(ENDS) if label[u] != label[v] and without not in (u, v)
            ]
            assert crossing_links(label, ENDS, without).tolist() == expected
            assert cut_value(label, ENDS, x, without) == x[expected].sum()
        used = (x > 0) & (without != ENDS).all(axis=1)
        ends, values = support_graph(ENDS, x, without)
        assert (ends.tolist(), values.tolist()) == (ENDS[used].tolist(), x[used].tolist())


def test_a_row_lists_only_unfixed_columns_that_are_links():
    first_node_alone = np.array([np.arange(N) == 0])
    unfixed_columns = np.array([1, 3, 7, len(ENDS)])
    assert [row.tolist() for row in cut_rows(first_node_alone, ENDS, unfixed_columns)] == [[1, 3]]


def test_weak_cuts_are_weak_and_include_a_minimum_cut():
    rng = np.random.default_rng(1)
    for _ in range(60):
        x = random_point(rng)
        least = min(cut_value(side, ENDS, x) for side in SIDES)
        values = [cut_value(side, ENDS, x) for side in cuts_below(N, ENDS, x, 1.1)]
        assert all(value < 1.1 for value in values)
        assert min(values, default=None) == (least if least < 1.1 else None)


def test_no_cut_below_the_limit_splits_a_class_of_inseparable_nodes():
    rng = np.random.default_rng(0)
    class_counts = set()
    for limit in [0.6, 1.1, 1.9] * 40:
        x = random_point(rng)
        part = inseparable_classes(N, ENDS, x, limit)
        class_counts.add(part.max() + 1)
        for side in SIDES:
            assert cut_value(side, ENDS, x) >= limit or not set(part[side]) & set(part[~side])
    assert class_counts == set(range(1, N + 1))
