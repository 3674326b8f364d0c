"""Which format a file has, by its extension and its content."""

import io
import re
import zipfile
from collections.abc import Callable

import networkx as nx

from survnet.errors import InputError
from survnet.io.formats.edge_list import parse_edge_list
from survnet.io.formats.gml import parse_gml
from survnet.io.formats.graphml import parse_graphml
from survnet.io.formats.other_spreadsheets import refuse_other_spreadsheets
from survnet.io.formats.sndlib import parse_sndlib, parse_sndlib_xml
from survnet.io.formats.steinlib import parse_steinlib
from survnet.io.options import Reading
from survnet.io.text import LATIN_1, ZIP, decode, extension
from survnet.runtime.files import FilePath

_BY_EXTENSION = {
    **dict.fromkeys((".csv", ".tsv", ".xlsx", ".xlsm"), "table"),
    **dict.fromkeys((".json", ".geojson"), "json"),
    **dict.fromkeys((".kml", ".kmz", ".shp", ".gpkg", ".fgb"), "gis"),
    ".tsp": "tsplib",
    ".stp": "steinlib",
    ".gml": "gml",
    ".graphml": "graphml",
}
_BY_CONTENT = {
    r"\A\s*\{": "json",
    r"(?i)\A\s*(33D32945|SECTION\s)": "steinlib",
    r"(?im)^[ \t]*(DIMENSION|EDGE_WEIGHT_TYPE)[ \t]*:": "tsplib",
    r"\A\s*\d+[ \t]+\d+([ \t]+\d+)?[ \t]*(\n|\Z)": "edge list",
    r"(?m)\A\s*\?SNDlib|^NODES[ \t]*\(": "sndlib",
    r"(?s)\A\s*(?=<).*<(\w+:)?kml\b": "gis",
    r"<(\w+:)?graphml\b": "graphml",
    r"\A\s*<": "sndlib xml",
    r"(?m)^[ \t]*graph\s*\[": "gml",
    r"[,;\t|]": "table",
}
PARSERS: dict[str, Callable[[bytes, Reading], nx.Graph]] = {
    "steinlib": parse_steinlib,
    "edge list": parse_edge_list,
    "sndlib": parse_sndlib,
    "sndlib xml": parse_sndlib_xml,
    "graphml": parse_graphml,
    "gml": parse_gml,
}
BENCHMARKS = ("tsplib", "steinlib", "edge list")
_BINARY_LAYER = re.compile(
    rb"\x00\x00\x27\x0a"  # Shapefile
    rb"|SQLite format 3\x00.{52}GP"  # GeoPackage
    rb"|fgb.fgb",  # FlatGeobuf
    re.DOTALL,
)
_GLANCE = 2**16  # characters in which a format is recognised


def format_of(path: FilePath, data: bytes) -> str:
    refuse_other_spreadsheets(data)
    if _is_binary_layer(data):
        return "gis"
    if kind := _BY_EXTENSION.get(extension(path)):
        return kind
    if data.startswith(ZIP) and b"xl/" in data:
        return "table"
    text = decode(data, LATIN_1)[:_GLANCE]
    for pattern, kind in _BY_CONTENT.items():
        if re.search(pattern, text):
            return kind
    raise InputError(
        "unknown format; survnet reads CSV, xlsx, node-link JSON, GeoJSON, GraphML, GML, SNDlib, "
        "TSPLIB and SteinLib"
    )


def _is_binary_layer(data: bytes) -> bool:
    if not data.startswith(ZIP):
        return bool(_BINARY_LAYER.match(data))
    try:
        names = zipfile.ZipFile(io.BytesIO(data)).namelist()
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        return False
    return any(name.lower().endswith((".shp", ".kml")) for name in names)
