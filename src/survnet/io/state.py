"""What the readers have found out about a network's files so far."""

from dataclasses import dataclass, field
from typing import Any

from survnet.graph.open_questions import Topic


@dataclass
class ReadState:
    """The state that the readers share while one network is read.

    Attributes:
        sources: Where the values came from, for `summary`. The keys `sites` and `links` hold names
            of sheets, and each role holds headings. The keys `priced by` and `rate times` hold
            `length` or `distance`, if that was taken as the cost or multiplied by a rate.
        all_pairs: No links were listed, so every pair of sites became a candidate.
        km_per_length, km_per_plane_unit: The units of lengths and of x and y, if a file has them.
        unclear_unit: A reason why lengths that have no unit may not be in km.
        lengths_from_geometry: The lengths were measured from coordinates, and are in their unit.
        crs: The transformer from the file's coordinate reference system to degrees.
        is_plane: The file says that its coordinates are not degrees.
        has_eastings: The heading of x suggests metres.
        is_table: The links come from a table, a workbook or a GIS layer.
        file: The file that is being read.
        ambiguities: For each topic, the error to raise if a problem depends on it.
        fully_specified: The format needs no defaults, like the benchmarks and survnet's own JSON.
        has_no_status: The format cannot mark links as existing, so the links need not be scanned.
        status_found, columns_found, sheets_found: Which of the user's options matched something.
        sheets_seen: The names of all sheets and layers, for error messages.
    """

    sources: dict[str, list[str]] = field(default_factory=dict)
    all_pairs: bool = False
    km_per_length: float | None = None
    km_per_plane_unit: float | None = None
    unclear_unit: str | None = None
    lengths_from_geometry: bool = False
    crs: Any = None
    is_plane: bool = False
    has_eastings: bool = False
    is_table: bool = False
    file: str = ""
    ambiguities: dict[Topic, str] = field(default_factory=dict)
    fully_specified: bool = False
    has_no_status: bool = False
    status_found: bool = False
    columns_found: set[str] = field(default_factory=set)
    sheets_found: set[str] = field(default_factory=set)
    sheets_seen: list[str] = field(default_factory=list)

    def note(self, topic: str, source: str | None) -> None:
        if source is not None and source not in self.sources.setdefault(topic, []):
            self.sources[topic].append(source)

    def add_ambiguity(self, topic: Topic, message: str) -> None:
        """Record an ambiguity in the current file. Only the first on each topic is kept."""
        self.ambiguities.setdefault(topic, f"{self.file}: {message}")

    def flag_unclear_unit(self, cause: str) -> None:
        self.unclear_unit = self.unclear_unit or cause
