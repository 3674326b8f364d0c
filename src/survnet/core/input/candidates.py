"""Candidate links for a network that lists only the links that exist."""

import logging
from collections.abc import Mapping
from typing import Any

import networkx as nx

from survnet.core.input.defaults import KEEP
from survnet.core.registry import find_problem
from survnet.graph.geometry import add_candidates
from survnet.graph.open_questions import KEY, open_questions, refuse_if_unsettled

logger = logging.getLogger(__name__)


def completed(problem_name: str, graph: nx.Graph, parameters: Mapping[str, Any]) -> nx.Graph:
    """The graph with the links that it only implies. Completing it again changes nothing."""
    problem = find_problem(problem_name)
    if problem.complete:
        return problem.complete(graph)
    keeps = problem.existing_links == "optional" and parameters.get(KEEP, True)
    return with_all_pairs(graph) if keeps and _is_as_built(graph) else graph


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
    result = graph.copy()
    nx.set_edge_attributes(result, True, "existing")
    if questions := dict(open_questions(graph)):
        questions.pop("stated costs", None)  # no listed link is paid for
        result.graph[KEY] = questions
    add_candidates(result, existing=False)
    return result


def _is_as_built(graph: nx.Graph) -> bool:
    """Whether a planner's table marks every link as existing, and says where the sites are."""
    if not (isinstance(graph, nx.Graph) and graph.graph.get("as_built")):
        return False
    return all(data.get("existing") for *_, data in graph.edges(data=True))
