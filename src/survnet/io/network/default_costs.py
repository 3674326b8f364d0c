"""Default costs and lengths of links, where `tables.unexplained` allows a default."""

import math
from collections.abc import Hashable, Iterable
from typing import Any

import networkx as nx

from survnet.errors import InputError, UnsettledError
from survnet.graph.geometry import add_candidates, has_positions, link_distances, positions
from survnet.io.network.coordinates import DISTANCE_TOLERANCE, could_be_degrees, ratio_to_distance
from survnet.io.network.units import (
    DEGREES_OR_PLANE,
    km_per_distance_unit,
    km_per_length_unit,
    length_per_distance,
    require_known_coordinates,
)
from survnet.io.options import ReadContext

Link = tuple[Hashable, Hashable, dict[str, Any]]


def link_all_sites(graph: nx.Graph, pos: dict[Hashable, str], context: ReadContext) -> None:
    """Add a candidate link for every pair of sites. `locations` has each site's row, for errors."""
    for node, data in graph.nodes.items():
        if data.get("pos") is None:
            raise InputError(
                f"{pos[node]}: site {node!r} has no coordinates, so with no table of links "
                "nothing can reach it; name the columns with --column, as source=HEADING and "
                "target=HEADING, or latitude=HEADING and longitude=HEADING"
            )
    if context.needs_costs:
        require_known_coordinates(graph, context)
    if context.needs_costs and context.cost_per_km:
        km = km_per_distance_unit(graph, context)
        graph.graph.update(cost_per_distance=context.cost_per_km * km, length_per_distance=km)
    add_candidates(graph, existing=False)
    context.state.all_pairs = True
    context.state.note("rate times" if context.cost_per_km else "priced by", "distance")


def add_default_costs(graph: nx.Graph, context: ReadContext) -> None:
    """Give each link without a cost its rate times its length.

    If no link has a rate or a cost, each link costs its length. The distance between a link's ends
    is used where it has no length.
    """
    links: list[Link] = list(iter(graph.edges(data=True)))  # a view would count its links first
    without_cost = [link for link in links if "cost" not in link[2]]
    with_rate = [link for link in without_cost if context.cost_per_km or "cost_per_km" in link[2]]
    state = context.state
    has_costs = len(without_cost) < len(links)
    # This must be tested before any cost is filled in.
    has_monetary_costs = state.is_table and _has_monetary_costs(graph, links)
    if has_costs:
        _check_stated_costs(graph, links, bool(with_rate), context)
    if state.lengths_from_geometry and could_be_degrees(graph, context):
        state.add_ambiguity("length", DEGREES_OR_PLANE)
        for _, _, data in links:
            data.pop("length", None)
    try:
        if with_rate:
            _costs_from_rate(graph, with_rate, context)
        elif not has_costs and "cost" not in state.ambiguities:
            _costs_from_length(graph, links, context)
    except UnsettledError as error:
        state.ambiguities["cost"] = f"{state.file}: {error}"
    if has_costs and state.is_table and has_positions(graph) and not context.specifies("length"):
        _check_lengths(graph, context)
    _describe_candidates(graph, links, has_monetary_costs, context)


def _costs_from_rate(graph: nx.Graph, links: list[Link], context: ReadContext) -> None:
    pos = positions(graph)
    measured = [data for _, _, data in links if "length" in data]
    unmeasured = [(u, v, data) for u, v, data in links if "length" not in data]
    for u, v, data in unmeasured:
        if not (data.get("existing") or (u in pos and v in pos)):
            raise InputError(
                f"the link from {u!r} to {v!r} has a cost per km, but no length, and its ends have "
                "no coordinates; name its column with --column length=HEADING"
            )
    with_distance = _with_distances(graph, unmeasured)
    km_per_length = km_per_length_unit(graph, context) if measured else 1
    ambiguities = context.state.ambiguities
    if (with_distance or context.state.lengths_from_geometry) and "length" in ambiguities:
        ambiguities["cost"] = ambiguities["length"]
        return
    if with_distance:
        km = km_per_distance_unit(graph, context)
        for data, distance in with_distance:
            rate: Any = data.get("cost_per_km", context.cost_per_km)
            data["cost"] = rate * (distance * km)
            data["length"] = distance * km / km_per_length
        context.state.note("rate times", "distance")
    for data in measured:
        rate = data.setdefault("cost_per_km", context.cost_per_km)
        # Round off floating-point noise, which would hide that all costs are integral.
        data["cost"] = float(f"{rate * data['length'] * km_per_length:.14g}")
        context.state.note("rate times", "length")


def _costs_from_length(graph: nx.Graph, links: list[Link], context: ReadContext) -> None:
    if measured := [data for _, _, data in links if "length" in data]:
        for data in measured:
            data["cost"] = data["length"]
        context.state.note("priced by", "length")
    elif with_distance := _with_distances(graph, links):
        require_known_coordinates(graph, context)
        for data, distance in with_distance:
            data["cost"] = distance
        context.state.note("priced by", "distance")


def _with_distances(graph: nx.Graph, links: Iterable[Link]) -> list[tuple[dict[str, Any], float]]:
    """The attributes of each link whose ends have coordinates, and the distance between those."""
    pos = positions(graph)
    with_distance = [(u, v, data) for u, v, data in links if u in pos and v in pos]
    distances = link_distances(graph, [(u, v) for u, v, _ in with_distance])
    return [
        (data, distance) for (_, _, data), distance in zip(with_distance, distances, strict=True)
    ]


def _check_stated_costs(
    graph: nx.Graph, links: list[Link], uses_rate: bool, context: ReadContext
) -> None:
    """Record an ambiguity if the file's costs may not be the ones that the user means."""
    state = context.state
    costs = [data["cost"] for _, _, data in links if "cost" in data]
    column = repr(state.sources["cost"][0]) if "cost" in state.sources else "the file"
    if context.cost_per_km and not uses_rate:
        state.add_ambiguity(
            "stated costs",
            f"--cost-per-km has no effect, since each link has a cost from {column}; leave it "
            "out, or give --column cost= to use the rate instead",
        )
    is_measured = has_positions(graph) or "length" in state.sources
    if not state.is_table or context.specifies("cost"):
        return
    if is_measured and not any(costs) and not any("existing" in data for _, _, data in links):
        state.add_ambiguity(
            "stated costs",
            f"every cost in {column} is 0, as if it was never filled in; give --column cost= to "
            "price by length, or --column cost=HEADING to keep it",
        )
    with_rate = (data for _, _, data in links if "cost_per_km" in data)
    if not all(_agrees_with_rate(data, state.km_per_length or 1) for data in with_rate):
        state.add_ambiguity(
            "stated costs",
            f"links have both a cost from {column} and a cost per km, which differ; choose with "
            "--column cost=HEADING or --column cost_per_km=HEADING",
        )


def _check_lengths(graph: nx.Graph, context: ReadContext) -> None:
    """Record an ambiguity if `rings` could use either the costs or the distances as lengths."""
    if not abs(ratio_to_distance(graph, "cost") - 1) < DISTANCE_TOLERANCE:
        context.state.add_ambiguity(
            "length",
            "a link has no length, and either its cost or its ends' distance could stand in; give "
            "--column length=distance, or --column length= to measure rings by their cost",
        )


def _agrees_with_rate(data: dict[str, Any], km_per_length: float) -> bool:
    if not data.keys() >= {"cost", "cost_per_km", "length"}:
        return True
    product = data["cost_per_km"] * data["length"] * km_per_length
    return math.isclose(data["cost"], product, rel_tol=DISTANCE_TOLERANCE)


def _describe_candidates(
    graph: nx.Graph, links: list[Link], has_monetary_costs: bool, context: ReadContext
) -> None:
    """If all listed links exist, record the cost and length per distance of the unlisted ones."""
    state = context.state
    if any(data.get("existing") is False for _, _, data in links) or not has_positions(graph):
        return
    if state.is_table and any(data.get("existing") is True for _, _, data in links):
        graph.graph["as_built"] = True
    try:
        require_known_coordinates(graph, context)
        if context.cost_per_km:
            graph.graph["cost_per_distance"] = context.cost_per_km * km_per_distance_unit(
                graph, context
            )
        elif has_monetary_costs:
            raise UnsettledError(
                "all links exist, so new ones are priced by their distance, but the file's costs "
                "are not distances; give the price of new links with --cost-per-km"
            )
    except UnsettledError as error:
        state.add_ambiguity("candidates", str(error))
    try:
        if "as_built" in graph.graph and any("length" in data for _, _, data in links):
            graph.graph["length_per_distance"] = length_per_distance(graph, context)
    except UnsettledError as error:
        state.add_ambiguity("length", str(error))


def _has_monetary_costs(graph: nx.Graph, links: list[Link]) -> bool:
    """Whether the file's costs are something other than the distances between the links' ends."""
    if any("cost_per_km" in data for _, _, data in links):
        return True
    return abs(ratio_to_distance(graph, "cost") - 1) > DISTANCE_TOLERANCE


def measure_links(graph: nx.Graph, context: ReadContext) -> None:
    """For `--column length=distance`: set each link's length to the distance between its ends."""
    require_known_coordinates(graph, context)
    with_distance = _with_distances(graph, graph.edges(data=True))
    if len(with_distance) < graph.number_of_edges():
        raise InputError(
            "there is no column 'distance' for length, and some sites lack coordinates"
        )
    for data, distance in with_distance:
        data["length"] = distance
    context.state.lengths_from_geometry = True
    context.state.note("length", "distance")
    context.state.columns_found.add("length")
