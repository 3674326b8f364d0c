"""What the checkers share. Like them, it uses networkx and nothing of the models."""

import math
from collections.abc import Iterable
from decimal import Decimal, localcontext
from fractions import Fraction
from numbers import Integral
from typing import TYPE_CHECKING, Any

import networkx as nx

from survnet.errors import InvalidDesignError

if TYPE_CHECKING:  # it loads scipy, which `survnet inspect` should not wait for
    from survnet.core.definition import Link

DIGITS_OF_ANY_SUM = 700  # doubles span about 650 decimal places


def known_links(graph: nx.Graph, pairs: Iterable["Link"], role: str = "link") -> list["Link"]:
    links = [(u, v) for u, v in pairs]
    for u, v in links:
        if u == v:
            raise InvalidDesignError(f"{role} {u!r}-{v!r} is a loop")
        if not graph.has_edge(u, v):
            raise InvalidDesignError(f"{role} {u!r}-{v!r} is not in the graph")
    return links


def distinct_links(graph: nx.Graph, pairs: Iterable["Link"], role: str = "link") -> nx.Graph:
    """The graph that the pairs form, if they are links of `graph` and none repeats."""
    network: nx.Graph = nx.Graph()
    for u, v in known_links(graph, pairs, role):
        if network.has_edge(u, v):
            raise InvalidDesignError(f"{role} {u!r}-{v!r} is listed twice")
        network.add_edge(u, v)
    return network


def require_connected(network: nx.Graph) -> None:
    if not nx.is_connected(network):
        one, other, *_ = (next(iter(part)) for part in nx.connected_components(network))
        raise InvalidDesignError(f"node {one!r} is not connected to node {other!r}")


def require_no_cut_vertex(network: nx.Graph) -> None:
    require_connected(network)
    for node in nx.articulation_points(network):
        raise InvalidDesignError(f"the failure of node {node!r} splits the network")


def as_written(number: Any) -> Fraction:
    """The shortest decimal that reads back as `number`: 2.2 is 11/5, not the double next to it."""
    if isinstance(number, Fraction):
        return number
    if isinstance(number, Total):
        return number.exact
    return Fraction(int(number)) if isinstance(number, Integral) else Fraction(repr(float(number)))


class Total(float):
    """A sum that remembers its `exact` value, which may have more digits than a double."""

    exact: Fraction


def total(amounts: Iterable[Any]) -> float:
    """The exact sum of the amounts as written; an int if all are integers, and else a `Total`."""
    terms = list(amounts)
    # Decimals add up exactly too, and ten times as fast as fractions.
    decimals = [Decimal(repr(term)) for term in terms if type(term) in (int, float) and term]
    fractions = [as_written(term) for term in terms if type(term) not in (int, float)]
    with localcontext(prec=DIGITS_OF_ANY_SUM):
        exact = sum(fractions, Fraction(sum(decimals)))
    are_integers = all(term == int(term) for term in decimals)
    if are_integers and all(term.denominator == 1 for term in fractions):
        return int(exact)
    rounded = Total(exact)
    rounded.exact = exact
    return rounded


def with_lost_prizes(graph: nx.Graph, objective: float) -> float:
    """A prize-collecting objective in its published form: the cost plus the prizes left out."""
    return plain_number(
        total([objective, *(data.get("prize") or 0 for data in graph.nodes.values())])
    )


def plain_number(cost: float) -> float:
    """A checker's cost as an int or a float."""
    return float(cost) if isinstance(cost, Total) else cost


def star_link_cost(link: dict[str, Any], is_access: bool, alpha: float | None) -> Fraction:
    """With `alpha`, a link's `cost` is the distance from which both of its prices come."""
    if alpha is None:
        return as_written(link["access_cost" if is_access else "cost"])
    weight = 10 - as_written(alpha) if is_access else as_written(alpha)
    return Fraction(math.ceil(weight * as_written(link["cost"])))
