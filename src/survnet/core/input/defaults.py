"""Defaults that come from the graph: the root, the costs, and whether to keep existing links."""

from collections.abc import Hashable, Mapping
from typing import Any

import networkx as nx

from survnet.core.definition import Problem
from survnet.core.input.attributes import MAX_AMOUNT, as_number, link_records
from survnet.errors import InputError

KEEP = "keep_existing"


def resolved_parameters(
    problem: Problem[Any], graph: nx.Graph, parameters: Mapping[str, Any], on_links: set[Hashable]
) -> dict[str, Any]:
    """The user's parameters, and the defaults that come from the graph.

    Args:
        on_links: The names of all attributes of links.
    """
    resolved = dict(parameters)
    root = graph.graph.get("root")
    if problem.rooted and root is not None and resolved.get("root") is None:
        if root not in graph:
            raise InputError(
                f"the network names the root {root!r}, which is none of its nodes; correct it, or "
                "name another with --root"
            )
        resolved["root"] = root
    may_keep = problem.existing_links == "optional" and "existing" in on_links
    if may_keep and KEEP not in resolved and any(d.get("existing") for d in link_records(graph)):
        resolved[KEEP] = True
    return resolved


def with_weights_as_costs(graph: nx.Graph) -> nx.Graph:
    """The graph, or a copy if some link has a `weight` that must stand in for its `cost`."""

    def lacks_cost(data: dict[str, Any]) -> bool:
        return data.get("cost") is None and data.get("weight") is not None

    if not any(map(lacks_cost, link_records(graph))):
        return graph
    priced = graph.copy()
    for data in filter(lacks_cost, link_records(priced)):
        data["cost"] = data["weight"]
    return priced


def fixed_cost(problem: Problem[Any], graph: nx.Graph) -> Any:
    """What every design pays besides its links, as written in the graph."""
    amount = graph.graph.get("fixed_cost")
    if amount is None or "cost" not in problem.attributes:
        return 0
    if not 0 <= as_number(amount) <= MAX_AMOUNT:
        raise InputError(f"fixed_cost is {amount!r}, not a number from 0 to {MAX_AMOUNT:g}")
    return amount
