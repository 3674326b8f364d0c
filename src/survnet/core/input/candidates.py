"""Candidate links for a network that lists only the links that exist."""

import logging

import networkx as nx

from survnet.graph.geometry import add_candidates
from survnet.graph.open_questions import KEY, open_questions, refuse_if_unsettled

logger = logging.getLogger(__name__)


def with_all_pairs(graph: nx.Graph) -> nx.Graph:
    """A copy in which every link exists, and every other pair is a candidate at its distance."""
    refuse_if_unsettled(graph, "candidates")
    logger.warning(
        "All links are taken as existing, and other pairs as candidates at their distance."
    )
    unplaced = [node for node, data in graph.nodes.items() if data.get("pos") is None]
    if 0 < len(unplaced) < len(graph):
        logger.warning(
            "Nodes without coordinates get no candidates (%d of them, first %r).",
            len(unplaced),
            unplaced[0],
        )
    whole = graph.copy()
    nx.set_edge_attributes(whole, True, "existing")
    if questions := dict(open_questions(graph)):
        questions.pop("stated costs", None)  # no listed link is paid for
        whole.graph[KEY] = questions
    add_candidates(whole, existing=False)
    return whole


def is_as_built(graph: nx.Graph) -> bool:
    """Whether a planner's table marks every link as existing, and says where the sites are."""
    if not (isinstance(graph, nx.Graph) and graph.graph.get("as_built")):
        return False
    return all(data.get("existing") for *_, data in graph.edges(data=True))
