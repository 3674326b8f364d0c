from itertools import combinations

import networkx as nx
import numpy as np
import pytest

from survnet.problems.star.cuts.hub_cuts import lazy_rows, most_violated_hub_pair_cut
from survnet.problems.star.heuristics.ear_rounding import grow_by_ears
from survnet.problems.star.model import StarColumns
from survnet.problems.star.paper import CUTS_PER_NODE, paper_model
from tests.problems.star.cases import instance_of
from tests.support.designs import euclidean_graph, seeded

N = 7
TRIANGLES = np.array([(0, 1), (1, 2), (2, 0), (3, 4), (4, 5), (5, 3)])
BOWTIE = np.array([(0, 1), (1, 2), (2, 0), (2, 3), (3, 4), (4, 2)])


@pytest.fixture(scope="module")
def columns():
    return StarColumns(instance_of("star", euclidean_graph(seeded(0), N), alpha=5))


@pytest.fixture(scope="module")
def designs(columns):
    """Points of designs on every set of hubs, so also with none or few of them in a row's S."""
    rng = seeded(1)
    return [
        columns.encode(grow_by_ears(rng.random((N, N)), rng.permutation(hubs), False))
        for size in range(3, N + 1)
        for hubs in combinations(range(N), size)
    ]


@pytest.mark.parametrize(
    ("backbone", "kind"), [(TRIANGLES, "connectivity"), (BOWTIE, "vertex_connectivity")]
)
def test_lazy_rows_cut_off_a_broken_backbone_and_no_design(columns, designs, backbone, kind):
    point = columns.encode(backbone)
    (rows,) = lazy_rows(columns, point)
    assert rows.kind == kind
    assert (rows.violation(point) >= 1).all()
    assert all((rows.violation(design) <= 0).all() for design in designs)


def test_a_design_needs_no_row(columns, designs):
    assert not any(lazy_rows(columns, x) or most_violated_hub_pair_cut(columns, x) for x in designs)


@pytest.mark.parametrize("seed", range(8))
def test_the_cut_is_that_of_the_most_violated_pair(columns, designs, seed):
    rng, point = seeded(seed), np.zeros(columns.width)
    point[columns.h] = h = rng.uniform(0.7, 1, N)
    point[columns.x] = rng.random(len(columns.x)) * (rng.random(len(columns.x)) < 0.4) / 2
    support = nx.Graph()
    support.add_weighted_edges_from([(*columns.ends[x], point[x]) for x in columns.x], "capacity")
    worst = max(
        2 * (h[i] + h[j] - 1) - nx.maximum_flow_value(support, i, j)
        for i, j in combinations(range(N), 2)
    )
    (row,) = most_violated_hub_pair_cut(columns, point)
    assert row.violation(point) == pytest.approx([worst])
    assert all(row.violation(design)[0] <= 0 for design in designs)


def test_the_model_rations_its_cuts_and_its_rounding(columns):
    model, point = paper_model(columns, seeded(0)), columns.encode(TRIANGLES)
    live, limit = model.live_columns(), CUTS_PER_NODE * N
    assert sum(len(model.cuts(point, live)) for _ in range(limit + 5)) == limit
    assert [model.heuristic(point) is None for _ in range(4)] == [False, True, False, True]
