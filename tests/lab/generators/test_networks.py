"""Real networks from topohub."""

import networkx as nx
import pytest

from survnet.errors import InputError
from survnet.lab.generators.networks import real_network


def test_real_network_has_its_links_and_places():
    graph = real_network("sndlib/polska")
    assert (len(graph), graph.number_of_edges()) == (12, 18)
    assert all(cost > 0 for _, _, cost in graph.edges(data="cost"))
    assert len(nx.get_node_attributes(graph, "pos")) == 12


def test_unknown_network_is_named():
    with pytest.raises(InputError, match="sndlib/atlantis"):
        real_network("sndlib/atlantis")
