"""One network, drawn in each GIS format and coordinate system, and as people draw lines."""

import gzip
import json
import subprocess
import sys
import zipfile

import networkx as nx
import numpy as np
import pyogrio
import pyproj
import pytest
import shapely

import survnet
from survnet import InputError, read_graph
from tests.support.input_files import (
    COSTS,
    DEGREE,
    EXISTING,
    LINKS,
    NEW,
    OLD,
    PLACES,
    costs,
    existing,
    saved,
)

pytestmark = pytest.mark.filterwarnings("ignore:Normalized/laundered")  # a Shapefile's short names

ASH, BAY, COVE, DALE = PLACES.values()
METRE = 1 / DEGREE / 1000  # in degrees of latitude


def feature(kind, coordinates, **properties):
    geometry = {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "geometry": geometry, "properties": properties}


def line(*places, **properties):
    return feature("LineString", places, **properties)


def north_of(place, metres):
    return place[0], place[1] + metres * METRE


POINTS = [feature("Point", place, name=name) for name, place in PLACES.items()]
DRAWN = [line(PLACES[u], PLACES[v], cost=cost) for u, v, cost in LINKS]


@pytest.fixture
def geojson(tmp_path):
    def write(*features, name="a.geojson", **members):
        document = {"type": "FeatureCollection", "features": features, **members}
        return saved(tmp_path, json.dumps(document), name)

    return write


def write_layer(path, shapes, crs="EPSG:4326", layer=None, **fields):
    project = pyproj.Transformer.from_crs("EPSG:4326", crs, always_xy=True).transform
    shapes = shapely.transform(shapes, project, interleaved=False)
    values = [
        np.array(each, object if isinstance(each[0], str) else None) for each in fields.values()
    ]
    pyogrio.raw.write(
        path,
        shapely.to_wkb(shapes),
        values,
        list(fields),
        layer=layer,
        crs=crs,
        geometry_type=shapes[0].geom_type,
        append=path.exists(),
    )
    return path


def write_sites(path, **options):
    points = shapely.points(list(PLACES.values()))
    return write_layer(path, points, name=list(PLACES), requirement=[2, 2, 1, 0], **options)


def write_lines(path, links=LINKS, **options):
    lines = shapely.linestrings([(PLACES[u], PLACES[v]) for u, v, _ in links])
    return write_layer(path, lines, **options)


@pytest.mark.parametrize("suffix", ["geojson", "shp", "gpkg", "fgb"])
@pytest.mark.parametrize("crs", ["EPSG:4326", "EPSG:4619", "EPSG:3857", "EPSG:25832", "EPSG:2263"])
def test_lengths_are_true_in_any_coordinate_system(suffix, crs, tmp_path):
    sites = write_sites(tmp_path / f"sites.{suffix}", crs="EPSG:3035")
    graph = read_graph(write_lines(tmp_path / f"lines.{suffix}", crs=crs), sites, cost_per_km=2)
    assert dict(graph.nodes(data="requirement")) == {"Ash": 2, "Bay": 2, "Cove": 1, "Dale": 0}
    for u, v, cost in graph.edges(data="cost"):
        metres = pyproj.Geod(ellps="WGS84").inv(*PLACES[u], *PLACES[v])[2]
        assert cost == pytest.approx(2 * metres / 1000, rel=0.005)
    assert graph.number_of_edges() == len(LINKS)


def test_a_table_of_sites_is_in_the_lines_coordinate_system(tmp_path):
    project = pyproj.Transformer.from_crs("EPSG:4326", "EPSG:25832", always_xy=True).transform
    rows = ["{},{:.1f},{:.1f}\n".format(name, *project(*xy)) for name, xy in PLACES.items()]
    sites = saved(tmp_path, "name,x,y\n" + "".join(rows), "sites.csv")
    lines = write_lines(tmp_path / "a.gpkg", crs="EPSG:25832", cost=[link[2] for link in LINKS])
    assert costs(read_graph(lines, sites)) == COSTS


def test_layers_give_a_status_or_must_be_chosen(tmp_path):
    path = write_sites(tmp_path / "a.gpkg", layer="sites")
    write_lines(path, OLD, layer="existing")
    write_lines(path, NEW, layer="planned")
    assert existing(read_graph(path)) == EXISTING
    write_lines(path, OLD, layer="roads")
    with pytest.raises(InputError, match=r"'roads' hold links.*--sheet"):
        read_graph(path)
    assert read_graph(path, sheet="Roads").number_of_edges() == len(OLD)


def test_a_shapefile_may_be_zipped_but_not_lack_its_attributes(tmp_path):
    (tmp_path / "layers").mkdir()
    write_sites(tmp_path / "layers/sites.shp")
    path = write_lines(tmp_path / "layers/lines.shp", cost=[link[2] for link in LINKS])
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        for file in path.parent.iterdir():
            archive.write(file, f"layers/{file.name}")
    assert costs(read_graph(tmp_path / "a.zip")) == COSTS
    path.with_suffix(".dbf").unlink()
    with pytest.raises(InputError, match=r"\.dbf"):
        read_graph(path)


def kml(**folders):
    def placemark(name, kind, *places, cost=None):
        data = f'<ExtendedData><Data name="cost"><value>{cost}</value></Data></ExtendedData>'
        text = " ".join(f"{x},{y},0" for x, y in places)
        shape = f"<{kind}><coordinates>{text}</coordinates></{kind}>"
        return f"<Placemark><name>{name}</name>{data if cost else ''}{shape}</Placemark>"

    parts = {"Sites": [placemark(name, "Point", place) for name, place in PLACES.items()]}
    for title, links in folders.items():
        parts[title] = [
            placemark("", "LineString", PLACES[u], PLACES[v], cost=c) for u, v, c in links
        ]
    body = "".join(f"<Folder><name>{k}</name>{''.join(v)}</Folder>" for k, v in parts.items())
    return f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{body}</Document></kml>'


def test_kml_whose_folders_give_the_status(tmp_path):
    text = kml(Existing=OLD, Proposed=NEW)
    with zipfile.ZipFile(tmp_path / "a.kmz", "w") as archive:
        archive.writestr("doc.kml", text)
    packed = saved(tmp_path, gzip.compress(text.encode()), "a.kml.gz")
    for path in (saved(tmp_path, text, "a.kml"), tmp_path / "a.kmz", packed):
        assert (costs(read_graph(path)), existing(read_graph(path))) == (COSTS, EXISTING)
    with pytest.raises(InputError, match="'folder' is not understood"):
        survnet.solve("2ncon", read_graph(saved(tmp_path, kml(Vanha=OLD, Uusi=NEW), "a.kml")))


@pytest.mark.parametrize("name", ["a.kml", "a.gpkg", "a.kmz", "a.fgb"])
def test_a_damaged_file_is_refused(name, tmp_path):
    with pytest.raises(InputError, match=f"{name}: .*damaged"):
        read_graph(saved(tmp_path, kml(Links=LINKS)[:-30], name))


def test_lines_meet_their_sites_by_place_or_by_name(geojson):
    assert costs(read_graph(geojson(*POINTS, *DRAWN))) == COSTS
    with pytest.raises(InputError, match=r"features\[3\]: the line ends at"):
        read_graph(geojson(*POINTS[1:], *DRAWN))
    assert "point 1" in read_graph(geojson(feature("Point", ASH), *POINTS[1:], *DRAWN))
    named = [line(PLACES[v], PLACES[u], start=u, end=v) for u, v, _ in LINKS]
    assert dict(read_graph(geojson(*named)).nodes(data="pos")) == PLACES
    detour = read_graph(geojson(line([0, 0], [2, 0], [1, 0], Shape_Length=3.0)))
    assert detour.size("cost") == pytest.approx(3 * DEGREE)


def test_ends_may_be_ids_of_another_file_and_nested(geojson):
    points = [feature("Point", place, id=name[0], name=name) for name, place in PLACES.items()]
    lines = [
        line(PLACES[u], PLACES[v], start={"id": u[0], "name": u}, end={"id": v[0]}, cost=cost)
        for u, v, cost in LINKS
    ]
    assert costs(read_graph(geojson(*lines), geojson(*points, name="b.json"))) == COSTS


def test_parts_that_join_are_one_line_in_any_order(geojson):
    bend, other = (10.2, 60.7), (10.6, 60.9)
    parts = feature("MultiLineString", [[BAY, other], [ASH, bend], [other, bend]], cost=120)
    assert costs(read_graph(geojson(*POINTS, parts, *DRAWN[1:]))) == COSTS
    assert len(read_graph(geojson(parts, *DRAWN[1:]))) == len(PLACES)


@pytest.mark.parametrize(
    "shape",
    [("LineString", [ASH, BAY, COVE, DALE]), ("MultiLineString", [[ASH, BAY], [DALE, COVE, BAY]])],
)
def test_a_line_is_cut_at_the_sites_on_it_but_its_cost_is_not(shape, geojson):
    graph = read_graph(geojson(*POINTS, feature(*shape)))
    spans = read_graph(geojson(*POINTS, *DRAWN[:3]), columns={"cost": None})
    assert [link[2] for link in costs(graph)] == pytest.approx([link[2] for link in costs(spans)])
    priced = read_graph(geojson(*POINTS, feature(*shape, cost=9), DRAWN[3]))
    with pytest.raises(InputError, match="one cost, but 3 spans"):
        survnet.solve("2ncon", priced)


def test_a_spur_joins_the_line_that_it_ends_on_but_a_line_passes_other_sites(geojson):
    tee = read_graph(geojson(line([20, 0], [22, 0]), line([21, 0], [21, 1])))
    assert sorted(degree for _, degree in tee.degree) == [1, 1, 1, 3]
    row = [[20, 0], [21, 0], [22, 0]]
    ring = read_graph(geojson(line(*row[:2]), line(*row[1:]), line(*row[::2])))
    assert nx.is_isomorphic(ring, nx.cycle_graph(3))


@pytest.mark.parametrize("points", [POINTS, []], ids=["points", "lines alone"])
def test_a_small_gap_is_closed_and_a_wider_one_is_asked_about(points, geojson):
    near = geojson(*points, line(north_of(ASH, 3), BAY, cost=120), *DRAWN[1:])
    assert nx.is_isomorphic(read_graph(near), nx.Graph(link[:2] for link in LINKS))
    far = geojson(*points, line(north_of(ASH, 90), BAY, cost=120), *DRAWN[1:])
    with pytest.raises(InputError, match="--snap"):
        read_graph(far)
    assert len(read_graph(far, snap=100)) == len(PLACES)


def test_a_line_that_is_drawn_twice_is_no_second_duct(geojson):
    with pytest.raises(InputError, match="--repeated-rows"):
        survnet.solve("2econ", read_graph(geojson(line(ASH, BAY, id=1), line(BAY, ASH, id=2))))
    routes = geojson(line(ASH, BAY, cost=1), line(BAY, (10, 61), ASH, cost=1))
    assert survnet.solve("2econ", read_graph(routes)).objective == 2


def test_features_that_are_no_points_or_lines(geojson):
    around = feature("Polygon", [[[0, 50], [20, 50], [20, 70], [0, 70], [0, 50]]])
    empty = feature("Point", [], name="Elm")
    graph = read_graph(geojson(*POINTS, empty, around, *DRAWN))
    assert (costs(graph), graph.nodes["Elm"]) == (COSTS, {})
    yard = feature("Polygon", [[[0, 0], [1, 0], [1, 1], [0, 0]]], name="Yard")
    for odd, cause in [(yard, "a Polygon is neither"), (line([0, "x"], [1, 1]), "not valid")]:
        with pytest.raises(InputError, match=rf"features\[0\]: .*{cause}"):
            read_graph(geojson(odd, *POINTS, *DRAWN))
    with pytest.raises(InputError, match="'EPSG:1' is not known"):
        read_graph(geojson(*DRAWN, crs={"type": "name", "properties": {"name": "EPSG:1"}}))


def test_well_known_text_says_nothing_of_its_coordinates(tmp_path):
    rows = [f'"{shapely.LineString([PLACES[u], PLACES[v]])}",{cost}\n' for u, v, cost in LINKS]
    path = saved(tmp_path, "WKT,cost\n" + "".join(rows))
    assert survnet.solve("2ncon", read_graph(path)).objective == 540
    for problem, options in [("rings", {"max_ring": 9}), ("2ncon", {})]:
        graph = read_graph(path, columns={} if options else {"cost": None})
        with pytest.raises(InputError, match="--coordinates"):
            survnet.solve(problem, graph, **options)


def test_well_known_text_with_a_system_and_with_points(tmp_path):
    path = saved(tmp_path, 'geom\n"SRID=4326;LINESTRING Z (20 0 5, 21 0 5)"\n')
    assert read_graph(path).size("cost") == pytest.approx(DEGREE)
    rows = [f'"{shapely.LineString([PLACES[u], PLACES[v]])}",,{cost}\n' for u, v, cost in LINKS]
    rows += [f"{shapely.Point(place)},{name},\n" for name, place in PLACES.items()]
    assert costs(read_graph(saved(tmp_path, "WKT,name,cost\n" + "".join(rows)))) == COSTS


def test_a_line_may_cross_the_date_line_or_have_no_length(geojson):
    points = [feature("Point", [179, 0], name="a"), feature("Point", [-179, 0], name="b")]
    cut = feature("MultiLineString", [[[179, 0], [180, 0]], [[-180, 0], [-179, 0]]])
    assert costs(read_graph(geojson(*points, cut))) == [("a", "b", pytest.approx(2 * DEGREE))]
    patch = line(ASH, ASH, source="a", target="b")
    assert costs(read_graph(geojson(patch))) == [("a", "b", 0)]


def test_attributes_that_contradict_the_lines_are_refused(geojson):
    chainages = geojson(line(ASH, BAY, start=0, end=9), line(COVE, DALE, start=0, end=7))
    with pytest.raises(InputError, match="--column source= --column target="):
        read_graph(chainages)
    assert len(read_graph(chainages, columns={"source": None, "target": None})) == 4
    miles = geojson(line([20, 0], [20, 1], [21, 1], [21, 0], length=207))
    with pytest.raises(InputError, match="--length-unit"):
        survnet.solve("2ncon", read_graph(miles, cost_per_km=1))


def test_a_single_layers_name_gives_the_status(tmp_path):
    path = write_lines(tmp_path / "a.gpkg", layer="Candidates")
    assert {flag for *_, flag in read_graph(path).edges(data="existing")} == {False}
    assert existing(read_graph(saved(tmp_path, kml(Existing=OLD), "a.kml"))) == EXISTING


def test_a_table_loads_no_gis_library(tmp_path):
    path = saved(tmp_path, "name,lat,lon\na,1,1\nb,2,2\n")
    script = f"import sys, survnet; survnet.read_graph({str(path)!r}); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout
    assert {"pyogrio", "shapely", "pyproj", "networkx"} & set(loaded.split()) == {"networkx"}
