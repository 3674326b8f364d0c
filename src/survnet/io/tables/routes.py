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

from survnet.errors import InputError
from survnet.graph.arrays import Floats
from survnet.graph.geometry import EARTH_KM, distances, positions
from survnet.io.coordinates import in_degrees, state_crs
from survnet.io.links import on_earth
from survnet.io.options import Reading
from survnet.io.tables.columns import Sheet
from survnet.runtime.files import excerpt

# Places within the snapping distance are one place. By default it is a share of the shortest line,
# within two limits in metres.
SNAP_SHARE, MIN_SNAP, MAX_SNAP = 0.01, 0.1, 25.0
NEAR_MISS = 20  # snapping distances, within which a loose end may or may not be meant to join
MIN_SHARE_OF_LINE = 0.9  # a length in miles is 0.62 of the km
MAX_MISS = 0.1  # of a line's length, by which it may miss the other lines of its named end
METRES_IN_DEGREE = 1000 * EARTH_KM * np.pi / 180
DIGITS = 6  # of the coordinates that name a site: a tenth of a metre in degrees


class Span(NamedTuple):
    """A stretch of a line from one site to the next."""

    source: Hashable
    target: Hashable
    length: float


class Routes:
    """The lines of a table of links. Each row's parts that join are one line, in any order."""

    def __init__(self, sheet: Sheet, rows: Sequence[int], graph: nx.Graph, reading: Reading):
        self._sheet, self._graph, self._reading = sheet, graph, reading
        shapes = _shapes(sheet, rows, reading)
        is_converted = sheet.table.in_degrees or reading.account.crs is not None
        if reading.account.crs and not sheet.table.in_degrees:
            shapes = shapely.transform(shapes, lambda places: in_degrees(places, reading))
        self.geographic = bool(
            is_converted or reading.coordinates == "degrees" or graph.graph.get("geographic")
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
        if self.geographic or (fits_on_earth and not (reading.coordinates or reading.km_in_plane)):
            self._metres = METRES_IN_DEGREE * np.r_[np.cos(np.radians(vertices[:, 1].mean())), 1]
        else:
            self._metres = np.full(2, 1000 * (reading.km_in_plane or 0.001))
        self._flat = shapely.transform(self._lines, lambda places: places * self._metres)
        self._tips = np.stack([_tip(self._lines, 0), _tip(self._lines, -1)], axis=1)
        is_step = line[1:] == line[:-1]
        self._lengths = np.bincount(line[1:][is_step], self._steps(vertices)[is_step]).tolist()
        share = SNAP_SHARE * shapely.length(self._flat).min()
        self._snap = np.clip(share, MIN_SNAP, MAX_SNAP) if reading.snap is None else reading.snap

    def lengths(self) -> dict[int, float]:
        """Of each row's whole line: great-circle km, or plain distance."""
        lengths: dict[int, float] = defaultdict(float)
        for row, length in zip(self._row_of, self._lengths, strict=True):
            lengths[row] += length
        return lengths

    def question_unit(self, rows: dict[int, dict[str, Any]]) -> None:
        """A stated length in km is no shorter than its line."""
        drawn = self.lengths() if self.geographic and "length" in self._sheet.roles else {}
        ratios = [rows[k]["length"] / km for k, km in drawn.items() if km and "length" in rows[k]]
        if ratios and (ratio := np.median(ratios)) < MIN_SHARE_OF_LINE:
            self._reading.account.doubt_unit(f"they are {ratio:.2g} times their lines' km")

    def place_named_ends(self, ends: dict[int, tuple[Hashable, Hashable]]) -> None:
        """A site with no place lies where its lines end. A line may be drawn from either end."""
        parts = Counter(self._row_of)
        shared: dict[Hashable, list[list[float]]] = {}
        places = positions(self._graph)
        reach = (MAX_MISS * shapely.length(self._flat)).clip(NEAR_MISS * self._snap).tolist()
        for row, tips, miss in zip(self._row_of, self._tips.tolist(), reach, strict=True):
            for site, own in zip(ends[row], (tips, tips[::-1]), strict=True):
                if parts[row] == 1:
                    known = shared.get(site, own)
                    if site not in places and not any(self._is_among(t, own, miss) for t in known):
                        raise InputError(
                            f"{self._sheet.place(row)}: the line does not reach the other lines of "
                            f"{site!r}; if its attributes name no sites, give --column source= "
                            "--column target="
                        )
                    shared[site] = [tip for tip in known if self._is_among(tip, own)] or known[:1]
        for row, line_ends in ends.items():
            for site, other in (line_ends, line_ends[::-1]) if parts[row] == 1 else ():
                if site not in places:
                    taken = [places[other]] if other in places else shared[other]
                    is_known = len(taken) == 1
                    free = [t for t in shared[site] if not (is_known and self._is_among(t, taken))]
                    places[site] = tuple((free or shared[site])[0])
                    self._graph.add_node(site, pos=places[site])
        self._graph.graph["geographic"] = self.geographic

    def spans(self, has_sites: bool) -> dict[int, list[Span]]:
        """Each row's line, cut at the sites that it serves. Without sites, the ends are sites."""
        ends = None if has_sites else self._add_ends_as_sites()
        places = positions(self._graph)
        sites = list(places)
        points = shapely.points(
            self._wrapped(np.array(list(places.values()), float).reshape(-1, 2)) * self._metres
        )
        if ends is None:
            ends = self._sites_at_ends(points, sites)
        stops = self._stops(points, sites, ends)
        spans: dict[int, list[Span]] = defaultdict(list)
        for k, (row, (first, last)) in enumerate(zip(self._row_of, ends.tolist(), strict=True)):
            marks = [(0.0, first), (self._lengths[k], last)]
            if k in stops:
                along = np.r_[0, self._steps(_vertices(self._lines[k])).cumsum()]
                flat = np.r_[0, np.hypot(*np.diff(_vertices(self._flat[k]), axis=0).T).cumsum()]
                at = shapely.line_locate_point(self._flat[k], points[stops[k]])
                marks[1:1] = sorted(zip(np.interp(at, flat, along), stops[k], strict=True))
            for (start, u), (end, v) in pairwise(marks):
                spans[row].append(Span(sites[u], sites[v], float(end - start)))
        return spans

    def _add_ends_as_sites(self) -> Any:
        """Returns the number of the site at each end of each line."""
        known = list(positions(self._graph).values())  # the ends of another layer's lines
        tips = np.r_[np.reshape(known, (-1, 2)), self._tips.reshape(-1, 2)]
        points = shapely.points(tips * self._metres)
        near = shapely.STRtree(points).query(points, "dwithin", self._snap)
        _, site_of_tip = csgraph.connected_components(coo_array((np.ones(near.shape[1]), near)))
        _, first = np.unique(site_of_tip, return_index=True)
        for x, y in tips[first[first >= len(known)]].tolist():
            self._graph.add_node(f"{round(x, DIGITS)} {round(y, DIGITS)}", pos=(x, y))
        if len(positions(self._graph)) != len(first):
            raise InputError("two line ends differ only in their last digits; give a larger --snap")
        self._graph.graph["geographic"] = self.geographic
        return site_of_tip[len(known) :].reshape(-1, 2)

    def _sites_at_ends(self, points: Any, sites: list[Hashable]) -> Any:
        """The nearest site to each end of each line, which must be clearly the nearest."""
        tips = shapely.points(self._tips.reshape(-1, 2) * self._metres)
        tree = shapely.STRtree(points)
        tip, site = tree.query(tips, "dwithin", self._snap)
        gap = shapely.distance(tips[tip], points[site])
        nearest = np.full(len(tips), np.inf)
        np.minimum.at(nearest, tip, gap)
        is_rival = gap <= 2 * nearest[tip]
        for k in np.flatnonzero(np.bincount(tip[is_rival], minlength=len(tips)) != 1).tolist():
            rivals = [repr(sites[v]) for v in site[is_rival & (tip == k)]]
            cause = f"at both {' and '.join(rivals[:2])}" if rivals else "where there is no site"
            if len(sites) and not rivals:
                v = tree.nearest(tips[k])
                cause = f"{tips[k].distance(points[v]):,.1f} m from the nearest site, {sites[v]!r}"
            raise InputError(
                f"{self._cite(k // 2)}: the line ends at {self._tips[k // 2, k % 2].tolist()}, "
                f"{cause}; give --snap METRES, or name its sites in two attributes and give "
                "--column source=NAME --column target=NAME"
            )
        ends = np.empty(len(tips), int)
        ends[tip[is_rival]] = site[is_rival]
        return ends.reshape(-1, 2)

    def _stops(self, points: Any, sites: list[Hashable], ends: Any) -> dict[int, list[int]]:
        """The sites in the course of each line: those at a vertex, and loose ends that touch it."""
        degree = np.bincount(ends.ravel(), minlength=len(sites))
        neighbour = np.full(len(sites), -1)
        neighbour[ends] = ends[:, ::-1]
        reach = self._snap * (NEAR_MISS if self._reading.snap is None else 1)
        site, line = shapely.STRtree(self._flat).query(points, "dwithin", reach)
        is_other = (ends[line] != site[:, None]).all(axis=1)
        stops = defaultdict(list)
        for v, k in zip(site[is_other].tolist(), line[is_other].tolist(), strict=True):
            gap = points[v].distance(self._flat[k])
            to_vertices = np.hypot(*(_vertices(self._flat[k]) - _vertices(points[v])).T)
            is_loose = degree[v] == 0 or (degree[v] == 1 and neighbour[v] not in ends[k])
            if to_vertices[1:-1].min(initial=np.inf) <= self._snap or (
                is_loose and gap <= self._snap
            ):
                stops[k].append(v)
            elif is_loose:
                raise InputError(
                    f"{self._cite(k)}: the line misses {sites[v]!r} by {gap:,.1f} m, and may or "
                    "may not be meant to join it; give the largest gap that joins as --snap METRES"
                )
        return stops

    def _wrapped(self, places: Floats) -> Floats:
        return np.c_[places[:, 0] % 360, places[:, 1]] if self._wraps else places

    def _steps(self, vertices: Floats) -> Floats:
        """The length from each vertex to the next."""
        return distances(vertices[:-1], vertices[1:], self.geographic)

    def _is_among(self, place: Sequence[float], places: Any, reach: float = 0) -> bool:
        (x, y), (east, north) = place, self._metres.tolist()
        reach = reach or self._snap
        return any(math.hypot((x - a) * east, (y - b) * north) <= reach for a, b in places)

    def _cite(self, line: int) -> str:
        return self._sheet.place(self._row_of[line])


def _shapes(sheet: Sheet, rows: Sequence[int], reading: Reading) -> Any:
    """The geometry of these rows, from a layer's own or from well-known text."""
    cells = sheet.columns["geometry"]
    shapes = np.array([cells[row] for row in rows], object)
    is_text = np.array([isinstance(shape, str) for shape in shapes], bool)
    texts = [text.rpartition(";") for text in shapes[is_text]]  # PostGIS writes SRID=4326; first
    if texts and (srid := re.fullmatch(r"(?i)SRID=([1-9]\d*)", texts[0][0])):
        state_crs(f"EPSG:{srid[1]}", reading)
    lines = shapely.from_wkt(np.array([text for *_, text in texts], object), on_invalid="ignore")
    shapes[is_text] = shapely.force_2d(lines)
    # Two named sites may be in one building.
    is_long = (shapely.length(shapes) > 0) | (sheet.table.ends is not None)
    is_line = (shapely.get_dimensions(shapes) == 1) & is_long
    for k in np.flatnonzero(~is_line).tolist():
        raise InputError(
            f"{sheet.place(rows[k])}: the geometry is {excerpt(str(cells[rows[k]]))!r}, which is "
            "no line"
        )
    return shapes


def _vertices(shape: Any) -> Floats:
    return np.asarray(shapely.get_coordinates(shape))


def _tip(lines: Any, index: int) -> Floats:
    return _vertices(shapely.get_point(lines, index))
