"""A result beside its graph, as lists of links and nodes with their roles."""

import math
import re
from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import networkx as nx

from survnet.core.amounts import amount_text
from survnet.core.checking import star_link_cost
from survnet.core.result import Result

UNPRINTABLE = re.compile("[\0-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
NODE_ROLES = {"hubs": "hub", "branch_vertices": "branch vertex", "exposed": "exposed"}


class Part(NamedTuple):
    """A link. Its role is `build`, `backbone`, `access` or `existing`."""

    source: Hashable
    target: Hashable
    role: str
    cost: float | None


@dataclass(frozen=True)
class Drawing:
    graph: nx.Graph
    result: Result
    parameters: dict[str, Any]

    @cached_property
    def new_links(self) -> list[Part]:
        access = self.result.details.get("access")
        role = "build" if access is None else "backbone"
        parts = [self._part(u, v, role) for u, v in self.result.edges]
        return parts + [self._part(u, v, "access") for u, v in access or ()]

    @cached_property
    def links(self) -> list[Part]:
        """The new links, after those that an augmentation builds on."""
        old: Any = self.graph.edges(data="existing") if self.result.problem == "augment" else ()
        return [Part(u, v, "existing", None) for u, v, is_old in old if is_old] + self.new_links

    @cached_property
    def node_roles(self) -> dict[Hashable, str]:
        details = self.result.details
        roles = {node: role for key, role in NODE_ROLES.items() for node in details.get(key, ())}
        return roles | ({details["root"]: "root"} if "root" in details else {})

    def cost_text(self, cost: object) -> str:
        """A link's cost with the digits of the input, or a dash if it has none."""
        if isinstance(cost, int | float) and math.isfinite(cost):
            return amount_text(cost, self.result.decimals)
        return "–"

    def _part(self, u: Hashable, v: Hashable, role: str) -> Part:
        data = self.graph[u][v]
        if role == "build":
            return Part(u, v, role, data.get("cost"))
        cost = star_link_cost(data, role == "access", self.parameters.get("alpha"))
        return Part(u, v, role, int(cost) if cost.denominator == 1 else float(cost))


def printable(name: object) -> str:
    """A name with its control characters spelt out: they break XML, and command a terminal."""
    return UNPRINTABLE.sub(lambda match: ascii(match[0])[1:-1], str(name))


def without_none(**values: Any) -> dict[str, Any]:
    """The attributes that are known. GraphML has no way to write the others."""
    return {name: value for name, value in values.items() if value is not None}
