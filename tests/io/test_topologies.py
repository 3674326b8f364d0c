import networkx as nx
import pytest

import survnet
from survnet import InputError, read_graph
from tests.io.samples import GML, GRAPHML, SNDLIB, SNDLIB_XML


def read(folder, text):
    (folder / "network").write_text(text)
    return read_graph(folder / "network")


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
    assert list(read(tmp_path, text).edges(data="cost")) == [("a", "b", 500)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (GML[:-3], "cut off"),
        (GRAPHML[:-12], "cut off"),
        (SNDLIB[:-2], "cut off"),
        (GML.replace("target 2", "target 9"), "line 5: the link's end '9' is not a node"),
        (GRAPHML.replace("undirected", "directed"), "line 7: the graph is directed"),
        ("graph [" + "a [" * 100, "nested more than 50"),
        ("<graphml>" + "<a>" * 100, "limit of 50 levels"),
        ('<!DOCTYPE a [<!ENTITY b "c">]><graphml>&b;</graphml>', "entities"),
    ],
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
