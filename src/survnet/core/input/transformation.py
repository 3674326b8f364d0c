"""The input transformation: defaults, parallel ducts and existing links."""

import math
from collections.abc import Callable, Hashable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any

import networkx as nx
import numpy as np

from survnet.core.checking import total
from survnet.core.definition import Design, Problem
from survnet.core.input.attributes import Network, as_number, link_records
from survnet.core.input.defaults import KEEP, fixed_cost, resolved_parameters, with_weights_as_costs
from survnet.core.input.duct_layout import check_by_midpoints, layout_of
from survnet.core.input.ducts import Ducts, cheapest_ducts, design_in_ducts
from survnet.core.input.open_questions import require_settled
from survnet.core.input.unused import warn_of_unused
from survnet.core.registry import check_nodes, problem_variant
from survnet.errors import InputError


def transform_input(
    problem_name: str, graph: nx.Graph, parameters: Mapping[str, Any]
) -> "TransformedInput":
    """The problem as the user means it, with every default filled in. Raises `InputError`."""
    problem = problem_variant(problem_name, parameters)
    _require_known_options(problem, parameters)
    if not isinstance(graph, nx.Graph):
        raise InputError(f"expected a networkx.Graph, not {type(graph).__name__}")
    on_links: set[Hashable] = set().union(*link_records(graph))
    if "weight" in on_links and "cost" in problem.attributes:
        graph = with_weights_as_costs(graph)
    parameters = resolved_parameters(problem, graph, parameters, on_links)
    require_settled(problem, graph, parameters)
    check_nodes(problem.name, len(graph))
    warn_of_unused(problem, graph, parameters, on_links)
    return TransformedInput(problem_variant(problem_name, parameters), graph, parameters)


def _require_known_options(problem: Problem[Any], parameters: Mapping[str, Any]) -> None:
    keep = parameters.get(KEEP, problem.existing_links != "ignored")
    if not isinstance(keep, bool | np.bool_):
        raise InputError(f"{KEEP} must be true or false, not {keep!r}")
    if not keep and problem.existing_links == "free":
        raise InputError(
            f"{problem.name} always builds on the existing links; to plan from scratch, solve "
            "2ncon with --no-keep-existing"
        )
    unknown = [name for name in parameters if name not in (*problem.parameters, KEEP)]
    if keep and problem.existing_links == "ignored":
        unknown.append(KEEP)
    if unknown:
        raise InputError(f"{problem.name} does not take the option {unknown[0]!r}")


@dataclass(frozen=True)
class TransformedInput:
    """A problem on the user's own graph, with all parameters resolved."""

    problem: Problem[Any]
    graph: nx.Graph
    parameters: Mapping[str, Any]

    def read(self) -> Any:
        """The instance to solve."""
        return self._read(self.problem.simplify or cheapest_ducts)

    def validate(self) -> None:
        """Raises `InputError` as `read` does, but not for what only a solver cannot handle."""
        if self._keeps and not self.graph.is_multigraph():
            self._require_valid_ducts()
            with suppress(InputError):  # what is valid at full prices needs no copy with free links
                self.problem.read(self.graph, **self._own_parameters)
                return
        self._read(cheapest_ducts)

    def map_back(self, design: Design) -> Design:
        """A design of the instance, as one of the user's graph."""
        if self._is_simple:
            return design
        return design_in_ducts(self._ducts, design, lists_kept=self._keeps)

    def check(self, design: Design) -> float:
        """The cost of a design of the user's graph. Raises `InvalidDesignError`."""
        cost = self._cost_without_offset(design)
        offset = fixed_cost(self.problem, self.graph)
        return total([cost, offset]) if offset else cost

    def _cost_without_offset(self, design: Design) -> float:
        check = partial(self.problem.check, **self._own_parameters)
        if self._is_simple and not ({"kept", "kept_access"} & design.details.keys()):
            return check(self.graph, design)
        check_layout = self.problem.check_layout or check_by_midpoints
        return check_layout(check, layout_of(self._ducts, design), **self._own_parameters)

    @property
    def _own_parameters(self) -> dict[str, Any]:
        return {name: value for name, value in self.parameters.items() if name != KEEP}

    @property
    def _keeps(self) -> bool:
        return bool(self.parameters.get(KEEP)) and self.problem.existing_links == "optional"

    @property
    def _is_simple(self) -> bool:
        return not (self._keeps or self.graph.is_multigraph())

    @property
    def _ducts(self) -> Ducts:
        are_free = self._keeps or self.problem.existing_links == "free"
        access_price = "access_cost" if self.parameters.get("alpha") is None else "cost"
        longest_ring = as_number(self.parameters.get("max_ring", math.inf))
        return Ducts(self.graph, are_free, access_price, longest_ring)

    def _read(self, simplify: Callable[..., nx.Graph]) -> Any:
        graph = self.graph
        if not self._is_simple:
            self._require_valid_ducts()
            graph = simplify(self._ducts, **self._own_parameters)
        return self.problem.read(graph, **self._own_parameters)

    def _require_valid_ducts(self) -> None:
        """The problem's `read` sees only some ducts, and not the prices of those that are kept."""
        network = Network(self.graph, parallel=True)
        is_kept = np.zeros(len(network.ends), bool)
        if self._ducts.existing_are_free:
            is_kept = network.link_flags("existing")
        if "cost" not in self.problem.attributes:
            return
        network.link_amounts("cost", np.where(is_kept, 0, np.nan))
        if "length" in self.problem.attributes:
            network.link_amounts("length", np.zeros(len(is_kept)))
        if "access_cost" in self.problem.attributes and self._ducts.access_price != "cost":
            if not (is_kept.all() or any("access_cost" in data for data in network.link_data)):
                raise InputError("no link has an access_cost; give one to each, or set alpha")
            network.link_amounts("access_cost", np.where(is_kept, 0, np.nan))
