"""What a link costs that has no cost of its own, where `tables.unexplained` allows a default."""

import math
from collections.abc import Hashable, Iterable
from typing import Any

import networkx as nx

from survnet.errors import InputError, UnsettledError
from survnet.graph.geometry import add_candidates, link_distances, positions
from survnet.io.coordinates import AGREEMENT, could_be_degrees, ratio_to_distance
from survnet.io.options import Reading

# A route in km is no shorter than its ends' distance, but for rounding, and seldom far longer. In
# miles it would be shorter, and in metres or feet a thousand times as long.
MIN_DETOUR, MAX_DETOUR = 0.95, 10
MAX_BARE_KM = 100  # larger x and y with no unit are as likely to be metres
DEGREES_OR_PLANE = (
    "x and y could be longitude and latitude, or plane coordinates; give --coordinates degrees or "
    "--coordinates plane"
)
NAME_THE_UNIT = "give --length-unit km, m, mi or ft"

Link = tuple[Hashable, Hashable, dict[str, Any]]


def link_all_sites(graph: nx.Graph, places: dict[Hashable, str], reading: Reading) -> None:
    """Every pair of sites is a candidate at its distance. `places` cites each site's row."""
    for node, data in graph.nodes.items():
        if data.get("pos") is None:
            raise InputError(
                f"{places[node]}: site {node!r} has no coordinates, so with no table of links "
                "nothing can reach it; name the columns with --column, as source=HEADING and "
                "target=HEADING, or latitude=HEADING and longitude=HEADING"
            )
    if reading.priced:
        _require_known_distances(graph, reading)
    if reading.priced and reading.cost_per_km:
        km = _km_in_distance(graph, reading)
        graph.graph.update(cost_per_distance=reading.cost_per_km * km, length_per_distance=km)
    add_candidates(graph, existing=False)
    reading.account.all_pairs = True
    reading.account.note("rate times" if reading.cost_per_km else "priced by", "distance")


def price_links(graph: nx.Graph, reading: Reading) -> None:
    """A link costs its rate times its length. If no link has a cost, each costs its length.

    Where a link has no length, its ends' distance stands in.
    """
    links: list[Link] = list(graph.edges(data=True))
    unpriced = [link for link in links if "cost" not in link[2]]
    rated = [link for link in unpriced if reading.cost_per_km or "cost_per_km" in link[2]]
    account = reading.account
    has_costs = len(unpriced) < len(links)
    has_money = account.is_table and _has_money(graph, links)  # before any cost is filled in
    if has_costs:
        _question_stated_costs(graph, links, bool(rated), reading)
    if account.lengths_are_drawn and could_be_degrees(graph, reading):
        account.ask("length", DEGREES_OR_PLANE)
        for _, _, data in links:
            data.pop("length", None)
    try:
        if rated:
            _price_by_rate(graph, rated, reading)
        elif not has_costs and "cost" not in account.questions:
            _price_by_length(graph, links, reading)
    except UnsettledError as error:
        account.questions["cost"] = f"{account.file}: {error}"
    if has_costs and account.is_table and positions(graph) and not reading.settles("length"):
        _question_lengths(graph, reading)
    _settle_candidates(graph, links, has_money, reading)


def _price_by_rate(graph: nx.Graph, links: list[Link], reading: Reading) -> None:
    places = positions(graph)
    measured = [data for _, _, data in links if "length" in data]
    unmeasured = [(u, v, data) for u, v, data in links if "length" not in data]
    for u, v, data in unmeasured:
        if not (data.get("existing") or (u in places and v in places)):
            raise InputError(
                f"the link from {u!r} to {v!r} has a cost per km, but no length, and its ends have "
                "no coordinates; name its column with --column length=HEADING"
            )
    placed = _with_distances(graph, unmeasured)
    km_in_length = _km_in_length(graph, reading) if measured else 1
    questions = reading.account.questions
    if (placed or reading.account.lengths_are_drawn) and "length" in questions:
        questions["cost"] = questions["length"]
        return
    if placed:
        km = _km_in_distance(graph, reading)
        for data, distance in placed:
            rate: Any = data.get("cost_per_km", reading.cost_per_km)
            data["cost"] = rate * (distance * km)
            data["length"] = distance * km / km_in_length
        reading.account.note("rate times", "distance")
    for data in measured:
        rate = data.setdefault("cost_per_km", reading.cost_per_km)
        # Without the last bits' noise, which would hide that all costs are whole.
        data["cost"] = float(f"{rate * data['length'] * km_in_length:.14g}")
        reading.account.note("rate times", "length")


def _price_by_length(graph: nx.Graph, links: list[Link], reading: Reading) -> None:
    if measured := [data for _, _, data in links if "length" in data]:
        for data in measured:
            data["cost"] = data["length"]
        reading.account.note("priced by", "length")
    elif placed := _with_distances(graph, links):
        _require_known_distances(graph, reading)
        for data, distance in placed:
            data["cost"] = distance
        reading.account.note("priced by", "distance")


def _with_distances(graph: nx.Graph, links: Iterable[Link]) -> list[tuple[dict[str, Any], float]]:
    """The attributes of each link whose ends have coordinates, and the distance between those."""
    places = positions(graph)
    placed = [(u, v, data) for u, v, data in links if u in places and v in places]
    distances = link_distances(graph, [(u, v) for u, v, _ in placed])
    return [(data, distance) for (_, _, data), distance in zip(placed, distances, strict=True)]


def _question_stated_costs(
    graph: nx.Graph, links: list[Link], uses_rate: bool, reading: Reading
) -> None:
    account = reading.account
    costs = [data["cost"] for _, _, data in links if "cost" in data]
    column = repr(account.sources["cost"][0]) if "cost" in account.sources else "the file"
    if reading.cost_per_km and not uses_rate:
        account.ask(
            "stated costs",
            f"--cost-per-km prices no link, since each has a cost from {column}; leave the option "
            "out, or give --column cost= to use the rate instead",
        )
    is_measured = bool(positions(graph)) or "length" in account.sources
    if not account.is_table or reading.settles("cost"):
        return
    if is_measured and not any(costs) and not any("existing" in data for _, _, data in links):
        account.ask(
            "stated costs",
            f"every cost in {column} is 0, as if it was never filled in; give --column cost= to "
            "price by length, or --column cost=HEADING to keep it",
        )
    if any(not _agrees_with_rate(data, account.km_in_length or 1) for _, _, data in links):
        account.ask(
            "stated costs",
            f"links have both a cost from {column} and a cost per km, which differ; choose with "
            "--column cost=HEADING or --column cost_per_km=HEADING",
        )


def _question_lengths(graph: nx.Graph, reading: Reading) -> None:
    """In `rings` a link's cost stands in for its length, but here its ends' distance could too."""
    if not abs(ratio_to_distance(graph, "cost") - 1) < AGREEMENT:
        reading.account.ask(
            "length",
            "a link has no length, and either its cost or its ends' distance could stand in; give "
            "--column length=distance, or --column length= to measure rings by their cost",
        )


def _agrees_with_rate(data: dict[str, Any], km_in_length: float) -> bool:
    if not data.keys() >= {"cost", "cost_per_km", "length"}:
        return True
    product = data["cost_per_km"] * data["length"] * km_in_length
    return math.isclose(data["cost"], product, rel_tol=AGREEMENT)


def _settle_candidates(
    graph: nx.Graph, links: list[Link], has_money: bool, reading: Reading
) -> None:
    """Say what a link would cost that is not listed, if all that are listed exist."""
    account = reading.account
    flags = {data.get("existing") for _, _, data in links if type(data.get("existing")) is bool}
    if False in flags or not positions(graph):
        return
    if account.is_table and flags:
        graph.graph["as_built"] = True
    try:
        _require_known_distances(graph, reading)
        if reading.cost_per_km:
            graph.graph["cost_per_distance"] = reading.cost_per_km * _km_in_distance(graph, reading)
        elif has_money:
            raise UnsettledError(
                "all links exist, so new ones are priced by their distance, but the file's costs "
                "are no distances; give the price of new links with --cost-per-km"
            )
    except UnsettledError as error:
        account.ask("candidates", str(error))
    try:
        if "as_built" in graph.graph and any("length" in data for _, _, data in links):
            graph.graph["length_per_distance"] = _length_per_distance(graph, reading)
    except UnsettledError as error:
        account.ask("length", str(error))


def _has_money(graph: nx.Graph, links: list[Link]) -> bool:
    if any("cost_per_km" in data for _, _, data in links):
        return True
    return abs(ratio_to_distance(graph, "cost") - 1) > AGREEMENT


def _length_per_distance(graph: nx.Graph, reading: Reading) -> float:
    """The length of a new link, in the unit of the listed ones, for each unit of its distance."""
    if reading.account.lengths_are_drawn:
        return 1
    km_in_length = _km_in_length(graph, reading) if "length" in reading.account.sources else 1
    return _km_in_distance(graph, reading) / km_in_length


def measure_links(graph: nx.Graph, reading: Reading) -> None:
    """For `--column length=distance`: each link is as long as its ends are apart."""
    _require_known_distances(graph, reading)
    placed = _with_distances(graph, graph.edges(data=True))
    if len(placed) < graph.number_of_edges():
        raise InputError(
            "there is no column 'distance' for length, and some sites lack coordinates"
        )
    for data, distance in placed:
        data["length"] = distance
    reading.account.lengths_are_drawn = True
    reading.account.note("length", "distance")
    reading.account.columns_found.add("length")


def _require_known_distances(graph: nx.Graph, reading: Reading) -> None:
    if not reading.account.complete and could_be_degrees(graph, reading):
        raise UnsettledError(DEGREES_OR_PLANE)


def _km_in_distance(graph: nx.Graph, reading: Reading) -> float:
    _require_known_distances(graph, reading)
    if graph.graph.get("geographic"):
        return 1
    if reading.km_in_plane:
        return reading.km_in_plane
    is_small = all(abs(x) <= MAX_BARE_KM for place in positions(graph).values() for x in place)
    if not (is_small or reading.account.complete):
        raise UnsettledError(f"a cost per km needs the unit of x and y; {NAME_THE_UNIT}")
    return 1


def _km_in_length(graph: nx.Graph, reading: Reading) -> float:
    account = reading.account
    if account.lengths_are_drawn:
        return _km_in_distance(graph, reading)
    if km := account.km_in_length or reading.km_in_unit:
        return km
    doubt = account.unit_doubt
    if graph.graph.get("geographic") or reading.km_in_plane:
        detour = ratio_to_distance(graph, "length") / _km_in_distance(graph, reading)
        if detour < MIN_DETOUR or detour > MAX_DETOUR:
            doubt = f"they are {detour:.4g} times their ends' distance in km"
    elif MIN_DETOUR <= ratio_to_distance(graph, "length") <= MAX_DETOUR:
        return _km_in_distance(graph, reading)  # they are in the unit of x and y
    if doubt:
        raise UnsettledError(f"the lengths may not be km, since {doubt}; {NAME_THE_UNIT}")
    return 1
