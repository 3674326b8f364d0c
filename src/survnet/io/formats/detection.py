"""Detecting a file's format from its content and its extension."""

import io
import re
import zipfile
from collections.abc import Callable
from functools import partial

import networkx as nx

from survnet.errors import InputError
from survnet.io.formats.dimacs import parse_dimacs
from survnet.io.formats.gml import parse_gml
from survnet.io.formats.graph6 import is_graph6, parse_graph6
from survnet.io.formats.graphml import parse_graphml
from survnet.io.formats.numbers_only import parse_numbers_only
from survnet.io.formats.sndlib import parse_sndlib, parse_sndlib_xml
from survnet.io.formats.steinlib import parse_steinlib
from survnet.io.formats.unsupported import UNPACK, refuse_unsupported, xml_root
from survnet.io.options import ReadContext
from survnet.io.text import LATIN_1, ZIP, decode, decode_prefix, extension
from survnet.runtime.files import FilePath

PARSERS: dict[str, Callable[[bytes, ReadContext], nx.Graph]] = {
    "steinlib": parse_steinlib,
    "numbers only": parse_numbers_only,
    "edge list": partial(parse_numbers_only, named="edge list"),
    "metis": partial(parse_numbers_only, named="metis"),
    "dimacs": parse_dimacs,
    "graph6": parse_graph6,
    "sndlib": parse_sndlib,
    "sndlib xml": parse_sndlib_xml,
    "graphml": parse_graphml,
    "gml": parse_gml,
}
# The formats that specify a problem fully, and need no defaults.
BENCHMARKS = ("tsplib", "steinlib", "numbers only", "edge list", "metis", "dimacs", "graph6")

_COMMENTS = r"\A(?:[ \t]*(?:[%#].*)?\n)*"
# No table matches these, so they take precedence over the extension. ^ and $ match at each line.
_BY_SIGNATURE = {
    r"\A(\x00\x00\x27\x0a|SQLite format 3\x00|fgb.fgb)": "gis",  # Shapefile, GeoPackage, FlatGeobuf
    xml_root("kml"): "gis",
    xml_root("graphml"): "graphml",
    xml_root("network") + r"|\A\s*<\?xml": "sndlib xml",  # whose reader names any other root
    r"(?i)\A\s*33D32945\b|^[ \t]*SECTION[ \t]+Graph\s+(Nodes|Edges)[ \t]+\d": "steinlib",
    r"(?i)^[ \t]*(NODE_COORD|EDGE_WEIGHT|EDGE_DATA|TOUR)_SECTION[ \t:]*$": "tsplib",
    r"(?i)\A(?:\s*[c%#].*\n)*\s*p([ \t]+[a-z]+)+([ \t]+\d+)+[ \t]*$": "dimacs",
    r"\A\s*\?SNDlib": "sndlib",
    r"^[ \t]*graph\s*\[\s*(node|directed|multigraph)\b": "gml",
    _COMMENTS + r" *\d+( +\d+)+\s*\n[ \d]+$": "numbers only",
}
_BY_EXTENSION = {
    **dict.fromkeys((".csv", ".tsv", ".xlsx", ".xlsm"), "table"),
    **dict.fromkeys((".json", ".geojson"), "json"),
    **dict.fromkeys((".kml", ".kmz", ".shp", ".gpkg", ".fgb"), "gis"),
    **dict.fromkeys((".tsp", ".hcp"), "tsplib"),
    **dict.fromkeys((".col", ".clq"), "dimacs"),
    **dict.fromkeys((".g6", ".s6"), "graph6"),
    ".stp": "steinlib",
    ".gml": "gml",
    ".graphml": "graphml",
}
_BY_CONTENT = {
    r"\A\s*\{": "json",
    r"(?i)\A(?:\s*#.*\n)*\s*SECTION[ \t]+\w+[ \t]*$": "steinlib",
    r"(?i)^[ \t]*(DIMENSION[ \t]*:[ \t]*\d+[ \t]*$|EDGE_WEIGHT_TYPE[ \t]*:)": "tsplib",
    r"^NODES[ \t]*\([ \t]*$": "sndlib",
    r"<(\w+:)?graphml\b": "graphml",
    r"\A\s*<": "sndlib xml",
    r"^[ \t]*graph\s*\[(?!\w+\])": "gml",
    # A tab at the start, or many of them, make this the header of a matrix.
    _COMMENTS + r" *\d+(( +\d+)+|([ \t]+\d+){1,2})[ \t]*$": "numbers only",
    r"[,;\t|]": "table",
}
# These extensions only choose among the formats of `numbers_only`.
_NUMBERS_BY_EXTENSION = {
    **dict.fromkeys((".graph", ".mgraph", ".metis"), "metis"),
    **dict.fromkeys((".edges", ".edgelist"), "edge list"),
}


def detect_format(path: FilePath, data: bytes, encoding: str | None = None) -> str:
    """A key of `PARSERS`, or `tsplib`, `table`, `json` or `gis`. Any other format is refused."""
    refuse_unsupported(data, encoding)
    named = _BY_EXTENSION.get(extension(path))
    if data.startswith(ZIP):
        return _format_of_archive(data, named)
    start = decode_prefix(data, encoding)
    kind = _first_match(_BY_SIGNATURE, start)
    if kind is None and is_graph6(start):
        return "graph6"
    kind = kind or named or _first_match(_BY_CONTENT, start)
    if kind is None or not start.strip():
        decode(data, encoding or LATIN_1)  # which names an empty or binary file as such
    if kind is None:
        raise InputError(
            "unknown format; survnet reads CSV, xlsx, GIS layers, node-link JSON, GraphML, GML, "
            "SNDlib, TSPLIB, SteinLib, OR-Library, DIMACS, METIS and graph6"
        )
    return _NUMBERS_BY_EXTENSION.get(extension(path), kind) if kind == "numbers only" else kind


def _first_match(kinds: dict[str, str], start: str) -> str | None:
    matches = (kind for pattern, kind in kinds.items() if re.search(pattern, start, re.MULTILINE))
    return next(matches, None)


def _format_of_archive(data: bytes, named: str | None) -> str:
    try:
        parts = [name.lower() for name in zipfile.ZipFile(io.BytesIO(data)).namelist()]
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        if named in ("table", "gis"):
            return named  # whose reader says what is wrong
        raise InputError("this zip archive is damaged or truncated") from None
    if any(part.startswith("xl/") for part in parts):
        return "table"
    if any(part.endswith((".shp", ".kml")) for part in parts):
        return "gis"
    raise InputError(f"this is a zip archive, but not a workbook, KMZ or Shapefile; {UNPACK}")
