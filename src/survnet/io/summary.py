"""The message that tells the user what was read, and where its costs came from."""

import networkx as nx

from survnet.core.input.attributes import link_records
from survnet.errors import excerpt
from survnet.io.options import ReadContext
from survnet.io.state import ReadState

PLANE_UNITS = {1: "km", 0.001: "m", 1.609344: "miles", 0.0003048: "feet"}  # by their length in km


def describe_input(graph: nx.Graph, context: ReadContext) -> str:
    state = context.state
    sites = _count(len(graph), "site") + _from(state, "sites", " (sheet {})")
    links = _count(graph.number_of_edges(), "link") + _from(state, "links", " (sheet {})")
    text = f"Read {sites} and {links}, {_existing(state, graph)}."
    if not context.needs_costs:
        return text
    unit = _unit(state, graph, context.km_per_plane_unit)
    return f"{text}\nCosts: {_costs(state, graph, context.cost_per_km)}. Distances: {unit}."


def _from(state: ReadState, topic: str, pattern: str) -> str:
    names = " and ".join(repr(excerpt(name)) for name in state.sources.get(topic, ()))
    return pattern.format(names) if names else ""


def _existing(state: ReadState, graph: nx.Graph) -> str:
    if state.all_pairs:
        return "one candidate for every pair"
    if state.has_no_status:
        return "none marked as existing"
    flags = [data["existing"] for data in link_records(graph) if "existing" in data]
    if not flags:
        return "none marked as existing"
    return f"{sum(map(bool, flags)) // 2:,} of them existing" + _from(state, "existing", " (by {})")


def _costs(state: ReadState, graph: nx.Graph, cost_per_km: float | None) -> str:
    measures = {"length": _from(state, "length", "{}") or "length", "distance": "distance"}
    rates = [_from(state, "cost_per_km", "{}"), f"{cost_per_km:,g} per km" if cost_per_km else ""]
    rate = " or ".join(filter(None, rates))
    ways = [_from(state, "cost", "from {}")]
    ways += [f"{rate} times {measures[each]}" for each in state.sources.get("rate times", ())]
    for each in state.sources.get("priced by", ()):
        ways.append("by distance" if each == "distance" else f"from {measures[each]}")
    if any(ways):
        return ", else ".join(filter(None, ways))
    has_costs = any("cost" in data for _, _, data in graph.edges(data=True))
    return "the file's own" if has_costs else "none"


def _unit(state: ReadState, graph: nx.Graph, km_per_plane_unit: float | None) -> str:
    if all(data.get("pos") is None for data in graph.nodes.values()):
        return "no coordinates"
    if graph.graph.get("geographic"):
        return "great-circle km"
    if km_per_plane_unit in PLANE_UNITS:
        return f"plane, in {PLANE_UNITS[km_per_plane_unit]}"
    has_rate = "cost_per_distance" in graph.graph or "rate times" in state.sources
    return "plane, in the units of x and y" + ", taken as km" * has_rate


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"
