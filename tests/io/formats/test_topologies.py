import codecs

import networkx as nx
import pytest

import survnet
from survnet import InputError, read_graph
from tests.support.samples import GML, GRAPHML, SNDLIB, SNDLIB_XML


def read(folder, text, **options):
    (folder / "network").write_bytes(text.encode() if isinstance(text, str) else text)
    return read_graph(folder / "network", **options)


@pytest.mark.parametrize("text", [GML, GRAPHML], ids=["gml", "graphml"])
def test_zoo_files_are_named_by_label_and_priced_by_distance(text, tmp_path, caplog):
    graph = read(tmp_path, text)
    assert list(graph.edges(data="cost")) == [
        *[("Brasília", "Hub (1)", pytest.approx(111.195, abs=1e-3))] * 2,
        ("Hub (1)", "Hub (2)", None),
    ]
    with pytest.raises(InputError, match=r"'Hub \(2\)' has no coordinates"):
        survnet.solve("2ncon", graph)
    assert "'Hub (1)'" in survnet.solve("augment", graph).reason
    assert "without coordinates get no candidates" in caplog.text


@pytest.mark.parametrize("text", [SNDLIB, SNDLIB_XML], ids=["native", "xml"])
def test_sndlib_pixels_give_plain_distances(text, tmp_path):
    graph = read(tmp_path, text)
    assert list(graph.edges(data="cost")) == [("a", "b", 500)]
    assert not graph.graph["geographic"]


@pytest.mark.parametrize(
    "text",
    [
        SNDLIB.replace("0.00 0.00 0.00 0.00", "40.0 0 0 156").replace("400 )", "400 ) () ()"),
        SNDLIB_XML.replace(
            "</link>",
            "<setupCost>156</setupCost>"
            "<preInstalledModule><capacity>40</capacity></preInstalledModule></link>",
        ),
    ],
    ids=["native", "xml"],
)
def test_sndlib_set_up_costs_and_installed_links_can_be_chosen(text, tmp_path):
    columns = {"cost": "setup_cost", "existing": "pre_installed_capacity"}
    link = read(tmp_path, text, columns=columns).edges["a", "b"]
    assert (link["cost"], link["existing"]) == (156, True)


@pytest.mark.parametrize(("further", "count"), [(["b a"], 1), (["a b"], 2), (["a b", "b a"], 3)])
def test_sndlib_links_are_arcs_only_if_each_has_its_reverse(further, count, tmp_path):
    lines = "".join(f"  M{k} ( {ends} ) 0 0 0 0 ( )\n" for k, ends in enumerate(further))
    assert read(tmp_path, SNDLIB.replace("  L1", lines + "  L1")).number_of_edges() == count


@pytest.mark.parametrize(
    ("default", "own", "count"),
    [("undirected", "true", 1), ("undirected", "1", 1), ("directed", "false", 2)],
)
def test_an_edges_own_direction_overrides_the_default(default, own, count, tmp_path):
    text = f"""<graphml><graph edgedefault="{default}"><node id="a"/><node id="b"/>
    <edge source="a" target="b" directed="{own}"/><edge source="b" target="a" directed="{own}"/>
    </graph></graphml>"""
    assert read(tmp_path, text).number_of_edges() == count


def test_gml_ids_are_integers(tmp_path):
    graph = read(tmp_path, "graph [ node [ id 01 ] node [ id 2 ] edge [ source 1 target +2 ] ]")
    assert list(graph.edges) == [(1, 2)]


def declared(text, encoding):
    return f'<?xml version="1.0" encoding="{encoding}"?>' + text.split("?>")[-1]


NAMED_GML = GML.replace("&#237;", "í")
NAMED_XML = SNDLIB_XML.replace('"a"', '"Brasília"').replace(">a<", ">Brasília<")


@pytest.mark.parametrize(
    ("data", "encoding"),
    [
        (NAMED_GML.encode("latin-1"), None),
        (NAMED_GML.encode("utf-8-sig"), None),
        (NAMED_GML.encode(), "utf-8"),
        (declared(GRAPHML, "ISO-8859-1").encode("latin-1"), None),
        (declared(GRAPHML, "UTF-8").encode("utf-16"), None),
        (declared(GRAPHML, "UTF-8").encode("cp850"), "cp850"),
        (declared(NAMED_XML, "macintosh").encode("mac-roman"), None),
        (codecs.BOM_UTF8 + declared(NAMED_XML, "ISO-8859-1").encode(), None),
        (NAMED_XML.encode("cp850"), "cp850"),
        (SNDLIB.replace(" a ", " Brasília ").encode("cp850"), "cp850"),
    ],
    ids=range(10),
)
def test_names_are_in_the_formats_encoding_unless_a_mark_or_the_user_says(data, encoding, tmp_path):
    assert "Brasília" in read(tmp_path, data, encoding=encoding)


def test_xml_in_another_encoding_than_it_declares_names_the_option(tmp_path):
    with pytest.raises(InputError, match=r"line 4: .*--encoding"):
        read(tmp_path, GRAPHML.encode("cp1252"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (GML[:-3], "truncated"),
        (GRAPHML[:-12], "truncated"),
        (SNDLIB[:-2], "truncated"),
        (GML.replace("target 2", "target 9"), "line 5: the link's end '9' is not a node"),
        (GRAPHML.replace("undirected", "directed"), "line 7: the graph is directed"),
        ("graph [" + "a [" * 100, "nested more than 50"),
        ("<graphml>" + "<a>" * 100_000 + "</a>" * 100_000 + "</graphml>", "has no <graph>"),
        (GRAPHML.replace('"1.0"', '"1.0" encoding="x"'), "encoding is unknown; name"),
        (GRAPHML.replace('<node id="2">', "<node>"), "line 6: <node> has no id"),
        (GRAPHML.replace('target="2"', 'target="2" directed="true"'), "line 7: .* no reverse"),
        ('<!DOCTYPE a [<!ENTITY b "c">]><graphml>&b;</graphml>', "entities"),
    ],
    ids=lambda value: value[:20],
)
def test_wrong_files_are_refused(text, message, tmp_path):
    with pytest.raises(InputError, match=message):
        read(tmp_path, text)


def test_both_spellings_of_each_public_network_agree(data_dir):
    others = [*data_dir.glob("topology-zoo/*.graphml"), *data_dir.glob("sndlib/*.xml")]
    assert others
    for other in others:
        first = other.with_suffix(".gml" if other.suffix == ".graphml" else ".txt")
        assert nx.utils.graphs_equal(read_graph(first), read_graph(other)), other.name
