"""One network in the layouts of planners and their programs: it is read as meant, or refused."""

import json
import unicodedata

import networkx as nx
import pytest
import topohub
from click.testing import CliRunner

import survnet
from survnet import InputError, read_graph
from survnet.cli import main
from survnet.lab.runner.experiment import Source
from survnet.lab.runner.jobs.loading import read_files
from tests.support.input_files import (
    COSTS,
    DEGREE,
    EXISTING,
    LINKS,
    NEW,
    OLD,
    PLACES,
    WRITERS,
    costs,
    existing,
    saved,
)
from tests.support.workbooks import workbook

SITES = [("City", "Latitude", "Longitude"), *((name, y, x) for name, (x, y) in PLACES.items())]
DEMANDS = [("Source", "Destination", "Gbit/s"), ("Bay", "Dale", 100), ("Ash", "Bay", 10)]
MATRIX = [
    (None, *PLACES),
    ("Ash", 0, 120, 160, 150),
    ("Bay", 120, 0, 130, "-"),
    ("Cove", None, None, 0, 140),
    ("Dale", None, None, None, 0),
]


@pytest.fixture
def table(tmp_path):
    def write(*rows, name="links.csv"):
        lines = (";".join("" if cell is None else str(cell) for cell in row) for row in rows)
        return saved(tmp_path, "\n".join(lines) + "\n", name)

    return write


@pytest.fixture
def book(tmp_path):
    return lambda **sheets: saved(tmp_path, workbook(**sheets), "plan.xlsx")


@pytest.mark.parametrize(
    "header",
    [
        "Node A;Node Z;Distance (km)",
        "bus0;bus1;length",
        "from_bus;to_bus;length_km",
        "from_id;to_id;Build cost",
        "Source Node;Target Node;Total CAPEX [kEUR]",
        "A-End;B-End;Route km",
        "Start site;End site;Price",
        "Site 1;Site 2;buildCost",
        "Von;Nach;Baukosten (€)",
        "Origen;Destino;Coste",
        "De;À;Coût",
    ],
)
def test_headings(header, table):
    assert costs(read_graph(table(header.split(";"), *LINKS))) == COSTS


def test_electrical_columns_are_no_ends_and_no_lengths(table):
    header = ("name", "b", "bus0", "bus1", "length", "x", "r_ohm_per_km")
    rows = [(f"line {k}", 0, *link, 1, 2) for k, link in enumerate(LINKS)]
    assert costs(read_graph(table(header, *rows))) == COSTS


@pytest.mark.parametrize(
    ("heading", "old", "new"),
    [
        ("Status", "In service", "Planned"),
        ("Link status", "", "under construction"),
        ("Type", "existing", "new"),
        ("Planned?", "no", "yes"),
        ("Candidate", "", "x"),
        ("Already built", "✓", "-"),
        ("in_service", "True", "False"),
        ("Zustand", "Bestand", "geplant"),
    ],
)
def test_statuses(heading, old, new, table):
    rows = [(*link, old) for link in OLD] + [(*link, new) for link in NEW]
    assert existing(read_graph(table(("From", "To", "Cost", heading), *rows))) == EXISTING


def test_pypsas_defaults_are_no_status_and_its_zero_costs_are_refused(table):
    path = table(("bus0", "bus1", "length", "capital_cost", "build_year"), ("a", "b", 5, 0, 0))
    assert read_graph(path)["a"]["b"] == {"cost": 0, "length": 5}
    with pytest.raises(InputError, match="every cost in 'capital_cost' is 0"):
        survnet.solve("2econ", read_graph(path))
    assert costs(read_graph(path, columns={"cost": None})) == [("a", "b", 5)]


def test_an_unknown_status_is_refused_until_it_is_explained(table):
    rows = [(*link, "Blue") for link in OLD] + [(*link, "Red") for link in NEW]
    path = table(("From", "To", "Cost", "Status"), *rows)
    with pytest.raises(InputError, match=r"line 2: Status is 'Blue'.*--existing-value"):
        read_graph(path)
    assert existing(read_graph(path, existing_values="blue")) == EXISTING
    assert existing(read_graph(path, columns={"existing": None})) == set()


@pytest.mark.parametrize(
    ("length", "rate", "cost"),
    [("Length (km)", "Cost (EUR/km)", 6000), ("Length (m)", "Price per km", 6), ("km", "€/m", 6e6)],
)
def test_a_rate_is_multiplied_by_the_length(length, rate, cost, table):
    graph = read_graph(table(("From", "To", length, rate), ("Ash", "Bay", 120, 50)))
    assert costs(graph) == [("Ash", "Bay", cost)]


def test_a_cost_per_km_prices_lengths_distances_and_new_candidates(table):
    sites = table(("name", "lat", "lon"), ("a", 0, 0), ("b", 0, 1), ("c", 0, 2), name="sites.csv")
    assert read_graph(sites, cost_per_km=10)["a"]["b"]["cost"] == pytest.approx(10 * DEGREE)
    path = table(("from", "to", "km"), ("a", "b", 5), ("b", "c", 7))
    graph = read_graph(path, sites, cost_per_km=10)
    assert costs(graph) == [("a", "b", 50), ("b", "c", 70)]
    assert survnet.solve("augment", graph).objective == pytest.approx(20 * DEGREE)
    with pytest.raises(InputError, match="no length"):
        read_graph(table(("from", "to", "cost per km"), ("a", "b", 5)))


@pytest.mark.parametrize("heading", ["Unit cost", "Quote", "EUR", "Cost per year", "Opex"])
def test_what_may_be_a_cost_is_not_replaced_by_distance(heading, table):
    path, sites = table(("From", "To", heading), *LINKS), table(*SITES, name="sites.csv")
    with pytest.raises(InputError, match="--column"):
        read_graph(path, sites)
    assert costs(read_graph(path, sites, columns={"cost": heading})) == COSTS
    assert costs(read_graph(path, sites, columns={"cost": None})) != COSTS


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"columns": {"cost": "Prize"}}, "no column 'Prize'"),
        ({"columns": {"colour": "Cost"}}, "no column has the role"),
        ({"sheet": "Links"}, "no filled sheet 'Links'"),
        ({"existing_values": ["lit"]}, "no link has the status"),
        ({"cost_per_km": -1}, "positive"),
        ({"coordinates": "utm"}, "degrees or plane"),
    ],
)
def test_an_option_that_meets_nothing_is_refused(options, message, table):
    with pytest.raises(InputError, match=message):
        read_graph(table(("From", "To", "Cost"), *LINKS), **options)


BOOKS = {
    "gnpy": {
        "Nodes": [("A title",), *SITES],
        "Links": [
            (None, None, "east", "west"),
            ("Node A", "Node Z", "Distance (km)", "Distance (km)"),
            *LINKS,
        ],
        "Eqpt": [("Node A", "Node Z", "amp type"), ("Bay", "Dale", "low gain")],
        "Service": DEMANDS,
    },
    "pandapower": {
        "bus": [(None, "name", "vn_kv"), *((k, name, 20) for k, name in enumerate(PLACES))],
        "load": [(None, "name", "bus"), (0, "mill", 1), (1, "farm", 2), (2, "mine", 3)],
        "line": [
            (None, "name", "from_bus", "to_bus", "length_km"),
            *((0, None, list(PLACES).index(u), list(PLACES).index(v), km) for u, v, km in LINKS),
        ],
        "trafo": [(None, "name", "hv_bus", "lv_bus")],
        "bus_geodata": [(None, "x", "y"), *((k, *xy) for k, xy in enumerate(PLACES.values()))],
    },
    "cover": {
        "Cover": [("Name", "A. Planner"), ("Location", "Ash"), ("From", "May"), ("To", "June")],
        "Sheet2": [("From", "To", "Cost"), *LINKS, ("Total", None, 700), ("Note: in thousands",)],
    },
    "matrix": {"Sites": SITES, "Sheet2": [("Prices in euros",), *MATRIX], "Traffic": MATRIX},
    "sum": {"Links": [("From", "To", "Cost"), *LINKS, (None, None, 700)]},
}


@pytest.mark.parametrize("layout", BOOKS)
def test_workbooks(layout, book):
    assert costs(read_graph(book(**BOOKS[layout]))) == COSTS


@pytest.mark.parametrize(
    "titles",
    [
        ("Existing", "Candidates"),
        ("Links", "Planned links"),
        ("Bestand", "Neubau"),
        ("Existing plant", "Planned upgrades"),
    ],
)
def test_existing_and_candidate_links_on_two_sheets(titles, book):
    old = [("From", "To"), *(link[:2] for link in OLD)]
    graph = read_graph(book(**{titles[1]: [("From", "To", "Cost"), *NEW], titles[0]: old}))
    assert existing(graph) == EXISTING
    assert survnet.solve("augment", graph).objective == 150


def test_sheets_that_are_not_understood_are_refused_until_options_settle_them(book):
    path = book(Sites=SITES, Sheet2=[("Here", "There", "Cost"), *LINKS])
    with pytest.raises(InputError, match=r"'Sheet2' seems to hold links.*--column"):
        read_graph(path)
    assert costs(read_graph(path, columns={"source": "Here", "target": "there"})) == COSTS
    assert read_graph(path, sheet="Sites").number_of_edges() == 6

    header = ("From", "To", "Cost")
    path = book(North=[header, *OLD], South=[header, *NEW])
    with pytest.raises(InputError, match=r"both list links.*--sheet"):
        read_graph(path)
    assert costs(read_graph(path, sheet=["north", "South"])) == COSTS


def test_a_link_is_never_taken_for_the_header(book):
    ring = [("Node 3", "Node 1"), ("Node 1", "Node 2"), ("Node 2", "Node 3")]
    assert read_graph(book(Links=[("Node A", "Node Z"), *ring])).number_of_edges() == 3
    with pytest.raises(InputError, match="--column"):
        read_graph(book(Links=[("Here", "There"), *ring]))


def test_a_matrix_as_csv_and_one_that_is_not_symmetric(table):
    assert costs(read_graph(table(*MATRIX))) == COSTS
    with pytest.raises(InputError, match="150 and 151 between 'Ash' and 'Dale'"):
        read_graph(table(*MATRIX[:-1], ("Dale", 151, None, None, 0)))


def test_a_matrix_may_have_totals_remarks_and_a_triangle_but_no_stray_site(table):
    top = (None, "ASH", "Bay", "Cove", "Dale", "Total", "Remarks")
    assert costs(read_graph(table(top, *((*row, 9, "seen") for row in MATRIX[1:])))) == COSTS
    triangle = [(row[0], *row[2:]) for row in MATRIX[:-1]]
    assert costs(read_graph(table(*triangle))) == COSTS
    with pytest.raises(InputError, match="'Bay' on only one"):
        read_graph(table((None, "Ash", "Bey", "Cove", "Dale"), *MATRIX[1:]))


def test_a_row_of_units_belongs_to_the_header(table):
    rows = [("From", "To", "Length", "Cost"), (None, None, "km", "EUR/km"), ("a", "b", "3 km", 5)]
    assert costs(read_graph(table(*rows))) == [("a", "b", 15)]


def test_a_total_of_sites_is_no_site_but_a_site_may_be_called_total(table):
    rows = [("name", "x", "y", "prize"), ("a", 1, 2, 5), ("b", 3, 4, 5)]
    assert list(read_graph(table(*rows, ("Total", 4, 6, 10)))) == ["a", "b"]
    assert list(read_graph(table(*rows, ("Total", 7, 7, 1)))) == ["a", "b", "Total"]


def test_links_in_a_form_that_is_not_read_are_not_passed_over(table, book):
    path = table(
        ("name", "x", "y", "Neighbours"), ("a", 0, 0, "b, c"), ("b", 0, 1, ""), ("c", 1, 1, "a")
    )
    with pytest.raises(InputError, match="'Neighbours' names other sites"):
        read_graph(path)
    assert read_graph(path, columns={"target": None}).number_of_edges() == 3
    old = [("To",), *(link[1:2] for link in OLD)]
    with pytest.raises(InputError, match="'Existing' seems to hold links"):
        read_graph(book(Existing=old, Candidates=[("From", "To", "Cost"), *NEW]))
    header, *rows = (site + row[1:] for site, row in zip(SITES, MATRIX, strict=True))
    with pytest.raises(InputError, match="matrix"):
        read_graph(table(header, *rows))


def test_either_form_of_an_accent_is_one_site(table):
    whole, split = (unicodedata.normalize(form, "Évry") for form in ("NFC", "NFD"))
    path = table(("from", "to", "cost"), (split, "a", 1), ("b", whole, 2))
    assert list(read_graph(path)) == [split, "a", "b"]
    sites = table(("name",), (whole,), ("a",), ("b",), name="sites.csv")
    assert read_graph(path, sites).degree[whole] == 2


def test_x_and_y_are_refused_if_real_sites_could_lie_there(table):
    rows = [("a", 20.5, 0), ("b", 21.5, 0)]
    for header in (("name", "x (longitude)", "y (latitude)"), ("Exchange", "X (°)", "Y (°)")):
        assert costs(read_graph(table(header, *rows)))[0][2] == pytest.approx(DEGREE)
    path = table(("name", "x", "y"), *rows)
    assert costs(read_graph(path, coordinates="degrees"))[0][2] == pytest.approx(DEGREE)
    assert costs(read_graph(path, coordinates="plane"))[0][2] == 1
    with pytest.raises(InputError, match="--coordinates"):
        read_graph(path)
    for drawing in ([("a", 0.5, 1), ("b", 3.5, 5)], [("a", 200, 1), ("b", 203, 5)]):
        assert costs(read_graph(table(("name", "x", "y"), *drawing)))[0][2] == 5


@pytest.mark.parametrize("name", WRITERS)
@pytest.mark.parametrize("attribute", ["weight", "dist", "BuildCost"])
def test_all_formats_share_the_vocabulary(name, attribute, tmp_path):
    graph = nx.Graph()
    graph.add_nodes_from((site, {"lon": x, "lat": y}) for site, (x, y) in PLACES.items())
    graph.add_weighted_edges_from(OLD, attribute, status="existing")
    graph.add_weighted_edges_from(NEW, attribute, status="planned")
    WRITERS[name](graph, tmp_path / name)
    read = read_graph(tmp_path / name)
    assert (costs(read), existing(read)) == (COSTS, EXISTING)
    assert (dict(read.nodes(data="pos")), read.graph["geographic"]) == (PLACES, True)


@pytest.mark.parametrize("name", WRITERS)
def test_a_link_and_its_reverse_are_one_link_and_two_ducts_are_two(name, tmp_path):
    graph = nx.MultiDiGraph()
    graph.add_weighted_edges_from([*LINKS, ("Ash", "Bay", 125)], "length")
    WRITERS[name](graph, tmp_path / name)
    with pytest.raises(InputError, match="--undirected"):
        read_graph(tmp_path / name)
    assert costs(read_graph(tmp_path / name, undirected=True, multigraph=False)) == COSTS
    graph.add_edges_from([(v, u, data) for u, v, data in graph.edges(data=True)])
    WRITERS[name](graph, tmp_path / name)
    ducts = read_graph(tmp_path / name)
    assert costs(ducts) == sorted([*COSTS, ("Ash", "Bay", 125)])


def test_a_table_with_both_directions_has_no_second_ducts(table):
    path = table(("from", "to", "cost"), *LINKS, *((v, u, cost) for u, v, cost in LINKS))
    assert costs(read_graph(path, multigraph=True)) == COSTS


def test_streets_are_in_degrees_and_metres_and_may_be_one_way(tmp_path):
    graph = nx.MultiDiGraph(crs="epsg:4326")
    graph.add_nodes_from((site, {"x": x, "y": y}) for site, (x, y) in PLACES.items())
    graph.add_weighted_edges_from(LINKS, "length", osmid=1)
    nx.write_graphml(graph, tmp_path / "a.graphml")
    read = read_graph(tmp_path / "a.graphml", cost_per_km=1000)
    assert (costs(read), read.graph["geographic"]) == (COSTS, True)


@pytest.mark.parametrize(("key", "degrees"), [("sndlib/polska", True), ("gabriel/25/0", False)])
def test_topohub(key, degrees, tmp_path):
    document = topohub.get(key)
    graph = read_graph(saved(tmp_path, json.dumps(document), "a.json"), columns={"name": "name"})
    assert graph.size("cost") == pytest.approx(sum(link["dist"] for link in document["edges"]))
    assert list(graph) == [node["name"] for node in document["nodes"]]
    assert bool(graph.graph.get("geographic")) == degrees


def test_the_command_says_what_it_read_and_reads_its_own_geojson(book, tmp_path):
    rows = [(*link, "lit") for link in OLD] + [(*link, "dark") for link in NEW]
    path = book(Nodes=SITES, Links=[("From", "To", "Quote", "Status"), *rows])
    options = ["--column", "cost=Quote", "--existing-value", "lit", "--sheet", "Links"]
    output = tmp_path / "design.geojson"
    done = CliRunner().invoke(main, ["solve", "augment", str(path), *options, "-o", str(output)])
    assert done.stderr.splitlines() == [
        "Read 4 sites (sheet 'Nodes') and 5 links (sheet 'Links'), 3 of them existing "
        "(by 'Status').",
        "Costs: from 'Quote'. Distances: great-circle km.",
    ]
    design = read_graph(output)
    assert (existing(design), design["Ash"]["Dale"]["cost"]) == (EXISTING, 150)


def test_augment_adds_candidates_where_all_links_exist(table):
    sites = table(*SITES, name="sites.csv")
    marked = read_graph(table(("from", "to", "existing"), *((u, v, 1) for u, v, _ in OLD)), sites)
    assert list(map(set, survnet.solve("augment", marked).edges)) == [{"Ash", "Dale"}]


def test_a_study_reads_its_files_with_the_options(table):
    path = table(("From", "To", "Quote"), *LINKS)
    source = Source("a", "own", "a", arguments={"columns": {"cost": "Quote"}}, own_files=("a",))
    assert costs(read_files(source, [path])) == COSTS
