"""Warnings on what the user filled in, and the problem does not use."""

import logging
import math
from collections.abc import Iterator, Mapping
from itertools import chain
from numbers import Real
from typing import Any

import networkx as nx
import numpy as np

from survnet.core.attributes import as_number
from survnet.core.definition import Problem

# Each attribute that some problem reads, with why another has no use for it.
OF_LINKS = {
    "cost": "it counts branch vertices",
    "length": "only rings limits it, and elsewhere it counts only as far as the cost reflects it",
    "access_cost": "only the stars have access links",
    "existing": "it counts branch vertices",
}
OF_SITES = {
    "requirement": "only 2econ, 2ncon, 2rsn and 2rpcsn protect chosen sites",
    "prize": "only 2rpcsn collects prizes",
    "hub_cost": "only the stars have hubs",
    "cluster": "only gmbv has clusters",
}
ZERO_IS_BLANK = ("existing", "prize", "hub_cost")
# A reader may have rounded a cost that it made from a length and a rate.
SAME_RATE = 1e-6

logger = logging.getLogger(__name__)


def warn_of_unused(problem: Problem[Any], graph: nx.Graph, parameters: Mapping[str, Any]) -> None:
    """One warning for each attribute that has values and no effect."""
    on_links = set(chain.from_iterable(_link_data(graph)))
    for name, reason in (OF_LINKS | OF_SITES).items():
        if name in ("access_cost", "hub_cost") and parameters.get("alpha") is not None:
            reason = "alpha sets all prices from the cost"
        elif name in problem.attributes:
            continue
        if name in OF_LINKS and name not in on_links:
            continue
        records = _link_data(graph) if name in OF_LINKS else graph.nodes.values()
        if not any(_is_filled(name, data.get(name)) for data in records):
            continue
        if name == "length" and "cost_per_km" in on_links:
            continue
        if name == "length" and "cost" in problem.attributes and _costs_are_lengths(graph):
            continue
        if name == "prize" and "requirement" in problem.attributes:
            reason += ", but a site with a prize and no requirement gets one path"
        owners = "links" if name in OF_LINKS else "sites"
        logger.warning("%s ignores the %s' %r: %s.", problem.name, owners, name, reason)
    if problem.existing_links == "charged":
        links = _link_data(graph) if "existing" in on_links else ()
        existing = [data for data in links if _is_filled("existing", data.get("existing"))]
        _warn_of_existing(problem, existing, bool(parameters.get("keep_existing")))


def _warn_of_existing(problem: Problem[Any], existing: list[dict[str, Any]], keeps: bool) -> None:
    if existing and not keeps:
        logger.warning(
            "%s charges existing links like new ones. With --keep-existing (keep_existing=True) "
            "they cost nothing, and only what to build is listed.",
            problem.name,
        )
    if keeps and not existing:
        logger.warning("No link is marked as existing, so there is nothing to keep.")
    unmeasured = (data.get("length") is None and data.get("cost") == 0 for data in existing)
    if "length" in problem.attributes and any(unmeasured):
        logger.warning("Existing links with a cost of 0 and no length add nothing to a ring.")


def _link_data(graph: nx.Graph) -> Iterator[dict[str, Any]]:
    """Each link's attributes, from both of its ends: several times as fast as `graph.edges`."""
    links = chain.from_iterable(neighbours.values() for _, neighbours in graph.adjacency())
    if graph.is_multigraph():
        return chain.from_iterable(bundle.values() for bundle in links)
    return links


def _is_filled(name: str, value: Any) -> bool:
    if value is None:
        return False
    is_zero = isinstance(value, Real | np.bool_) and value == 0
    return not (is_zero and name in ZERO_IS_BLANK)


def _costs_are_lengths(graph: nx.Graph) -> bool:
    """Whether all costs are the lengths at one rate, so that the lengths do count."""
    amounts = ((data.get("cost"), data.get("length")) for data in _link_data(graph))
    numbers = ((as_number(cost), as_number(length)) for cost, length in amounts)
    rates = (cost / length for cost, length in numbers if cost > 0 and length > 0)
    first = next(rates, math.nan)
    return all(math.isclose(rate, first, rel_tol=SAME_RATE) for rate in rates)
