"""Refuse a network whose file leaves open a value that the problem needs."""

from collections.abc import Mapping
from typing import Any

import networkx as nx

from survnet.core.definition import Problem


def require_settled(problem: Problem[Any], graph: nx.Graph, parameters: Mapping[str, Any]) -> None:
    """Raises `InputError`. The `parameters` include those that the graph settles."""
