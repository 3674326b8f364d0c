"""Warn of attributes that the user has given and the problem does not use."""

import logging
import math
from collections.abc import Hashable, Iterable, Mapping
from numbers import Real
from typing import Any

import networkx as nx
import numpy as np

from survnet.core.definition import Problem
from survnet.core.input.attributes import as_number, link_records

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
ONE_PATH_FOR_A_PRIZE = ", but a site with a prize and no requirement gets one path"
ZERO_IS_BLANK = ("existing", "prize", "hub_cost")
# A reader may have rounded a cost that it made from a length and a rate.
SAME_RATE = 1e-6

logger = logging.getLogger(__name__)


def warn_of_unused(
    problem: Problem[Any], graph: nx.Graph, parameters: Mapping[str, Any], on_links: set[Hashable]
) -> None:
    """One warning for each attribute that has values and no effect.

    Args:
        on_links: The names of all attributes of links.
    """
    sites = [data for _, data in graph.nodes(data=True)]
    for name, reason in (OF_LINKS | OF_SITES).items():
        if name == "access_cost" and parameters.get("alpha") is not None:
            reason = "alpha sets both prices of a link from its cost"
        elif name in problem.attributes:
            continue
        if name in OF_LINKS and name not in on_links:
            continue
        records = link_records(graph) if name in OF_LINKS else sites
        if not _any_filled(name, records):
            continue
        if name == "length" and "cost_per_km" in on_links:
            continue
        if name == "length" and "cost" in problem.attributes and _costs_are_lengths(graph):
            continue
        if name == "prize" and "requirement" in problem.attributes:
            has_requirements = _any_filled("requirement", sites)
            reason += ONE_PATH_FOR_A_PRIZE if has_requirements else ""
        owners = "links" if name in OF_LINKS else "sites"
        logger.warning("%s ignores the %s' %r: %s.", problem.name, owners, name, reason)
    keeps = parameters.get("keep_existing") and problem.existing_links == "optional"
    if keeps and not _any_filled("existing", link_records(graph)):
        logger.warning("No link is marked as existing, so there is nothing to keep.")


def _any_filled(name: str, records: Iterable[Mapping[str, Any]]) -> bool:
    return any(_is_filled(name, data[name]) for data in records if name in data)


def _is_filled(name: str, value: Any) -> bool:
    if value is None:
        return False
    if type(value) is bool:  # spares the slow test below
        return value or name not in ZERO_IS_BLANK
    is_zero = isinstance(value, Real | np.bool_) and value == 0
    return not (is_zero and name in ZERO_IS_BLANK)


def _costs_are_lengths(graph: nx.Graph) -> bool:
    """Whether all costs are the lengths at one rate, so that the lengths do count."""
    amounts = ((data.get("cost"), data.get("length")) for data in link_records(graph))
    numbers = ((as_number(cost), as_number(length)) for cost, length in amounts)
    rates = (cost / length for cost, length in numbers if cost > 0 and length > 0)
    first = next(rates, math.nan)
    return all(math.isclose(rate, first, rel_tol=SAME_RATE) for rate in rates)
