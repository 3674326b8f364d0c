"""The ways in which a graph reaches a run. They are part of the instances' fingerprints."""

import json
from collections.abc import Sequence
from pathlib import Path

import networkx as nx

from survnet.io import read_graph
from survnet.io.formats.node_link import node_link_graph, node_link_text
from survnet.io.options import ReadContext
from survnet.lab.runner.experiment import Source
from survnet.runtime.garbage import no_garbage_collection


def read_files(source: Source, paths: Sequence[Path]) -> nx.Graph:
    """A user's own files are read as the commands read them."""
    if source.own_files:
        return read_graph(*paths, **source.arguments)
    return read_graph(*paths, multigraph=False)


def stored_text(graph: nx.Graph) -> str:
    return node_link_text(graph)


@no_garbage_collection()
def stored_graph(text: str) -> nx.Graph:
    return node_link_graph(json.loads(text), ReadContext())
