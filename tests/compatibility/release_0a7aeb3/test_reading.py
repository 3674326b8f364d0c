"""The reading options of docs/input.md, as arguments and as flags."""

import json
from pathlib import Path

import networkx as nx
import openpyxl
import pytest

import survnet
from tests.compatibility.support import solved

DEGREE = 111.19508  # km along the equator


def write_workbook(path, **sheets):
    workbook = openpyxl.Workbook()
    workbook.remove(workbook.active)
    for name, rows in sheets.items():
        sheet = workbook.create_sheet(name)
        for row in rows:
            sheet.append(row)
    workbook.save(path)


def test_the_sheet_the_columns_and_the_statuses():
    quotes = [("A", "B", 10, "lit"), ("B", "C", 20, "lit"), ("C", "A", 35, "dark")]
    write_workbook(
        "plan.xlsx",
        Old=[("from", "to", "cost"), ("A", "B", 1)],
        New=[("from", "to", "Quote", "Fibre"), *quotes],
    )
    columns = {"cost": "Quote", "existing": "Fibre"}
    graph = survnet.read_graph("plan.xlsx", sheet="New", columns=columns, existing_values=["lit"])
    assert survnet.solve("augment", graph).objective == 35

    flags = ("--sheet", "New", "--column", "cost=Quote", "--column", "existing=Fibre")
    assert solved("augment", "plan.xlsx", *flags, "--existing-value", "lit")["objective"] == 35


def test_sheets_that_give_the_status_and_a_formula_with_no_stored_value():
    write_workbook(
        "plan.xlsx",
        Existing=[("from", "to"), ("A", "B"), ("B", "C")],
        Candidates=[("from", "to", "km", "cost"), ("C", "A", 4, "=ROUND(C2*12.5,0)")],
    )
    assert solved("augment", "plan.xlsx")["objective"] == 50


def test_a_role_that_is_given_to_no_column():
    Path("it.csv").write_text("from,to,cost,length\nA,B,100,1\nB,C,100,2\nC,A,100,3\n")
    graph = survnet.read_graph("it.csv", columns={"cost": None})
    assert graph.size("cost") == 6
    assert solved("2ncon", "it.csv", "--column", "cost=")["objective"] == 6


@pytest.mark.parametrize(("coordinates", "side"), [("plane", 1), ("degrees", DEGREE)])
def test_the_kind_of_coordinates(coordinates, side):
    Path("it.csv").write_text("name,x,y\nA,0,0\nB,1,0\nC,3,0\n")
    graph = survnet.read_graph("it.csv", coordinates=coordinates)
    assert graph.edges["A", "B"]["cost"] == pytest.approx(side, rel=1e-6)
    result = solved("2ncon", "--nodes", "it.csv", "--coordinates", coordinates)
    assert result["objective"] == pytest.approx(6 * side, rel=1e-6)


def test_the_rate_and_a_unit_in_a_heading():
    Path("it.csv").write_text("from,to,length (m)\nA,B,500\nB,C,1500\nC,A,2000\n")
    assert survnet.read_graph("it.csv", cost_per_km=10).size("cost") == 40
    assert solved("2ncon", "it.csv", "--cost-per-km", 10)["objective"] == 40


def test_one_way_links_that_are_used_both_ways():
    graph = nx.cycle_graph(3, nx.DiGraph)
    nx.set_edge_attributes(graph, 2, "cost")
    nx.write_graphml(graph, "it.graphml")
    assert not survnet.read_graph("it.graphml", undirected=True).is_directed()
    assert solved("2ncon", "it.graphml", "--undirected")["objective"] == 6


def test_a_matrix():
    Path("it.csv").write_text(",A,B,C\nA,,3,4\nB,,,5\nC,,,\n")
    assert solved("2ncon", "it.csv")["objective"] == 12


def test_a_geojson_of_points_and_lines():
    places = {"A": [10, 0], "B": [11, 0], "C": [13, 0]}
    shapes = [("Point", place, {"name": name}) for name, place in places.items()]
    shapes += [("LineString", [places[u], places[v]], {"cost": 7}) for u, v in ("AB", "BC", "CA")]
    features = [
        {"type": "Feature", "geometry": {"type": kind, "coordinates": where}, "properties": values}
        for kind, where, values in shapes
    ]
    Path("it.geojson").write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    graph = survnet.read_graph("it.geojson")
    assert (sorted(graph), graph.size("cost")) == (["A", "B", "C"], 21)


def test_all_parallel_links_or_the_cheapest():
    ducts = survnet.read_graph("ducts.csv", multigraph=True)
    assert {key: duct["cost"] for key, duct in ducts["C"]["D"].items()} == {0: 6, 1: 2}
    assert survnet.read_graph("links.csv", multigraph=True).is_multigraph()
    assert survnet.read_graph("ducts.csv", multigraph=False).edges["C", "D"]["cost"] == 2
