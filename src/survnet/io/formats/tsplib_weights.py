"""TSPLIB's distance functions and matrix layouts, after Reinelt's TSPLIB 95 specification."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from survnet.graph.arrays import Floats

# The specification's own constants: the published optima depend on them.
_PI = 3.141592
_EARTH_RADIUS = 6378.388


class Metric(NamedTuple):
    """`distances(point, points)` gives integer values, for points with `axes` coordinates."""

    axes: int
    distances: Callable[[Floats, Floats], Floats]


def _nearest(values: Floats) -> Floats:
    return np.floor(values + 0.5)


def _squared(point: Floats, points: Floats) -> Floats:
    return np.asarray(((points - point) ** 2).sum(axis=1))


def _euclidean(point: Floats, points: Floats) -> Floats:
    return _nearest(np.sqrt(_squared(point, points)))


def _ceiling(point: Floats, points: Floats) -> Floats:
    return np.ceil(np.sqrt(_squared(point, points)))


def _pseudo_euclidean(point: Floats, points: Floats) -> Floats:
    return np.ceil(np.sqrt(_squared(point, points) / 10))


def _manhattan(point: Floats, points: Floats) -> Floats:
    return _nearest(np.abs(points - point).sum(axis=1))


def _maximum(point: Floats, points: Floats) -> Floats:
    return _nearest(np.abs(points - point).max(axis=1))


def decimal_degrees(coordinates: Floats) -> Floats:
    """GEO coordinates are DDD.MM: degrees, then minutes."""
    degrees = np.trunc(coordinates)
    return degrees + 5 * (coordinates - degrees) / 3


def _geographical(point: Floats, points: Floats) -> Floats:
    latitude, longitude = _PI * decimal_degrees(point) / 180
    latitudes, longitudes = (_PI * decimal_degrees(points) / 180).T
    across = np.cos(longitude - longitudes)
    apart, together = np.cos(latitude - latitudes), np.cos(latitude + latitudes)
    cosine = 0.5 * ((1 + across) * apart - (1 - across) * together)
    return np.floor(_EARTH_RADIUS * np.arccos(np.clip(cosine, -1, 1)) + 1)


def _diffractometer(speeds: tuple[float, float, float]) -> Metric:
    """The time that the slowest of three motors needs; the first turns a full circle."""

    def distances(point: Floats, points: Floats) -> Floats:
        angles = np.abs(points - point)
        angles[:, 0] = np.minimum(angles[:, 0], np.abs(angles[:, 0] - 360))
        return _nearest(100 * (angles / speeds).max(axis=1))

    return Metric(3, distances)


METRICS = {
    "EUC_2D": Metric(2, _euclidean),
    "EUC_3D": Metric(3, _euclidean),
    "CEIL_2D": Metric(2, _ceiling),
    "ATT": Metric(2, _pseudo_euclidean),
    "MAN_2D": Metric(2, _manhattan),
    "MAN_3D": Metric(3, _manhattan),
    "MAX_2D": Metric(2, _maximum),
    "MAX_3D": Metric(3, _maximum),
    "GEO": Metric(2, _geographical),
    "XRAY1": _diffractometer((1, 1, 1)),
    "XRAY2": _diffractometer((1.25, 1.5, 1.15)),
}

# The columns that row i of n lists. One triangle by columns is the other by rows.
LAYOUTS: dict[str, Callable[[int, int], range]] = {
    "FULL_MATRIX": lambda i, n: range(n),
    "UPPER_ROW": lambda i, n: range(i + 1, n),
    "LOWER_COL": lambda i, n: range(i + 1, n),
    "UPPER_DIAG_ROW": lambda i, n: range(i, n),
    "LOWER_DIAG_COL": lambda i, n: range(i, n),
    "LOWER_ROW": lambda i, n: range(i),
    "UPPER_COL": lambda i, n: range(i),
    "LOWER_DIAG_ROW": lambda i, n: range(i + 1),
    "UPPER_DIAG_COL": lambda i, n: range(i + 1),
}
