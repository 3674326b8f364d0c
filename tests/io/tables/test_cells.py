"""Tables as people save them give one graph, and wrong ones an error with its line."""

import pytest

from survnet import InputError, read_graph
from tests.support.input_files import (
    CLEAN,
    GERMAN,
    ROWS,
    saved,
)
from tests.support.workbooks import workbook

EXPECTED = {frozenset(row[:2]): {"cost": row[2], "existing": row[3]} for row in ROWS}
SPELLINGS = {
    "bom": CLEAN.encode("utf-8-sig"),
    "utf16 tabs": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "old mac": CLEAN.replace("\n", "\r").encode(),
    "semicolons": GERMAN.encode(),
    "title": ("sep=,\nSite\n,,,\n" + CLEAN.replace("\nNA", "\n,,,\n\nNA")).encode(),
    "typed": CLEAN.replace(",", " , ").replace("source", " SOURCE").replace("NA", '"NA"').encode(),
    "thousands": CLEAN.replace("1234.5", '"1,234.50"').replace("cost", "Price in USD").encode(),
}


def links_of(graph):
    return {frozenset((u, v)): data for u, v, data in graph.edges(data=True)}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_every_spelling_gives_the_same_graph(spelling, tmp_path):
    assert links_of(read_graph(saved(tmp_path, SPELLINGS[spelling]))) == EXPECTED


def test_a_workbook_may_hold_links_and_sites(tmp_path):
    sites = [("Name", "Prize"), ("007", 5), ("São Paulo", None), ("NA", 1.5)]
    content = workbook(
        Links=[("Plan",), (), ("from", "to", "cost", "existing"), *ROWS], Sites=sites
    )
    graph = read_graph(saved(tmp_path, content, "plan.xlsx"))
    assert links_of(graph) == EXPECTED
    assert dict(graph.nodes(data="prize")) == {"007": 5, "São Paulo": None, "NA": 1.5}
    with pytest.raises(InputError, match="sheet 'Links', row 2: cost is 'high'"):
        read_graph(saved(tmp_path, workbook(Links=[("a", "b", "cost"), (1, 2, "high")]), "b.xlsx"))
    with pytest.raises(InputError, match="truncated"):
        read_graph(saved(tmp_path, content[:-100], "c.xlsx"))


def test_sites_alone_are_linked_at_their_distances(tmp_path):
    flat = read_graph(saved(tmp_path, "name,x,y\na,0,0\nb,3,4\n"))
    assert links_of(flat) == {frozenset("ab"): {"cost": 5, "existing": False}}
    globe = read_graph(saved(tmp_path, "Site;Lat;Lon\npole;90;0\nequator;0;77,5\n"))
    assert globe["pole"]["equator"]["cost"] == pytest.approx(10007.557)


def test_links_may_name_sites_by_their_ids(tmp_path):
    sites = saved(tmp_path, "id,name,x,y\n1,a,0,0\n2,b,0,2\n", "sites.csv")
    assert links_of(read_graph(saved(tmp_path, "from,to\n1,2\n"), sites)) == {
        frozenset("ab"): {"cost": 2}
    }


def test_loops_are_left_out_and_parallel_links_are_kept(tmp_path, caplog):
    path = saved(tmp_path, "from,to,cost,colour\na,b,5,\nb,a,3,\na,a,1,\n")
    assert list(read_graph(path).edges(data="cost")) == [("a", "b", 5), ("a", "b", 3)]
    assert all(text in caplog.text for text in ("line 4", "'colour'"))
    assert links_of(read_graph(path, multigraph=False)) == {frozenset("ab"): {"cost": 3}}
    assert read_graph(saved(tmp_path, CLEAN), multigraph=True).is_multigraph()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "the file is empty"),
        ("from,to,cost\n", "line 1: the table has a header, but no links"),
        ("A,B,3\nB,C,4\n", "line 1: no header"),
        ("from,to,cost\na,b,1\n\nb,c,cheap\n", "line 4: cost is 'cheap'"),
        ("from,to,cost\na,b,-1\n", "line 2: cost is -1, which is negative"),
        ("from,to,cost\na,b,nan\n", "line 2: cost is 'nan'"),
        ("from,to,cost\na,b,\n", "line 2: cost is missing"),
        ("from,to,cost\na,,1\n", "line 2: target is missing"),
        ("from,to,cost\na,b,1,5\n", "line 2: there are 4 values"),
        ("from,to,cost\na,b,1\nb,c", "line 3: .* truncated"),
        ('from,to,cost\na,"b,1\n', "line 2: .* truncated"),
        ('from,to,cost\na,b,"1,234"\n', "line 2: .*--decimal"),
        ("from;to;cost\na;b;1.234\n", "line 2: .*--decimal"),
        ("from,to,cost\na,b,2.450\nb,c,800\n", "line 2: .*--decimal"),
        ("from;to;cost\na;b;2,450\nb;c;1,100\n", "line 2: .*--decimal"),
        ("name,lat,lon\na,58°12'E,14°N\n", "line 2: .*not an angle"),
        ("from,to,cost\nOak,b,1\nb,oak,1\n", "'Oak' and 'oak' may be one site"),
        ("from,to,cost\n2,b,1\nb,2.0,1\n", "'2' and '2.0' may be one site"),
        ("from,to,cost\na,b,1\nb,a\u200b,1\n", "'a' and .* may be one site"),
        ("from;to;cost\na;b;1,5\nb;c;2.5\n", "line 3: .*decimal mark"),
        ("from,to,cost\na,b,$1\nb,c,€2\n", "line 3: .*currency"),
        ("from,to,price,weight\na,b,1,2\n", "line 1: .*both mean cost"),
        ("from,to,existing\na,b,maybe\n", "line 2: existing is 'maybe'"),
        ("name,x,y\na,0,0\na,1,1\n", "line 3: site 'a' is on line 2 too"),
        ("name,x,y\na,0,0\nb,,\n", "line 3: site 'b' has no coordinates"),
        ("name,lat,lon\na,100,0\n", "line 2: .*not on Earth"),
        ("name,x,y,requirement\na,0,0,3\n", "line 2: requirement is 3"),
        (CLEAN.encode("cp1252"), "line 2: .*--encoding, such as cp1252 .* Excel"),
        ("from,to\nМосква,Тверь\n".encode("cp1251"), "line 2: .*--encoding"),
    ],
)
def test_a_wrong_table_names_the_line(content, message, tmp_path):
    with pytest.raises(InputError, match=f"links.csv: {message}"):
        read_graph(saved(tmp_path, content))


def test_options_settle_what_is_ambiguous(tmp_path):
    path = saved(tmp_path, "from;to;cost\nМосква;Тверь;1.234\n".encode("cp1251"))
    for decimal, cost in (("point", 1.234), ("comma", 1234)):
        assert (
            read_graph(path, encoding="cp1251", decimal=decimal)["Москва"]["Тверь"]["cost"] == cost
        )


@pytest.mark.parametrize(
    "cells", [("2.451", "1.375"), ("2.450", "8000"), ("2.450", "0.8"), ("2.451", "12")]
)
def test_three_decimals_are_read_where_they_cannot_be_thousands(cells, tmp_path):
    path = saved(tmp_path, "from,to,cost\na,b,{}\nb,c,{}\n".format(*cells))
    assert [cost for *_, cost in read_graph(path).edges(data="cost")] == list(map(float, cells))


@pytest.mark.parametrize(
    "place",
    ["33°30′36″S;70°45′W", "33.51 S;70,75 W", "S 33 30.6;W 70 45", "-33°30'36'';-70.75°"],
)
def test_degrees_minutes_and_seconds(place, tmp_path):
    graph = read_graph(saved(tmp_path, f"name;lat;lon\na;{place}\nb;1;2\n"))
    assert graph.nodes["a"]["pos"] == pytest.approx((-70.75, -33.51))


def test_values_may_be_in_single_quotes_and_names_may_hold_one(tmp_path):
    path = saved(tmp_path, "from,to,cost,tags\n'a, b',c,1,'\"kv\"=>\"9\", x'\n")
    assert list(read_graph(path)) == ["a, b", "c"]
    path = saved(tmp_path, "from,to,cost\n's-Gravenhage,'t Zand,1\n")
    assert list(read_graph(path)) == ["'s-Gravenhage", "'t Zand"]


def test_an_unknown_site_gets_a_hint(tmp_path):
    sites = saved(tmp_path, "name\nPorto\nFaro\n", "sites.csv")
    with pytest.raises(InputError, match=r"links.csv: line 2: 'porto' is not .* 'Porto' is"):
        read_graph(saved(tmp_path, "from,to,cost\nporto,Faro,1\n"), sites)
