"""Links that are drawn as lines: which sites each line joins, and how long it is between them."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import networkx as nx
import numpy as np
import shapely
from scipy.sparse import coo_array, csgraph

from survnet.errors import InputError, excerpt
from survnet.graph.arrays import Floats
from survnet.graph.geometry import EARTH_KM, distances, positions
from survnet.io.network.coordinates import in_degrees, on_earth, set_crs
from survnet.io.options import ReadContext
from survnet.io.tables.columns import MappedTable

# Points within the snapping distance are treated as one. By default it is a share of the shortest
# line, clipped to two limits in metres.
SNAP_SHARE = 0.01
MIN_SNAP, MAX_SNAP = 0.1, 25.0
NEAR_MISS = 20  # snapping distances, within which a dangling end is ambiguous
MIN_SHARE_OF_LINE = 0.9  # a length in miles is 0.62 of the km
MAX_MISS = 0.1  # of a line's length, by which it may miss the other lines of its named end
METRES_IN_DEGREE = 1000 * EARTH_KM * np.pi / 180
DIGITS = 6  # of the coordinates that name a site: a tenth of a metre in degrees


class Span(NamedTuple):
    """A stretch of a line from one site to the next."""

    source: Hashable
    target: Hashable
    length: float


class LineGeometry:
    """The lines of a table of links. The connected parts of each row are merged into one line."""

    def __init__(
        self, mapped: MappedTable, rows: Sequence[int], graph: nx.Graph, context: ReadContext
    ):
        self._mapped, self._graph, self._context = mapped, graph, context
        shapes = _shapes(mapped, rows, context)
        is_converted = mapped.table.in_degrees or context.state.crs is not None
        if context.state.crs and not mapped.table.in_degrees:
            shapes = shapely.transform(shapes, lambda pos: in_degrees(pos, context))
        self.geographic = bool(
            is_converted or context.coordinates == "degrees" or graph.graph.get("geographic")
        )
        # RFC 7946 cuts a line at 180°. With longitudes from 0 to 360, its parts join again.
        self._wraps = self.geographic and {-180, 180} <= set(shapely.get_coordinates(shapes)[:, 0])
        shapes = shapely.transform(shapes, self._wrapped)
        merged = np.where(shapely.length(shapes) > 0, shapely.line_merge(shapes), shapes)
        self._lines, owner = shapely.get_parts(merged, return_index=True)
        self._row_of: list[int] = [rows[k] for k in owner.tolist()]
        vertices, line = shapely.get_coordinates(self._lines, return_index=True)
        fits_on_earth = all(map(on_earth, (vertices.min(0), vertices.max(0))))
        if self.geographic and not fits_on_earth:
            raise InputError("the lines are not in degrees, as the sites are; give both alike")
        is_type_known = context.coordinates or context.km_per_plane_unit
        if self.geographic or (fits_on_earth and not is_type_known):
            self._metres = METRES_IN_DEGREE * np.r_[np.cos(np.radians(vertices[:, 1].mean())), 1]
        else:
            self._metres = np.full(2, 1000 * (context.km_per_plane_unit or 0.001))
        self._projected = shapely.transform(self._lines, lambda pos: pos * self._metres)
        self._endpoints = np.stack([_endpoint(self._lines, 0), _endpoint(self._lines, -1)], axis=1)
        is_step = line[1:] == line[:-1]
        self._lengths = np.bincount(line[1:][is_step], self._steps(vertices)[is_step]).tolist()
        share = SNAP_SHARE * shapely.length(self._projected).min()
        self._snap = np.clip(share, MIN_SNAP, MAX_SNAP) if context.snap is None else context.snap

    def lengths(self) -> dict[int, float]:
        """The length of each row's geometry, in great-circle km or in the units of the plane."""
        lengths: dict[int, float] = defaultdict(float)
        for row, length in zip(self._row_of, self._lengths, strict=True):
            lengths[row] += length
        return lengths

    def check_length_unit(self, rows: dict[int, dict[str, Any]]) -> None:
        """Flag the unit as unclear if the stated lengths are shorter than their lines in km."""
        drawn = self.lengths() if self.geographic and "length" in self._mapped.roles else {}
        ratios = [rows[k]["length"] / km for k, km in drawn.items() if km and "length" in rows[k]]
        if ratios and (ratio := np.median(ratios)) < MIN_SHARE_OF_LINE:
            self._context.state.flag_unclear_unit(f"they are {ratio:.2g} times their lines' km")

    def locate_named_ends(self, ends: dict[int, tuple[Hashable, Hashable]]) -> None:
        """Give each site without a position the point where its lines end, in either direction."""
        parts = Counter(self._row_of)
        shared: dict[Hashable, list[list[float]]] = {}
        pos = positions(self._graph)
        reach = (MAX_MISS * shapely.length(self._projected)).clip(NEAR_MISS * self._snap).tolist()
        for row, endpoints, miss in zip(self._row_of, self._endpoints.tolist(), reach, strict=True):
            for site, own in zip(ends[row], (endpoints, endpoints[::-1]), strict=True):
                if parts[row] == 1:
                    known = shared.get(site, own)
                    if site not in pos and not any(self._is_among(t, own, miss) for t in known):
                        raise InputError(
                            f"{self._mapped.location(row)}: the line does not reach the other "
                            f"lines of {site!r}; if its attributes name no sites, give "
                            "--column source= --column target="
                        )
                    shared[site] = [t for t in known if self._is_among(t, own)] or known[:1]
        for row, line_ends in ends.items():
            for site, other in (line_ends, line_ends[::-1]):
                if parts[row] == 1 and site not in pos:
                    taken = [pos[other]] if other in pos else shared[other]
                    is_known = len(taken) == 1
                    free = [t for t in shared[site] if not (is_known and self._is_among(t, taken))]
                    pos[site] = tuple((free or shared[site])[0])
                    self._graph.add_node(site, pos=pos[site])
        self._graph.graph["geographic"] = self.geographic

    def spans(self, has_sites: bool) -> dict[int, list[Span]]:
        """Split each row's line at the sites on it. Without sites, the lines' ends become sites."""
        ends = None if has_sites else self._add_ends_as_sites()
        pos = positions(self._graph)
        sites = list(pos)
        points = shapely.points(
            self._wrapped(np.array(list(pos.values()), float).reshape(-1, 2)) * self._metres
        )
        if ends is None:
            ends = self._sites_at_ends(points, sites)
        stops = self._intermediate_sites(points, sites, ends)
        spans: dict[int, list[Span]] = defaultdict(list)
        for k, (row, (first, last)) in enumerate(zip(self._row_of, ends.tolist(), strict=True)):
            marks = [(0.0, first), (self._lengths[k], last)]
            if k in stops:
                along = np.r_[0, self._steps(_vertices(self._lines[k])).cumsum()]
                steps = np.hypot(*np.diff(_vertices(self._projected[k]), axis=0).T)
                projected = np.r_[0, steps.cumsum()]
                at = shapely.line_locate_point(self._projected[k], points[stops[k]])
                marks[1:1] = sorted(zip(np.interp(at, projected, along), stops[k], strict=True))
            for (start, u), (end, v) in pairwise(marks):
                spans[row].append(Span(sites[u], sites[v], float(end - start)))
        return spans

    def _add_ends_as_sites(self) -> Any:
        """Add a site for each cluster of endpoints, and return the sites at each line's ends."""
        known = list(positions(self._graph).values())  # the ends of another layer's lines
        endpoints = np.r_[np.reshape(known, (-1, 2)), self._endpoints.reshape(-1, 2)]
        points = shapely.points(endpoints * self._metres)
        near = shapely.STRtree(points).query(points, "dwithin", self._snap)
        adjacency = coo_array((np.ones(near.shape[1]), near))
        _, site_of_endpoint = csgraph.connected_components(adjacency)
        _, first = np.unique(site_of_endpoint, return_index=True)
        for x, y in endpoints[first[first >= len(known)]].tolist():
            self._graph.add_node(f"{round(x, DIGITS)} {round(y, DIGITS)}", pos=(x, y))
        if len(positions(self._graph)) != len(first):
            raise InputError("two line ends differ only in their last digits; give a larger --snap")
        self._graph.graph["geographic"] = self.geographic
        return site_of_endpoint[len(known) :].reshape(-1, 2)

    def _sites_at_ends(self, points: Any, sites: list[Hashable]) -> Any:
        """The nearest site to each end of each line, which must be clearly the nearest."""
        endpoints = shapely.points(self._endpoints.reshape(-1, 2) * self._metres)
        tree = shapely.STRtree(points)
        endpoint, site = tree.query(endpoints, "dwithin", self._snap)
        gap = shapely.distance(endpoints[endpoint], points[site])
        nearest = np.full(len(endpoints), np.inf)
        np.minimum.at(nearest, endpoint, gap)
        is_close = gap <= 2 * nearest[endpoint]
        counts = np.bincount(endpoint[is_close], minlength=len(endpoints))
        if (counts != 1).any():
            k = int(np.argmax(counts != 1))
            if names := [repr(sites[v]) for v in site[is_close & (endpoint == k)]]:
                cause = f"at both {' and '.join(names[:2])}"
            elif sites:
                v = tree.nearest(endpoints[k])
                metres = endpoints[k].distance(points[v])
                cause = f"{metres:,.1f} m from the nearest site, {sites[v]!r}"
            else:
                cause = "where there is no site"
            raise InputError(
                f"{self._locate(k // 2)}: the line ends at "
                f"{self._endpoints[k // 2, k % 2].tolist()}, {cause}; give --snap METRES, or name "
                "its sites in two attributes and give --column source=NAME --column target=NAME"
            )
        ends = np.empty(len(endpoints), int)
        ends[endpoint[is_close]] = site[is_close]
        return ends.reshape(-1, 2)

    def _intermediate_sites(
        self, points: Any, sites: list[Hashable], ends: Any
    ) -> dict[int, list[int]]:
        """The sites along each line: those at its vertices, and dangling ends that touch it."""
        degree = np.bincount(ends.ravel(), minlength=len(sites))
        neighbour = np.full(len(sites), -1)
        neighbour[ends] = ends[:, ::-1]
        reach = self._snap * (NEAR_MISS if self._context.snap is None else 1)
        site, line = shapely.STRtree(self._projected).query(points, "dwithin", reach)
        is_other = (ends[line] != site[:, None]).all(axis=1)
        stops = defaultdict(list)
        for v, k in zip(site[is_other].tolist(), line[is_other].tolist(), strict=True):
            gap = points[v].distance(self._projected[k])
            to_vertices = np.hypot(*(_vertices(self._projected[k]) - _vertices(points[v])).T)
            is_dangling = degree[v] == 0 or (degree[v] == 1 and neighbour[v] not in ends[k])
            if to_vertices[1:-1].min(initial=np.inf) <= self._snap or (
                is_dangling and gap <= self._snap
            ):
                stops[k].append(v)
            elif is_dangling:
                raise InputError(
                    f"{self._locate(k)}: the line misses {sites[v]!r} by {gap:,.1f} m, and may or "
                    "may not be meant to join it; give the largest gap that joins as --snap METRES"
                )
        return stops

    def _wrapped(self, pos: Floats) -> Floats:
        return np.c_[pos[:, 0] % 360, pos[:, 1]] if self._wraps else pos

    def _steps(self, vertices: Floats) -> Floats:
        """The length from each vertex to the next."""
        return distances(vertices[:-1], vertices[1:], self.geographic)

    def _is_among(self, location: Sequence[float], pos: Any, reach: float = 0) -> bool:
        (x, y), (east, north) = location, self._metres.tolist()
        reach = reach or self._snap
        return any(math.hypot((x - a) * east, (y - b) * north) <= reach for a, b in pos)

    def _locate(self, line: int) -> str:
        return self._mapped.location(self._row_of[line])


def _shapes(mapped: MappedTable, rows: Sequence[int], context: ReadContext) -> Any:
    """The geometry of these rows, from a layer's own or from well-known text."""
    cells = mapped.columns["geometry"]
    shapes = np.array([cells[row] for row in rows], object)
    is_text = np.array([isinstance(shape, str) for shape in shapes], bool)
    texts = [text.rpartition(";") for text in shapes[is_text]]  # PostGIS writes SRID=4326; first
    if texts and (srid := re.fullmatch(r"(?i)SRID=([1-9]\d*)", texts[0][0])):
        set_crs(f"EPSG:{srid[1]}", context)
    lines = shapely.from_wkt(np.array([text for *_, text in texts], object), on_invalid="ignore")
    shapes[is_text] = shapely.force_2d(lines)
    # Two named sites may be in one building.
    is_long = (shapely.length(shapes) > 0) | (mapped.table.ends is not None)
    is_line = (shapely.get_dimensions(shapes) == 1) & is_long
    if not is_line.all():
        k = int(is_line.argmin())
        raise InputError(
            f"{mapped.location(rows[k])}: the geometry is {excerpt(str(cells[rows[k]]))!r}, which "
            "is not a line"
        )
    return shapes


def _vertices(shape: Any) -> Floats:
    return np.asarray(shapely.get_coordinates(shape))


def _endpoint(lines: Any, index: int) -> Floats:
    return _vertices(shapely.get_point(lines, index))
