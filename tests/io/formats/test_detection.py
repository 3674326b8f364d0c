"""A file goes to the reader of its own format or is refused by name, whatever it is called."""

import bz2
import gzip
import io
import lzma
import pickle
import tarfile
import zipfile

import networkx as nx
import pytest

from survnet import InputError, read_graph
from survnet.io.formats.detection import detect_format
from tests.support.samples import GML, GRAPHML, SNDLIB, SNDLIB_XML

LINKS = "source,target,cost\na,b,5\n"
NAMES = ("a", "a.txt", "a.csv", "a.gml")


def zipped(*names):
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        for name in names:
            archive.writestr(name, LINKS)
    return content.getvalue()


def tarred():
    with tarfile.open(fileobj=(content := io.BytesIO()), mode="w") as archive:
        archive.addfile(tarfile.TarInfo("a.csv"))
    return content.getvalue()


TSPLIB = "NAME : a\nTYPE : {}\nDIMENSION : 2\nEDGE_WEIGHT_TYPE : EUC_2D\nNODE_COORD_SECTION\n"
FOREIGN = {
    "Matrix Market": "%%MatrixMarket matrix coordinate pattern symmetric\n2 2 1\n2 1\n",
    "Johnson, Minkoff": "# made up\n node\n#name\tv\th\tweight\n1\t3\t5\t3\nlink\n1\t1\t2\t13\n",
    "EPANET": "[TITLE]\nA town, made up\n\n[JUNCTIONS]\n;ID\tElev\n A\t10\n",
    "MATPOWER": "% a case\nfunction mpc = case2\nmpc.bus = [\n\t1\t3;\n];\n",
    "PSS/E": "0, 100.0\n\n\n1,'A',345\n0 / END OF BUS DATA, BEGIN LOAD DATA\n",
    "Common Data Format": " 08/19/93 ARCHIVE\nBUS DATA FOLLOWS     14 ITEMS\n",
    "OpenDSS": "Clear\nNew Line.L1 Bus1=a Bus2=b\n",
    "TNTP": "<NUMBER OF ZONES> 2\n<END OF METADATA>\n~\tinit_node\tterm_node\t;\n",
    "Pajek": "\n".join(nx.generate_pajek(nx.path_graph("ab"))),
    "DOT": '// a, b\nstrict graph "a b"\n{\n a -- b;\n}\n',
    "GEXF": "\n".join(nx.generate_gexf(nx.path_graph(2))),
    "XGMML": '<?xml version="1.0"?>\n<graph label="a"><node id="1"/></graph>',
    "LEDA": "#header\nLEDA.GRAPH\nstring\nint\n-2\n",
    "LEMON": "@nodes\nlabel\tx\n1\t2\n",
    "Tulip": '(tlp "2.3"\n(nodes 0 1)\n)',
    "GDF": "nodedef>name VARCHAR,label VARCHAR\na,b\n",
    "UCINET": "DL n=2\nformat = edgelist1\ndata:\n1 2\n",
    "digraph6": "&DI?AO?\n",
    "binary form": b"22\nc a graph\np edge 2 1\n\x00\x80",
    "MPS": "NAME a\nROWS\n N  cost\n G  r\nCOLUMNS\n",
    "LP format": "\\ a, b\nMinimize\n obj: x + y\nSubject To\n c: x + y >= 1\nEnd\n",
    "AMPL": "data;\nset E := (1,2) (2,3);\n",
    "OpenStreetMap": '<?xml version="1.0"?>\n<!-- a > b -->\n<osm version="0.6"></osm>',
    "GPX": '<gpx version="1.1"></gpx>',
    "geographic GML": '<ogr:FeatureCollection\n xmlns:gml="http://www.opengis.net/gml/3.2">',
    "DXF": "  0\nSECTION\n  2\nHEADER\n",
    "web page": "<!DOCTYPE html>\n<HTML><table>",
    "not <rdf>": '<?xml version="1.0"?><rdf a="1,2"/>',
    "asymmetric": TSPLIB.format("ATSP"),
    "vehicle routing": TSPLIB.format("CVRP"),
    "bzip2": bz2.compress(LINKS.encode()),
    "xz": lzma.compress(LINKS.encode()),
    "tar": gzip.compress(tarred()),
    "zip archive, but not a workbook": zipped("a.csv"),
    "pickle": pickle.dumps(nx.path_graph(2)),
    "SQLite": b"SQLite format 3\0" + bytes(100),
    "PDF": "%PDF-1.7\n1 0 obj",
}


@pytest.mark.parametrize("cause", FOREIGN)
def test_other_formats_are_refused_by_name(cause, tmp_path):
    content = FOREIGN[cause]
    spellings = [content]
    if isinstance(content, str):
        spellings = [content.encode(), content.replace("\n", "\r\n").encode("utf-16")]
    for name in NAMES:
        for data in spellings:
            (tmp_path / name).write_bytes(data)
            with pytest.raises(InputError) as raised:
                read_graph(tmp_path / name)
            assert cause in str(raised.value).removeprefix(str(tmp_path))


@pytest.mark.parametrize(
    "title",
    [
        *(
            "node",
            "Link",
            "Fibre",
            "[Pipes]",
            "ROWS",
            "Maximum\nSt",
            "graph [km]",
            "Section 4 West",
        ),
        *(
            "Dimension: km",
            "*Vertices and edges",
            "c 2024\np 1",
            "% of budget",
            "2024",
            "NODES (9)",
        ),
    ],
)
@pytest.mark.parametrize("name", NAMES[:3])
def test_a_table_is_not_mistaken_for_one(title, name, tmp_path):
    (tmp_path / name).write_text(f"{title}\n{LINKS}")
    assert list(read_graph(tmp_path / name).edges(data="cost")) == [("a", "b", 5)]


@pytest.mark.parametrize(
    ("content", "kind"),
    [
        (GML, "gml"),
        (GRAPHML, "graphml"),
        (SNDLIB, "sndlib"),
        (SNDLIB_XML, "sndlib xml"),
        ("SECTION Graph\nNodes 2\n", "steinlib"),
        ("3 2 0\n1 2 0\n2 3 0\n", "numbers only"),
        ("D]{\n", "graph6"),
        ('<?xml version="1.0"?><kml><description><![CDATA[<table>]]>', "gis"),
        (b"\x00\x00\x27\x0a" + bytes(96), "gis"),
        (b"SQLite format 3\0" + bytes(52) + b"GPKG", "gis"),
        (b"fgb\x03fgb\x00", "gis"),
        (zipped("doc.kml"), "gis"),
        (zipped("net/Lines.SHP", "net/Lines.dbf"), "gis"),
        (zipped("xl/workbook.xml"), "table"),
    ],
    ids=range(14),
)
def test_the_content_counts_for_more_than_the_name(content, kind):
    data = content.encode() if isinstance(content, str) else content
    assert {detect_format(name, data) for name in NAMES} == {kind}


def test_a_matrix_of_numbered_sites_is_a_table():
    assert detect_format("a.txt", b"\t1\t2\t3\n1\t0\t4\t5\n2\t4\t0\t6\n3\t5\t6\t0\n") == "table"


@pytest.mark.parametrize("name", ["a", "a.graphml", "a.g6"])
def test_an_empty_file_is_called_empty(name):
    with pytest.raises(InputError, match="the file is empty"):
        detect_format(name, b"\n")
