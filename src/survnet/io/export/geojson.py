"""GeoJSON: nodes as points and links as lines."""

import json
import logging
from collections.abc import Hashable
from typing import Any

from survnet.graph.geometry import positions
from survnet.io.export.design import SolvedInstance, without_none

logger = logging.getLogger(__name__)


def as_geojson(solved: SolvedInstance) -> str:
    graph = solved.graph
    pos = positions(graph)
    if len(pos) < len(graph):
        logger.warning(
            "In the GeoJSON, nodes without coordinates and their links have no geometry."
        )
    if not graph.graph.get("geographic"):
        logger.warning("The GeoJSON has the input's x and y, which a map will take for degrees.")

    def feature(nodes: list[Hashable], **properties: Any) -> dict[str, Any]:
        geometry = _geometry([pos.get(node) for node in nodes])
        return {"type": "Feature", "geometry": geometry, "properties": without_none(**properties)}

    features = [feature([v], name=v, role=solved.node_roles.get(v)) for v in graph]
    features += [feature([link.source, link.target], **link._asdict()) for link in solved.links]
    plane = {} if graph.graph.get("geographic") else {"geographic": False}
    return json.dumps({"type": "FeatureCollection", **plane, "features": features}, allow_nan=False)


def _geometry(points: list[Any]) -> dict[str, Any] | None:
    if None in points:
        return None
    if len(points) == 1:
        return {"type": "Point", "coordinates": points[0]}
    return {"type": "LineString", "coordinates": points}
