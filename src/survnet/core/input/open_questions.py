"""Which of a file's open questions matter to a problem. See `survnet.graph.open_questions`."""

from collections.abc import Iterator, Mapping
from typing import Any

import networkx as nx

from survnet.core.definition import Problem
from survnet.core.input.attributes import link_records
from survnet.graph.open_questions import Topic, open_questions, refuse_if_unsettled

SITE_TOPICS: tuple[Topic, ...] = ("requirement", "prize", "hub_cost", "cluster")


def require_settled(problem: Problem[Any], graph: nx.Graph, parameters: Mapping[str, Any]) -> None:
    """Refuse a network whose file leaves open something that could change the answer."""
    if open_questions(graph):
        refuse_if_unsettled(graph, *_topics(problem, graph, parameters))


def _topics(
    problem: Problem[Any], graph: nx.Graph, parameters: Mapping[str, Any]
) -> Iterator[Topic]:
    """A question about a missing attribute is answered if the user has set it since reading."""
    name, reads = problem.name, problem.attributes
    keeps = "existing" in reads and parameters.get("keep_existing") is not False
    costs = [
        data.get("cost") for data in link_records(graph) if not (keeps and data.get("existing"))
    ]
    needs = dict(graph.nodes(data="requirement"))
    protected = {site for site, need in needs.items() if need == 2} | {parameters.get("root")}
    protected.discard(None)

    yield "retired"
    if name != "gmbv":  # a tree survives no failure anyway
        yield "shared duct"
    if keeps and not any("existing" in data for data in link_records(graph)):
        yield "existing"
    if "cost" in reads and costs:
        yield "stated costs"
        if any(cost is None for cost in costs):
            yield "cost"
    if "length" in reads and any(data.get("length") is None for data in link_records(graph)):
        yield "length"
    if parameters.get("alpha") is not None:
        yield "alpha"
    for topic in SITE_TOPICS:
        if topic in reads and not any(topic in data for data in graph.nodes.values()):
            yield topic
    if name in ("2econ", "2ncon", "2rsn") and None in needs.values():
        yield "blank requirement"
    if name in ("2econ", "2ncon") and len(protected) == 1:
        yield "lone requirement"
    root = graph.graph.get("root")
    if "root" in problem.parameters and "root" not in parameters:
        is_protected = name in ("2econ", "2ncon") and (
            needs.get(root) == 2 or set(needs.values()) == {None}
        )
        if not is_protected:
            yield "root"
    # docs/solving/ducts.md shows where a pair's second duct can be of use.
    if name in ("2econ", "2ecmbv", "2rsn", "2rpcsn") or (
        name == "2ncon" and (len(protected) == 2 or len(graph) == 2 or "best_effort" in parameters)
    ):
        yield "ducts"
