"""A default stands in only where nothing unexplained could be its value.

Each ambiguous file is refused with the option that settles it, and is then solved as meant.
"""

import json
import re

import networkx as nx
import openpyxl
import pytest
from click.testing import CliRunner
from openpyxl.styles import Font

import survnet
from survnet import InputError, read_graph
from survnet.cli import main
from tests.support.input_files import (
    DEGREE,
    WRITERS,
    saved,
)
from tests.support.workbooks import workbook

# A triangle with a spur to d, which a second, expensive link protects.
KITE = "from,to,cost a,b,2 b,c,2 c,a,2 c,d,7 d,a,40"
SQUARE = "from,to,cost a,b,3 b,c,3 c,d,3 d,a,3"
ON_THE_EQUATOR = "name,lat,lon a,0,20.5 b,0,21.5 c,0,22.5"
PATH = "from,to,cost,existing a,b,9000,yes b,c,9000,yes"
AS_BUILT = "from,to,status a,b,built b,c,built"


def column(table, heading, *cells):
    return " ".join(map("{},{}".format, table.split(), (heading, *cells)))


def solved(folder, task, links, sites, options=""):
    """The cost, or the command's error. Rows are separated by spaces."""
    problem, *own = task.split()
    words = ["solve", problem, str(saved(folder, links.replace(" ", "\n") + "\n")), *own]
    if sites:
        words += ["--nodes", str(saved(folder, sites.replace(" ", "\n") + "\n", "sites.csv"))]
    done = CliRunner().invoke(main, [*words, *options.split(), "--json"], catch_exceptions=False)
    return done.stderr if done.exit_code == 2 else json.loads(done.stdout)["objective"]


LENGTHS = "from,to,length a,b,112000 b,c,112000 c,a,223000"
AMBIGUOUS = {
    "cost": ("2ncon", "from,to,km,Hinta a,b,1,5 b,c,1,6 c,a,1,9", "", "--column cost=Hinta", 20),
    "no cost": ("2ncon", "from,to,km,Foo a,b,1,5 b,c,1,6 c,a,1,9", "", "--column cost=", 3),
    "cost in a note": (
        "2ncon",
        "from,to,km,Note a,b,1,price:50 b,c,1, c,a,1,",
        "",
        "--column cost=",
        3,
    ),
    "status": ("2ncon", column(SQUARE, "Byggd", 1, 1, 0, 1), "", "--column existing=Byggd", 3),
    "status in words": (
        "2ncon",
        column(SQUARE, "Tila", "vanha", "vanha", "uusi", "uusi"),
        "",
        "--column existing=Tila --existing-value vanha",
        6,
    ),
    "requirement": ("2ncon", KITE, "name,Tier a,2 b,2 c,2 d,1", "--column requirement=Tier", 13),
    "type": ("2ncon", KITE, "name,Type a,2 b,2 c,2 d,1", "--column requirement=Type", 13),
    "protection": ("2econ", KITE, "name,Protected a,y b,y c,y d,n", "--column requirement=", 51),
    "blank requirement": ("2ncon", KITE, "name,req a,2 b,2 c,2 d,", "--requirement 1", 13),
    "lone requirement": ("2econ", SQUARE, "name,req a,1 b,2 c,1 d,1", "--root d", 12),
    "root": ("2ncon", KITE, "name,req,depot a,2, b,2, c,1, d,1,x", "--root d", 51),
    "two roots": ("2rsn", SQUARE, "name,root a,x b,x c, d,", "--root a", 12),
    "a permit": ("2ncon", column(SQUARE, "Permit_in_place", *"yyyn"), "", "--column existing=", 12),
    "a remark": (
        "2ncon",
        column(SQUARE, "Notes", "", "", "", "proposed"),
        "",
        "--column existing=",
        12,
    ),
    "a year": ("2ncon", column(SQUARE, "build_year", 0, 0, 0, 2035), "", "--column existing=", 12),
    "flags": (
        "2ncon",
        KITE,
        "name,Protected a,y b,y c,y d,n",
        "--column requirement=Protected",
        13,
    ),
    "1+1": ("2ncon", KITE, "name,Scheme a,1+1 b,1+1 c,1+1 d,1+0", "--column requirement=", 51),
    "homing": ("2ncon", KITE, "name,Type a,dual-homed b, c, d,", "--column requirement=", 51),
    "weight": (
        "2ncon",
        "from,to,weight,Budget a,b,1,5 b,c,1,5 c,a,1,5",
        "",
        "--column cost=Budget",
        15,
    ),
    "duct reversed": (
        "2econ",
        "from,to,cost,Duct_no a,b,1,p b,a,1,p",
        "",
        "--column duct= --repeated-rows ducts",
        2,
    ),
    "one duct": ("2ncon", column(SQUARE, "Duct", *"1111"), "", "--column duct=", 12),
    "unit in a heading": (
        "2ncon --cost-per-km 2",
        LENGTHS.replace("length", "LENGTHMETROS"),
        "",
        "--length-unit m",
        894,
    ),
    "prize": ("2rpcsn --root a", SQUARE, "name,Tulo a,0 b,8 c,0 d,1", "--column prize=Tulo", -5),
    "hub cost": (
        "star --alpha 5",
        SQUARE,
        "name,Setup a,10 b,10 c,10 d,10",
        "--column hub_cost=Setup",
        100,
    ),
    "alpha": (
        "star --alpha 5",
        column(SQUARE, "access_cost", 1, 1, 1, 1),
        "",
        "--column access_cost=",
        60,
    ),
    "repeated row": ("2econ", KITE + " c,d,7", "", "--repeated-rows once", 51),
    "second duct": ("2econ", KITE + " c,d,7", "", "--repeated-rows ducts", 20),
    "other direction": ("2econ", KITE + " d,c,7", "", "--repeated-rows once", 51),
    "circuits": ("2econ", column(KITE, "circuits", 1, 1, 1, 2, 1), "", "--column count=", 51),
    "ducts": ("2econ", column(KITE, "Antal", 1, 1, 1, 2, 1), "", "--column count=Antal", 20),
    "shared duct": ("2ncon", column(SQUARE, "Trench", *"pqrq"), "", "--column duct=", 12),
    "unused rate": (
        "2ncon --cost-per-km 10",
        column(SQUARE, "km", *"1111"),
        "",
        "--column cost=",
        40,
    ),
    "cost and rate": (
        "2ncon",
        "from,to,cost,km,EUR/km a,b,1,2,5 b,c,1,2,5 c,a,1,2,5",
        "",
        "--column cost_per_km=EUR/km",
        30,
    ),
    "metres": ("2ncon --cost-per-km 2", LENGTHS, ON_THE_EQUATOR, "--length-unit m", 894),
    "miles": (
        "2ncon --cost-per-km 1",
        "from,to,length a,b,70 b,c,70 c,a,140",
        ON_THE_EQUATOR,
        "--length-unit mi",
        280 * 1.609344,
    ),
    "unit in a title": ("2ncon --cost-per-km 2", "metres " + LENGTHS, "", "--length-unit m", 894),
    "unit in a column": (
        "2ncon --cost-per-km 2",
        column(LENGTHS, "unit", *"mmm"),
        "",
        "--length-unit m",
        894,
    ),
    "unit of the plane": (
        "2ncon --cost-per-km 10",
        "name,x,y a,1000,1000 b,1300,1000 c,1000,1400",
        "",
        "--length-unit m",
        12,
    ),
    "degrees": (
        "augment",
        "from,to a,b b,c",
        "name,x,y a,20.5,0 b,21.5,0 c,22.5,0",
        "--coordinates degrees",
        2 * DEGREE,
    ),
    "money and km": ("augment", PATH, ON_THE_EQUATOR, "--cost-per-km 10", 20 * DEGREE),
    "ring's length": (
        "rings --max-ring 450",
        "from,to,cost a,b,900 b,c,900 c,a,900",
        ON_THE_EQUATOR,
        "--column length=distance",
        2700,
    ),
    "free link": ("2ncon", ",a,b,c a,0,0,4 b,0,0,4 c,4,4,0", "", "--matrix-zero free", 8),
    "no link": ("2ncon", ",a,b,c a,0,0,4 b,0,0,4 c,4,4,0", "", "--matrix-zero no-link", None),
    "retired site": (
        "2ncon",
        SQUARE,
        "name,status a,live b,live c,live d,retired",
        "--column existing=",
        12,
    ),
}


@pytest.mark.parametrize("case", AMBIGUOUS)
def test_an_ambiguous_file_is_refused_with_the_option_that_settles_it(case, tmp_path):
    task, links, sites, options, cost = AMBIGUOUS[case]
    refusal = solved(tmp_path, task, links, sites)
    assert options.split()[0] in refusal
    assert len(re.findall(r"\.csv: ", refusal)) == 1
    assert solved(tmp_path, task, links, sites, options) == pytest.approx(cost)


ORDINARY = {
    "other values": (
        "2ncon",
        "id,from,to,km,Capacity,kV,Owner,Notes 1,a,b,1,10,20,p,x 2,b,c,2,40,20,p, 3,c,a,3,10,2,q,",
        "name,Population,Region,Type a,2,n,core b,1,n,edge c,1,s,edge",
        6,
    ),
    "a cost leaves numbers harmless": ("2ncon", column(SQUARE, "Foo", 5, 8, 9, 30), "", 12),
    "augment has no requirements": (
        "augment",
        "from,to,Foo a,b,17 b,c,25",
        column(ON_THE_EQUATOR, "Tier", 1, 2, 2),
        2 * DEGREE,
    ),
    "a tree has no costs": ("gmbv", "from,to,km,Foo a,b,1,5 b,c,1,6", "", 0),
    "a repeat changes no block": ("2ncon", KITE + " c,d,7", "", 51),
    "ducts with ids": ("2econ", column(KITE + " c,d,7", "id", *range(6)), "", 20),
    "ducts of their own": ("2ncon", column(SQUARE, "Duct", *"pqrs"), "", 12),
    "one-way streets": ("2econ", column(KITE + " d,c,7", "oneway", *"111010"), "", 51),
    "a retired link": (
        "2ncon",
        column(SQUARE + " a,c,1 e,a,1", "Status", "lit", "lit", "new", "new", "removed", "retired"),
        "",
        6,
    ),
    "a blank length": ("augment", "from,to,km a,b,112 b,c,", ON_THE_EQUATOR, 2 * DEGREE),
    "km that fit": (
        "2ncon --cost-per-km 2",
        "from,to,length a,b,120 b,c,120 c,a,260",
        ON_THE_EQUATOR,
        1000,
    ),
    "as built": ("2ncon --cost-per-km 10", AS_BUILT, ON_THE_EQUATOR, 20 * DEGREE),
    "as built, rings": (
        "rings --max-ring 450 --cost-per-km 10",
        AS_BUILT,
        ON_THE_EQUATOR,
        20 * DEGREE,
    ),
    "as built, from scratch": ("2ncon --no-keep-existing", PATH, ON_THE_EQUATOR, None),
    "street lights": ("2ncon", column(SQUARE, "lit", "yes", "yes", "no", "no"), "", 12),
    "active": ("2ncon", column(SQUARE, "active", *["True"] * 4), "", 12),
    "negation": ("2ncon", column(SQUARE, "Not_existing", *"ynnn"), "", 3),
    "types": ("2ncon", column(SQUARE, "Type", "new_fibre", *["in_service"] * 3), "", 3),
    "terrain": ("2ncon", column(SQUARE, "Terrain", "rock", "rock", "clay", "clay"), "", 12),
    "depots' names": ("2ncon", SQUARE, "name,Depot a,north b,south c,east d,west", 12),
    "feet": (
        "2ncon --cost-per-km 1000 --length-unit ft",
        "name,Easting,Northing a,1000,1000 b,1300,1000 c,1000,1400",
        "",
        1200 * 0.3048,
    ),
    "per 100 m": (
        "2ncon --column cost_per_km=EUR/100m",
        "from,to,km,EUR/100m a,b,1,5 b,c,1,5 c,a,1,5",
        "",
        150,
    ),
    "a root": ("2rsn", SQUARE, "name,req,depot a,1, b,2, c,1, d,0,x", 12),
    "an unknown place": ("augment", "from,to a,b b,c c,d", ON_THE_EQUATOR + " d,0,0", None),
    "ends with places": (
        "augment",
        "A,from_lat,from_lon,B,to_lat,to_lon a,0,20,b,0,21 b,0,21,c,0,22",
        "",
        2 * DEGREE,
    ),
}


@pytest.mark.parametrize("case", ORDINARY)
def test_an_unambiguous_file_needs_no_option(case, tmp_path):
    task, links, sites, cost = ORDINARY[case]
    assert solved(tmp_path, task, links, sites) == pytest.approx(cost)


def test_python_is_refused_alike_until_the_graph_has_the_values(tmp_path):
    graph = read_graph(saved(tmp_path, "from,to,km,Foo\na,b,1,5\nb,c,1,6\nc,a,1,9\n"))
    with pytest.raises(InputError, match=r"links.csv: line 1: the column 'Foo'"):
        survnet.solve("2ncon", graph)
    nx.set_edge_attributes(graph, 7, "cost")
    assert survnet.solve("2ncon", graph).objective == 21


def test_inspect_takes_no_repeated_row_for_a_second_duct(tmp_path):
    path = saved(tmp_path, "from,to\na,b\nb,c\nc,a\nc,d\nd,c\n")
    with pytest.raises(InputError, match="--repeated-rows"):
        survnet.inspect(read_graph(path))
    assert len(survnet.inspect(read_graph(path, repeated_rows="once")).failures) == 2


def test_our_json_is_solved_by_the_definition(tmp_path):
    graph = nx.cycle_graph("abcd")
    nx.set_edge_attributes(graph, 1, "cost")
    nx.set_edge_attributes(graph, 1, "flag")
    nx.set_node_attributes(graph, {"a": 2, "b": 1}, "requirement")
    path = saved(tmp_path, json.dumps(nx.node_link_data(graph, edges="edges")), "a.json")
    assert survnet.solve("2ncon", read_graph(path)).objective == 1


@pytest.mark.parametrize("name", WRITERS)
def test_graph_formats_name_a_root_on_a_node_or_on_the_graph(name, tmp_path):
    for on_graph in (True, False):
        graph = nx.cycle_graph("abcd")
        graph.graph.update({"root": "c"} if on_graph else {})
        graph.nodes["c"].update({} if on_graph else {"root": True})
        WRITERS[name](graph, tmp_path / name)
        assert read_graph(tmp_path / name).graph["root"] == "c"


def test_a_design_states_the_weights_that_it_was_priced_by(tmp_path):
    links = [{"source": u, "target": v, "weight": 2} for u, v in ("ab", "bc", "ca")]
    document = {"format_version": 1, "nodes": [{"id": v} for v in "abc"], "edges": links}
    path = saved(tmp_path, json.dumps(document), "a.json")
    done = CliRunner().invoke(main, ["solve", "star", str(path), "--alpha", "3"])
    assert "a -- b  (6)" in done.stdout


def test_a_place_called_new_is_no_status(tmp_path):
    content = workbook(Links=TRIANGLE, **{"New York": TRIANGLE})
    with pytest.raises(InputError, match="both list links"):
        read_graph(saved(tmp_path, content, "a.xlsx"))


TRIANGLE = [("From", "To", "Length"), ("a", "b", 1000), ("b", "c", 1000), ("c", "a", 1000)]


@pytest.mark.parametrize(
    ("sheet", "rows"),
    [("Needs", [("Name", "Paths"), ("a", 2), ("b", 2), ("c", 1)]), ("Tariff", [("km", 9000)])],
)
def test_a_sheet_that_is_not_used_may_hold_a_value(sheet, rows, tmp_path):
    sites = [("Name", "Prize"), ("a", 0), ("b", 0), ("c", 0)]
    content = workbook(Links=TRIANGLE, Sites=sites, **{sheet: rows})
    with pytest.raises(InputError, match=f"sheet '{sheet}'"):
        survnet.solve("2ncon", read_graph(saved(tmp_path, content, "a.xlsx")))


@pytest.mark.parametrize("mark", ["hidden", "struck"])
def test_a_row_that_may_be_void_is_refused_and_a_format_may_name_the_unit(mark, tmp_path):
    book = openpyxl.Workbook()
    for row in TRIANGLE:
        book.active.append(row)
    for cell in book.active["C"][1:]:
        cell.number_format = '0 "m"'
    book.active.row_dimensions[3].hidden = mark == "hidden"
    for cell in book.active[3]:
        cell.font = Font(strike=mark == "struck")
    book.save(tmp_path / "a.xlsx")
    with pytest.raises(InputError, match=r"row 3: .*--sheet"):
        read_graph(tmp_path / "a.xlsx")
    assert read_graph(tmp_path / "a.xlsx", sheet="Sheet", cost_per_km=5).size("cost") == 15
    book.active["C2"].number_format = '0 "km"'
    book.save(tmp_path / "a.xlsx")
    with pytest.raises(InputError, match="different units"):
        read_graph(tmp_path / "a.xlsx", sheet="Sheet")
