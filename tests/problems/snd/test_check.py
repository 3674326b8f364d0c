"""The checker says which failure disconnects a customer."""

import networkx as nx
import pytest

from survnet.core.definition import Design
from survnet.errors import InvalidDesignError
from tests.support.designs import (
    check,
)


@pytest.mark.parametrize(
    ("kind", "links", "message"),
    [
        ("2econ", "ab bc ca cd de ef fd", "link 'c'-'d' separates node 'd' from node 'a'"),
        ("2rsn", "ab bc ca cd de ef fc", "node 'c' separates node 'd' from node 'a'"),
        ("2ncon", "ab bc ca ad de ef fa", "node 'a' separates node 'd' from node 'b'"),
    ],
)
def test_the_checker_names_the_failure(kind, links, message):
    graph = nx.complete_graph("abcdef")
    nx.set_edge_attributes(graph, 1, "cost")
    with pytest.raises(InvalidDesignError, match=message):
        check(kind, graph, Design([tuple(link) for link in links.split()]))
