"""What the readers found in a file, and the line or two that tell the user."""

from dataclasses import dataclass, field
from typing import Any

import networkx as nx

from survnet.graph.open_questions import Topic
from survnet.runtime.files import excerpt

PLANE_UNITS = {1: "km", 0.001: "m", 1.609344: "miles", 0.0003048: "feet"}


@dataclass
class Account:
    """Filled in while one network is read.

    Attributes:
        sources: The sheets that `sites` and `links` came from, the headings of each role, and
            whether links are `priced by`, or cost a `rate times`, their length or distance.
        km_in_length, km_in_plane: The units of lengths and of x and y, where a file implies them.
        unit_doubt: Why lengths with no unit may not be km.
        lengths_are_drawn: They were measured in the coordinates, and have their unit.
        crs: Turns the coordinates of the file's reference system into degrees.
        is_plane: The file says that its coordinates are no degrees.
        has_eastings: The heading of x suggests metres.
        is_table: The links come from a table, a workbook or a GIS layer.
        file, questions: The file that is being read, and what the files leave open.
        complete: The format leaves nothing to fill in, as a benchmark's or our own JSON.
        has_no_status: The format has none, so its millions of links need not be counted.
        status_found, columns_found, sheets_found: Which of the user's choices the files have.
    """

    sources: dict[str, list[str]] = field(default_factory=dict)
    all_pairs: bool = False
    km_in_length: float | None = None
    km_in_plane: float | None = None
    unit_doubt: str | None = None
    lengths_are_drawn: bool = False
    crs: Any = None
    is_plane: bool = False
    has_eastings: bool = False
    is_table: bool = False
    file: str = ""
    questions: dict[Topic, str] = field(default_factory=dict)
    complete: bool = False
    has_no_status: bool = False
    status_found: bool = False
    columns_found: set[str] = field(default_factory=set)
    sheets_found: set[str] = field(default_factory=set)
    sheets_seen: list[str] = field(default_factory=list)

    def note(self, topic: str, source: str | None) -> None:
        if source is not None and source not in self.sources.setdefault(topic, []):
            self.sources[topic].append(source)

    def ask(self, topic: Topic, question: str) -> None:
        """Record what the file leaves open. The first question on a topic stands."""
        self.questions.setdefault(topic, f"{self.file}: {question}")

    def doubt_unit(self, cause: str) -> None:
        self.unit_doubt = self.unit_doubt or cause

    def describe(
        self, graph: nx.Graph, priced: bool, cost_per_km: float | None, km_in_plane: float | None
    ) -> str:
        sites = _count(len(graph), "site") + self._from("sites", " (sheet {})")
        links = _count(graph.number_of_edges(), "link") + self._from("links", " (sheet {})")
        text = f"Read {sites} and {links}, {self._existing(graph)}."
        if not priced:
            return text
        unit = self._unit(graph, km_in_plane)
        return f"{text}\nCosts: {self._costs(graph, cost_per_km)}. Distances: {unit}."

    def _from(self, topic: str, pattern: str) -> str:
        names = " and ".join(repr(excerpt(name)) for name in self.sources.get(topic, ()))
        return pattern.format(names) if names else ""

    def _existing(self, graph: nx.Graph) -> str:
        if self.all_pairs:
            return "one candidate for every pair"
        if self.has_no_status:
            return "none marked as existing"
        flags = [data["existing"] for _, _, data in graph.edges(data=True) if "existing" in data]
        if not flags:
            return "none marked as existing"
        return f"{sum(map(bool, flags)):,} of them existing" + self._from("existing", " (by {})")

    def _costs(self, graph: nx.Graph, cost_per_km: float | None) -> str:
        measures = {"length": self._from("length", "{}") or "length", "distance": "distance"}
        rates = [self._from("cost_per_km", "{}"), f"{cost_per_km:,g} per km" if cost_per_km else ""]
        rate = " or ".join(filter(None, rates))
        ways = [self._from("cost", "from {}")]
        ways += [f"{rate} times {measures[each]}" for each in self.sources.get("rate times", ())]
        for each in self.sources.get("priced by", ()):
            ways.append("by distance" if each == "distance" else f"from {measures[each]}")
        if any(ways):
            return ", else ".join(filter(None, ways))
        has_costs = any("cost" in data for _, _, data in graph.edges(data=True))
        return "the file's own" if has_costs else "none"

    def _unit(self, graph: nx.Graph, km_in_plane: float | None) -> str:
        if all(data.get("pos") is None for data in graph.nodes.values()):
            return "no coordinates"
        if graph.graph.get("geographic"):
            return "great-circle km"
        if km_in_plane in PLANE_UNITS:
            return f"plane, in {PLANE_UNITS[km_in_plane]}"
        is_rated = "cost_per_distance" in graph.graph or "rate times" in self.sources
        return "plane, in the units of x and y" + ", taken as km" * is_rated


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"
