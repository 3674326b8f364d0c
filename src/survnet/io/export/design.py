"""A result together with its graph, as the links and nodes that the writers list and draw."""

import math
import re
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import networkx as nx

from survnet.core.checking import star_link_cost
from survnet.core.formatting import amount_text

if TYPE_CHECKING:  # these load scipy, which `survnet inspect` should not wait for
    from survnet.core.definition import Link
    from survnet.core.result import Result

UNPRINTABLE = re.compile("[\0-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
NODE_ROLES = {"hubs": "hub", "branch_vertices": "branch vertex", "exposed": "exposed"}


class DesignLink(NamedTuple):
    """A link of a design. Its role is `build`, `backbone`, `access` or `existing`.

    `duct` is its key in the multigraph, if it has parallel links.
    """

    source: Hashable
    target: Hashable
    role: str
    cost: float | None
    duct: Hashable = None


@dataclass(frozen=True)
class SolvedInstance:
    """A graph, its result, and the parameters that it was solved with."""

    graph: nx.Graph
    result: "Result"
    parameters: dict[str, Any]

    @cached_property
    def new_links(self) -> list[DesignLink]:
        access = self.result.details.get("access")
        role = "build" if access is None else "backbone"
        links = self._design_links(self.result.edges, "ducts", role)
        return links + self._design_links(access or [], "access_ducts", "access")

    @cached_property
    def links(self) -> list[DesignLink]:
        """The new links, after the existing ones if the design builds on those."""
        graph: Any = self.graph
        if not (self.result.problem == "augment" or "kept" in self.result.details):
            return self.new_links
        if graph.is_multigraph():
            marked = graph.edges(keys=True, data="existing")
        else:
            marked = ((u, v, None, exists) for u, v, exists in graph.edges(data="existing"))
        old = ((u, v, key) for u, v, key, exists in marked if exists and u != v)
        links = [DesignLink(u, v, "existing", None, self._duct(u, v, key)) for u, v, key in old]
        return links + self.new_links

    @cached_property
    def has_ducts(self) -> bool:
        """Whether any new link is one of several between its sites."""
        return any(link.duct is not None for link in self.new_links)

    def table(self, cell: Callable[[Hashable], str]) -> list[tuple[Any, ...]]:
        """The header, and a row for each link to build. `cell` formats the names.

        For a star, the existing links follow, since their roles cannot be deduced from the new
        ones.
        """
        details = self.result.details
        links = list(self.new_links)
        if "kept_access" in details:
            links += [DesignLink(u, v, "existing backbone", None) for u, v in details["kept"]]
            links += [DesignLink(u, v, "existing access", None) for u, v in details["kept_access"]]
        rows: list[tuple[Any, ...]] = [("source", "target", "cost", "role", "duct")]
        for u, v, role, cost, key in links:
            rows.append((cell(u), cell(v), cost, role, None if key is None else cell(key)))
        return rows if self.has_ducts else [row[:-1] for row in rows]

    @cached_property
    def node_roles(self) -> dict[Hashable, str]:
        details = self.result.details
        roles = {node: role for key, role in NODE_ROLES.items() for node in details.get(key, ())}
        is_marked = "root" in details and "hubs" not in details  # a star's root is one of its hubs
        return roles | ({details["root"]: "root"} if is_marked else {})

    def cost_text(self, cost: object) -> str:
        """A link's cost with the digits of the input, or a dash if it has none."""
        if isinstance(cost, int | float) and math.isfinite(cost):
            return amount_text(cost, self.result.decimals)
        return "–"

    def _design_links(self, pairs: list["Link"], keys_name: str, role: str) -> list[DesignLink]:
        keys = self.result.details.get(keys_name, [None] * len(pairs))
        return [
            DesignLink(u, v, role, self._cost(u, v, key, role), self._duct(u, v, key))
            for (u, v), key in zip(pairs, keys, strict=True)
        ]

    def _duct(self, u: Hashable, v: Hashable, key: Hashable) -> Hashable:
        return key if key is not None and self.graph.number_of_edges(u, v) > 1 else None

    def _cost(self, u: Hashable, v: Hashable, key: Hashable, role: str) -> float | None:
        links: Any = self.graph.get_edge_data(u, v)
        data: dict[str, Any] = links[key] if self.graph.is_multigraph() else links
        if data.get("cost") is None and "weight" in data:
            data = data | {"cost": data["weight"]}
        if role == "build":
            return data.get("cost")
        cost = star_link_cost(data, role == "access", self.parameters.get("alpha"))
        return int(cost) if cost.denominator == 1 else float(cost)


def printable(name: object) -> str:
    """A name with its control characters escaped, which are unsafe in XML and on a terminal."""
    text = str(name)
    return text if text.isprintable() else UNPRINTABLE.sub(lambda hit: ascii(hit[0])[1:-1], text)


def without_none(**values: Any) -> dict[str, Any]:
    """The attributes that are not None, which GraphML cannot represent."""
    return {name: value for name, value in values.items() if value is not None}
