"""A design for other programs: JSON, CSV, GraphML and GeoJSON."""

import csv
import io
import json
import logging
from collections import Counter
from collections.abc import Hashable
from typing import Any

import networkx as nx

from survnet.graph.geometry import positions
from survnet.io.design import Drawing, printable

FORMULA_STARTS = ("=", "+", "-", "@", "'")

logger = logging.getLogger(__name__)


def as_json(drawing: Drawing) -> str:
    return json.dumps(
        drawing.result.to_dict() | {"parameters": drawing.parameters}, allow_nan=False
    )


def as_csv(drawing: Drawing) -> str:
    """What to build. Excel needs a byte-order mark to read more than ASCII."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(("source", "target", "cost", "role"))
    writer.writerows((_cell(u), _cell(v), cost, role) for u, v, role, cost in drawing.new_links)
    return text.getvalue() if text.getvalue().isascii() else "\ufeff" + text.getvalue()


def _cell(node: Hashable) -> str:
    """An apostrophe keeps a spreadsheet from computing a name."""
    name = str(node).encode(errors="backslashreplace").decode()
    return "'" * (isinstance(node, str) and name.lstrip().startswith(FORMULA_STARTS)) + name


def as_graphml(drawing: Drawing) -> bytes:
    graph, result = drawing.graph, drawing.result
    network: nx.Graph = nx.Graph(problem=result.problem, status=result.status)
    network.graph["objective"] = result.objective
    axes = ("Longitude", "Latitude") if graph.graph.get("geographic") else ("x", "y")
    spelt = Counter(map(printable, graph))
    names = {v: printable(v if spelt[printable(v)] == 1 else repr(v)) for v in graph}
    places = positions(graph)
    for node in graph:
        data: dict[str, Any] = dict(zip(axes, map(float, places.get(node, ())), strict=False))
        network.add_node(names[node], **data, **_known(role=drawing.node_roles.get(node)))
    for u, v, role, cost in drawing.links:
        known = _known(role=role, cost=None if cost is None else float(cost))
        network.add_edge(names[u], names[v], existing=role == "existing", **known)
    content = io.BytesIO()
    nx.write_graphml_xml(network, content, named_key_ids=True)
    return content.getvalue()


def as_geojson(drawing: Drawing) -> str:
    graph = drawing.graph
    places = positions(graph)
    if len(places) < len(graph):
        logger.warning(
            "In the GeoJSON, nodes without coordinates and their links have no geometry."
        )
    if not graph.graph.get("geographic"):
        logger.warning("The GeoJSON has the input's x and y, which a map will take for degrees.")

    def feature(nodes: list[Hashable], **properties: Any) -> dict[str, Any]:
        points = [places.get(node) for node in nodes]
        kind, coordinates = ("Point", points[0]) if len(nodes) == 1 else ("LineString", points)
        geometry = None if None in points else {"type": kind, "coordinates": coordinates}
        return {"type": "Feature", "geometry": geometry, "properties": _known(**properties)}

    features = [feature([v], name=v, role=drawing.node_roles.get(v)) for v in graph]
    features += [feature([link.source, link.target], **link._asdict()) for link in drawing.links]
    return json.dumps({"type": "FeatureCollection", "features": features}, allow_nan=False)


def _known(**values: Any) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value is not None}
