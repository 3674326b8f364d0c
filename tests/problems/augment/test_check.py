"""The checker of augmentations."""

import pytest

from survnet.core.definition import Design
from survnet.errors import InvalidDesignError
from survnet.problems.augment.check import Augmentation, check_augment
from tests.problems.augment.cases import bowtie


@pytest.mark.parametrize(
    ("edges", "message"),
    [
        ([("a", "b"), ("c", "d")], "failure of node 'hub'"),
        ([("a", "hub")], "exists already"),
        ([("a", "c")], "not in the graph"),
        ([("a", "b"), ("b", "a")], "twice"),
    ],
)
def test_the_checker_names_what_is_wrong(edges, message):
    with pytest.raises(InvalidDesignError, match=message):
        check_augment(bowtie(), Design(edges))


def test_the_checker_trusts_no_hint():
    graph = bowtie()
    graph.add_edge("b", "c", cost=1)
    with pytest.raises(InvalidDesignError, match="failure of node 'hub'"):
        check_augment(graph, Augmentation([("a", "b"), ("c", "d")], relies_on=list(graph.edges)))
    assert check_augment(graph, Augmentation([("a", "b"), ("b", "c"), ("c", "d")])) == 3
