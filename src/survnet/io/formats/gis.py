"""GIS layers, through GDAL: GeoJSON, KML, Shapefile, GeoPackage and FlatGeobuf.

Points become a table of sites, and lines a table of links with a column of geometry, in degrees if
the layer has a coordinate system. `tables.line_geometry` finds the sites that the lines join. This
module is imported only when such a file is read, since its libraries are slow to load.
"""

import json
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cache
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import pyogrio
import shapely
from shapely import GeometryType

from survnet.errors import InputError
from survnet.io.network.coordinates import in_degrees, on_earth, set_crs
from survnet.io.options import ReadContext
from survnet.io.tables.headings import meaning
from survnet.io.tables.status import status_of_title
from survnet.io.tables.table import Kind, Table, ends_in, table_of_records
from survnet.io.text import ZIP, extension
from survnet.runtime.files import FilePath

DRIVERS = ("GeoJSON", "LIBKML", "KML", "ESRI Shapefile", "GPKG", "FlatGeobuf")
GEOJSON_OPTIONS = dict.fromkeys(
    ("FLATTEN_NESTED_ATTRIBUTES", "DATE_AS_STRING", "ARRAY_AS_STRING"), "YES"
)
# GDAL gives these fields to every KML placemark. `begin` and `end` are times, not sites.
KML_FIELDS = re.compile("timestamp|begin|end|altitudeMode|tessellate|extrude|visibility|draw|icon")
# ArcGIS and PostGIS store the geometry's length in the coordinate system's own units.
OWN_LENGTH = re.compile(r"(?i)(shape|st|geom(etry)?)[_.]*(st)?len(g|gth)?\b.*")
AXES = ("x", "y", "latitude", "longitude", "point")
KINDS: dict[int, Kind] = {
    GeometryType.POINT: "sites",
    GeometryType.MULTIPOINT: "sites",
    GeometryType.LINESTRING: "links",
    GeometryType.MULTILINESTRING: "links",
}

Record = tuple[int, dict[str, Any]]


@dataclass(eq=False)
class Layer:
    """Each feature's attributes, and its geometry, which is None where it has none.

    Errors cite a feature by `where`, with its number counted from `first`.
    """

    name: str
    where: str
    records: list[dict[str, Any]]
    shapes: Any
    first: int = 1

    def locate(self, k: int) -> str:
        return self.where.format(self.first + k)


def geojson_tables(document: dict[str, Any], context: ReadContext) -> list[Table]:
    """The tables of a parsed GeoJSON file. survnet marks plane ones with `"geographic": false`."""
    features = document["features"]
    if not (isinstance(features, list) and all(isinstance(each, dict) for each in features)):
        raise InputError('"features" must be a list of objects')
    # Leave out the member `crs`, since GDAL would silently ignore an unknown one.
    bare = [each | {"type": "Feature"} for each in features]
    data = json.dumps({"type": "FeatureCollection", "features": bare}).encode()
    with _gdal_errors():
        layer, _ = _layer(data, 0, context, **GEOJSON_OPTIONS)
    layer.where, layer.first = "features[{}]", 0
    for number, (feature, record) in enumerate(zip(features, layer.records, strict=True)):
        geometry = feature.get("geometry")
        is_drawn = not isinstance(geometry, dict) or geometry.get("coordinates")
        if geometry and is_drawn and layer.shapes[number] is None:
            raise InputError(f"{layer.locate(number)}: its geometry is not valid")
        if "id" in feature:
            record.setdefault("id", feature["id"])
    crs = document.get("crs")
    is_plane = document.get("geographic") is False
    if isinstance(crs, dict) and isinstance(named := crs.get("properties"), dict):
        crs = named.get("name") or f"EPSG:{named.get('code')}"
    elif not (crs or is_plane) and all(map(on_earth, shapely.get_coordinates(layer.shapes))):
        crs = "OGC:CRS84"
    if is_plane:
        context.state.is_plane = True
    return _tables([_reprojected(layer, crs, context)], context)


def layer_tables(path: FilePath, data: bytes, context: ReadContext) -> list[Table]:
    """The tables of a file that may have several layers."""
    layers = []
    with _on_disk(path, data) as file, _gdal_errors():
        names = [name for name, kind in pyogrio.list_layers(file) if kind is not None]
        driver = pyogrio.read_info(file, layer=0)["driver"]
        if driver not in DRIVERS:
            raise InputError(f"this is a file of the GIS format {driver}, which is not read")
        for name in names:
            layer, crs = _layer(file, name, context)
            if len(layer.records):
                layers.append(_reprojected(layer, crs, context))
    context.state.sheets_seen += [layer.name for layer in layers]
    if "KML" in driver:
        return _tables(_merge_folders(layers, context), context)
    return _tables(layers, context)


@contextmanager
def _on_disk(path: FilePath, data: bytes) -> Iterator[Path]:
    """Give GDAL a file with the right extension. A Shapefile is read where its sidecars are."""
    if extension(path) == ".shp":
        if not any(Path(path).with_suffix(suffix).exists() for suffix in (".dbf", ".DBF")):
            raise InputError("a Shapefile needs its .dbf, .shx and .prj files beside it, unpacked")
        yield Path(path).absolute()
        return
    suffix = ".gpkg" if data.startswith(b"SQLite") else ".fgb" if data[:3] == b"fgb" else ".kml"
    with TemporaryDirectory() as folder:
        if data.startswith(ZIP):
            suffix = ".shp.zip" if b".shp" in data.lower() else ".kmz"
        if suffix == ".shp.zip":
            data = _flat_archive(data)
        (file := Path(folder, f"layer{suffix}")).write_bytes(data)
        yield file


def _flat_archive(data: bytes) -> bytes:
    """People zip a Shapefile's folder, but GDAL looks only at the top of an archive."""
    flat = BytesIO()
    try:
        with zipfile.ZipFile(BytesIO(data)) as old, zipfile.ZipFile(flat, "w") as new:
            for entry in old.infolist():
                if not (entry.is_dir() or Path(entry.filename).name.startswith(".")):
                    new.writestr(Path(entry.filename).name, old.read(entry))
    except zipfile.BadZipFile as error:
        raise InputError(f"this zip archive is damaged or truncated ({error})") from None
    return flat.getvalue()


@contextmanager
def _gdal_errors() -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # a geometry that GDAL drops is refused later
            yield
    except (RuntimeError, shapely.errors.ShapelyError, UnicodeError) as error:
        cause = re.sub(r"'?/\S*layer\.[\w.]+'?", "it", str(error)).partition(";")[0]
        hint = "; name its encoding with --encoding" * isinstance(error, UnicodeError)
        raise InputError(f"this is not a GIS layer, or it is damaged ({cause}){hint}") from None


def _layer(source: Any, name: str | int, context: ReadContext, **options: str) -> tuple[Layer, Any]:
    """A layer, and its coordinate system."""
    path = str(source) if isinstance(source, Path) else ""
    metadata, numbers, geometry, fields = pyogrio.raw.read(
        source,
        layer=name,
        encoding=context.encoding if ".shp" in path.lower() else None,
        force_2d=True,
        return_fids=True,
        datetime_as_string=True,
        **options,
    )
    records: list[dict[str, Any]] = [{} for _ in numbers]
    for field, kind, subtype, values in zip(
        metadata["fields"], metadata["dtypes"], metadata["ogr_subtypes"], fields, strict=True
    ):
        if OWN_LENGTH.fullmatch(field):
            continue
        for record, value in zip(records, values.tolist(), strict=True):
            if value is not None and value == value and not isinstance(value, np.ndarray):
                record[field] = _value(value, kind, subtype)
    if path.endswith(".gpkg"):
        for record, number in zip(records, numbers.tolist(), strict=True):
            record.setdefault("fid", number)
    shapes = shapely.from_wkb(geometry, on_invalid="ignore")
    shapes[shapely.is_empty(shapes)] = None
    return Layer(str(name), f"layer {_braced(name)}, feature {{}}", records, shapes), metadata[
        "crs"
    ]


def _braced(name: object) -> str:
    return repr(name).replace("{", "{{").replace("}", "}}")


def _value(value: Any, kind: str, subtype: str) -> Any:
    """Convert a field's value. GDAL gives floats for a column with gaps, and lists for tuples."""
    if kind == "bool":
        return bool(value)
    if kind.startswith("int") or (type(value) is float and value.is_integer()):
        return int(value)
    if subtype == "OFSTJSON" and re.fullmatch(r"\[ .* \]", value):
        with suppress(ValueError):  # text in a column of mixed types
            return str(tuple(json.loads(value)))
    return value


def _reprojected(layer: Layer, crs: Any, context: ReadContext) -> Layer:
    """Convert the layer to degrees, if its coordinate system, or an earlier layer's, is known."""
    if crs:
        set_crs(crs, context)
    if context.state.crs:
        layer.shapes = shapely.transform(layer.shapes, lambda pos: in_degrees(pos, context))
    return layer


def _merge_folders(layers: list[Layer], context: ReadContext) -> list[Layer]:
    """Merge the folders of a KML file into one layer, with the folder's name as an attribute."""
    layers = _named(layers, context) or layers
    records = []
    for layer in layers:
        status = {True: "existing", False: "planned", None: layer.name}[status_of_title(layer.name)]
        folder = {"folder": status} if len(layers) > 1 or status != layer.name else {}
        for record in layer.records:
            own = {key: value for key, value in record.items() if not KML_FIELDS.match(key)}
            records.append(own | folder)
    shapes = np.concatenate([np.empty(0, object), *(layer.shapes for layer in layers)])
    return [Layer("", "placemark {}", records, shapes)]


def _named(layers: list[Layer], context: ReadContext) -> list[Layer]:
    wanted = {name.strip().casefold(): name for name in context.sheets}
    named = [layer for layer in layers if layer.name.casefold() in wanted]
    context.state.sheets_found |= {wanted[layer.name.casefold()] for layer in named}
    return named


def _tables(layers: list[Layer], context: ReadContext) -> list[Table]:
    """The table of sites, if there are points, and those of links."""
    named = _named(layers, context)
    tables = [(layer, table) for layer in layers for table in _split(layer, context)]
    chosen = []
    for kind in ("sites", "links"):
        found = [table for _, table in tables if table.kind == kind]
        asked = [table for layer, table in tables if table.kind == kind and layer in named]
        states = [status_of_title(table.name) for table in found]
        differ_in_status = kind == "links" and set(states) == {True, False} and len(found) == 2
        if len(found) > 1 and not (asked or differ_in_status):
            names = " and ".join(repr(table.name) for table in found)
            raise InputError(f"the layers {names} hold {kind}; name each one to use with --sheet")
        chosen += asked or found
    if not chosen:
        raise InputError("there are no points and no lines")
    drawn = np.concatenate([layer.shapes[_are_read(layer)] for layer in layers])
    if not named:
        for layer in layers:
            _refuse_unread_shapes(layer, drawn)
    return chosen


def _are_read(layer: Layer) -> Any:
    return np.isin(shapely.get_type_id(layer.shapes), list(KINDS))


def _split(layer: Layer, context: ReadContext) -> Iterator[Table]:
    """Split a layer into a table of sites and a table of links.

    A feature with no geometry is a link if it names two ends, and else a site with no position.
    """
    geographic = context.state.crs is not None
    axes = ("longitude", "latitude") if geographic else ("x", "y")
    kinds = [KINDS.get(code) for code in shapely.get_type_id(layer.shapes).tolist()]
    found: dict[Kind, list[Record]] = {"sites": [], "links": []}
    has_points = "sites" in kinds
    for k, (record, shape, kind) in enumerate(zip(layer.records, layer.shapes, kinds, strict=True)):
        if shape is None:
            kind = "links" if ends_in(list(record), context.columns) else "sites"
            if kind == "sites" and (not has_points or _is_about_links(record)):
                raise InputError(f"{layer.locate(k)}: it has no geometry, and names no two ends")
        if kind == "links":
            found[kind].append((layer.first + k, record | {"geometry": shape}))
        elif kind == "sites":
            pos = shapely.get_coordinates(shape).tolist()
            if len(pos) > 1:
                raise InputError(f"{layer.locate(k)}: a site has several points")
            # The geometry takes precedence over coordinates among the attributes.
            own = {key: value for key, value in record.items() if _role(key) not in AXES}
            position = dict(zip(axes, pos[0], strict=True)) if pos else {}
            number = {"point number": f"point {len(found[kind]) + 1}"}
            found[kind].append((layer.first + k, own | position | number))
    for kind, records in found.items():
        if records:
            table = table_of_records(kind, records, layer.where)
            table.name, table.is_layer, table.in_degrees = layer.name, True, geographic
            table.ends = ends_in(table.header, context.columns) if kind == "links" else None
            yield table


@cache
def _role(heading: str) -> str | None:
    each = meaning(heading, "sites")
    return each and each.role


def _is_about_links(record: dict[str, Any]) -> bool:
    return any(
        (each := meaning(key, "links")) and each.role in ("cost", "length") for key in record
    )


def _refuse_unread_shapes(layer: Layer, drawn: Any) -> None:
    """Refuse other geometries, which could be sites, except polygons around a point or a line."""
    others = np.flatnonzero(shapely.is_geometry(layer.shapes) & ~_are_read(layer)).tolist()
    tree = shapely.STRtree(drawn if others else [])
    for k in others:
        shape = layer.shapes[k]
        if shapely.get_dimensions(shape) < 2 or not len(tree.query(shape, "covers")):
            raise InputError(
                f"{layer.locate(k)}: a {shape.geom_type} is neither a point nor a line; "
                "draw it as one, delete it, or leave its layer out by naming others with --sheet"
            )
