import csv
import re

import numpy as np
import pytest

from survnet import InputError, read_graph
from survnet.io.formats.tsplib import parse_tsplib, read_tsplib_arrays

POINTS = """NAME : three
TYPE : TSP
DIMENSION : 3
EDGE_WEIGHT_TYPE : EUC_2D
NODE_COORD_SECTION
7 0 0
3 2.5 0
5 0 4e0
EOF
"""
HCP = "TYPE : HCP\nDIMENSION : 4\nEDGE_DATA_FORMAT : "


def explicit(layout, weights):
    return (
        f"DIMENSION: 4\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {layout}\n"
        f"EDGE_WEIGHT_SECTION\n{weights}\n"
    )


def costs(text):
    return list(parse_tsplib(text.encode("latin-1")).edges(data="cost"))


def test_nodes_keep_their_numbers_and_order_and_halves_round_up():
    graph = parse_tsplib(POINTS.encode())
    assert list(graph.nodes(data="pos")) == [(7, (0, 0)), (3, (2.5, 0)), (5, (0, 4))]
    assert repr(costs(POINTS)) == "[(7, 3, 3), (7, 5, 4), (3, 5, 5)]"


def test_the_depot_is_node_1_or_else_the_first():
    assert parse_tsplib(POINTS.replace("5 0 4", "1 0 4").encode()).graph["root"] == 1
    assert parse_tsplib(POINTS.encode()).graph["root"] == 7


@pytest.mark.parametrize(
    "text",
    [
        POINTS.removesuffix("EOF\n"),
        POINTS.lower(),
        POINTS.replace(" : ", ":").replace(" ", "\t"),
        POINTS.replace("\n", " \n\n  ").replace("SECTION", "SECTION:"),
        "COMMENT: Grötschel\nCOMMENT: see NODE_COORD_SECTION\n" + POINTS,
        POINTS.replace("TSP", "TSP (by hand)"),
        POINTS.removesuffix("\nEOF\n"),
        POINTS + "The optimum is 12.",
        "AUTHOR: me\nBEST_KNOWN : 12\n" + POINTS,
    ],
)
def test_spelling_does_not_change_the_graph(text, caplog):
    assert costs(text) == costs(POINTS)
    assert not caplog.text


def test_fixed_edges_apply_only_to_tours(caplog):
    assert costs(POINTS.replace("EOF", "FIXED_EDGES_SECTION\n7 3\n-1")) == costs(POINTS)
    assert "applies to tours" in caplog.text


@pytest.mark.parametrize(
    "edges",
    [
        "EDGE_LIST\nEDGE_DATA_SECTION\n1 2\n2 3\n3 1\n-1\nEOF\n",
        "EDGE_LIST\nEDGE_DATA_SECTION\n1 2 2\n3 3 1 2 1 -1",
        "EDGE_LIST\nEDGE_DATA_SECTION\n1 2\n2 3\n3 1\nEOF\n",
        "ADJ_LIST\nEDGE_DATA_SECTION\n1 2 3 -1\n2 3 -1\n-1\n",
        "ADJ_LIST\nEDGE_DATA_SECTION\n1 2\n3 -1 2 1 3 -1\n3 1 2 -1\n4 -1\n-1\nEOF\n",
    ],
)
def test_a_hamiltonian_cycle_problem_gives_its_simple_graph(edges, caplog):
    graph = parse_tsplib((HCP + edges).encode())
    assert sorted(graph.edges(data="cost")) == [(1, 2, None), (1, 3, None), (2, 3, None)]
    assert (list(graph), caplog.text) == ([1, 2, 3, 4], "")


@pytest.mark.parametrize(
    ("weight_type", "point", "cost"),
    [
        ("EUC_2D", "1 1", 1),
        ("CEIL_2D", "1 1", 2),
        ("ATT", "10 0", 4),
        ("ATT", "30 10", 10),
        ("MAN_2D", "1.25 -2.25", 4),
        ("MAX_2D", "1.25 -2.5", 3),
        ("EUC_3D", "2 3 6", 7),
        ("MAN_3D", "2 -3 6", 11),
        ("MAX_3D", "2 3 -6", 6),
        ("GEO", "0 -0.59", 110),  # 59 minutes of the equator are 109.5 km
        ("XRAY1", "350 2 3", 1000),
        ("XRAY2", "350 15 3", 1000),
    ],
)
def test_each_weight_type(weight_type, point, cost):
    origin = "0 " * len(point.split())
    header = f"DIMENSION: 2\nEDGE_WEIGHT_TYPE: {weight_type}\nNODE_COORD_SECTION\n"
    assert costs(f"{header}1 {origin}\n2 {point}\n") == [(1, 2, cost)]


@pytest.mark.parametrize(
    ("layout", "weights"),
    [
        ("FULL_MATRIX", "9999 12 13 14 12 0 23 24\n13 23 0 34 14\n24 34 0"),
        ("UPPER_ROW", "12 13 14 23 24 34"),
        ("LOWER_ROW", "12 13 23 14 24 34"),
        ("UPPER_COL", "12 13 23 14 24 34"),
        ("LOWER_COL", "12 13 14 23 24 34"),
        ("UPPER_DIAG_ROW", "0 12 13 14 0 23 24 0 34 0"),
        ("LOWER_DIAG_ROW", "0 12 0 13 23 0 14 24 34 0"),
        ("UPPER_DIAG_COL", "0 12 0 13 23 0 14 24 34 0"),
        ("LOWER_DIAG_COL", "0 12 13 14 0 23 24 0 34 0"),
    ],
)
def test_each_matrix_layout(layout, weights):
    expected = [(u, v, 10 * u + v) for u in range(1, 5) for v in range(u + 1, 5)]
    assert costs(explicit(layout, weights)) == expected


def test_positions_follow_node_numbers_and_geo_is_longitude_first():
    display = "DISPLAY_DATA_SECTION\n4 4 0\n3 3 0\n2 2 0\n1 1 0\n"
    graph = parse_tsplib((explicit("UPPER_ROW", "1 2 3 4 5 6") + display).encode())
    assert dict(graph.nodes(data="pos")) == {node: (node, 0) for node in range(1, 5)}
    graph = parse_tsplib(POINTS.replace("EUC_2D", "GEO").replace("2.5 0", "2.30 -7.45").encode())
    assert graph.nodes[3]["pos"] == pytest.approx((-7.75, 2.5))


BAD = {
    "line 2: TYPE is 'ATSP'; that is the asymmetric": POINTS.replace("TSP", "ATSP"),
    "vehicle routing": "VEHICLES: 2\n" + POINTS.replace("TSP", "CVRP"),
    "line 1: SCALE is '10'; TSPLIB has no such entry": "SCALE: 10\n" + POINTS,
    "line 14: a section follows EOF": POINTS + POINTS,
    "line 7: the last number seems truncated": "DIMENSION: 4\nEDGE_WEIGHT_TYPE: EUC_2D\n"
    "NODE_COORD_SECTION\n1 0 10.5\n2 1 20.5\n3 2 30.5\n4 3 4",
    "line 6: neither -1 nor EOF": HCP + "EDGE_LIST\nEDGE_DATA_SECTION\n1 2\n2 3\n",
    "line 5: the last edge or list is incomplete": HCP + "ADJ_LIST\nEDGE_DATA_SECTION\n1 2 3\n",
    "line 6: more edges follow": HCP + "EDGE_LIST\nEDGE_DATA_SECTION\n1 2 -1\n2 3 -1\n",
    "line 5: node 5 is not one": HCP + "EDGE_LIST\nEDGE_DATA_SECTION\n1 5\n-1\n",
    "DIMENSION is missing": POINTS.replace("DIMENSION : 3", ""),
    "line 3: DIMENSION is '99999999999'": POINTS.replace(": 3", ": 99999999999"),
    "line 3: DIMENSION is '-3'": POINTS.replace(": 3", ": -3"),
    "line 4: DIMENSION is given twice": "DIMENSION: 4\n" + POINTS,
    "line 4: EDGE_WEIGHT_TYPE is 'SPECIAL'": POINTS.replace("EUC_2D", "SPECIAL"),
    "NODE_COORD_SECTION is missing": POINTS.split("NODE_")[0],
    "has 2 nodes, but DIMENSION is 3; is the file truncated?": POINTS.split("5 0 4")[0],
    "has 3 nodes, but DIMENSION is 2": POINTS.replace(": 3", ": 2"),
    "line 8: expected a whole node number and 2": POINTS.split("4e0")[0],
    "line 7: node 7 is listed twice": POINTS.replace("3 2.5", "7 2.5"),
    "line 7: 'nan' is not a number": POINTS.replace("2.5", "nan"),
    "line 7: '2,5' is not a number": POINTS.replace("2.5", "2,5"),
    "line 7: '1e300' is beyond": POINTS.replace("2.5", "1e300"),
    "line 9: EDGE_DATA_SECTION is not supported": POINTS.replace("EOF", "EDGE_DATA_SECTION"),
    "it must be EXPLICIT": POINTS.replace("EOF", "EDGE_WEIGHT_SECTION\n1 2 3"),
    "line 1: expected 'KEY: value'": "1 2 3\n",
    "line 3: EDGE_WEIGHT_FORMAT is 'FUNCTION'": explicit("FUNCTION", "1"),
    "has 5 weights, but UPPER_ROW needs 6": explicit("UPPER_ROW", "1 2 3 4 5"),
    "line 6: weight -4 is not": explicit("UPPER_ROW", "1 2 3\n-4 5 6"),
    "line 5: weight 1.5 is not": explicit("UPPER_ROW", "1.5 2 3 4 5 6"),
    "not symmetric: node 1 to 2 is 7": explicit("FULL_MATRIX", "0 7" + " 1" * 14),
}


@pytest.mark.parametrize("cause", BAD)
def test_bad_input_names_its_place_and_cause(cause):
    with pytest.raises(InputError, match=re.escape(cause)):
        parse_tsplib(BAD[cause].encode())


@pytest.mark.parametrize(
    ("name", "length"), [("pcb442", 221440), ("gr666", 423710), ("att532", 309636)]
)
def test_the_specifications_canonical_tour_lengths(data_dir, name, length):
    distances = read_tsplib_arrays(data_dir / "tsplib" / f"{name}.tsp").distances
    order = np.arange(len(distances))
    assert distances[order, order - 1].sum() == length


def shortest_tour(distances):
    """Held and Karp's recursion over the sets of nodes visited after the last node."""
    n = len(distances) - 1
    sets = np.arange(1 << n)
    best = np.full((1 << n, n), np.inf)
    best[1 << np.arange(n), np.arange(n)] = distances[n, :n]
    for size in range(2, n + 1):
        layer = sets[np.bitwise_count(sets) == size]
        for end in range(n):
            ending = layer[layer >> end & 1 == 1]
            best[ending, end] = (best[ending ^ 1 << end] + distances[:n, end]).min(axis=1)
    return (best[-1] + distances[n, :n]).min()


@pytest.mark.parametrize(
    ("name", "length"), [("burma14", 3323), ("ulysses16", 6859), ("gr17", 2085)]
)
def test_published_optimal_tours(data_dir, name, length):
    graph = read_graph(data_dir / "tsplib" / f"{name}.tsp")
    distances = [[graph[u][v]["cost"] if u != v else 0 for v in graph] for u in graph]
    assert shortest_tour(np.array(distances)) == length


def test_every_library_file_loads_below_its_published_tour(data_dir):
    """Each node's two cheapest links bound a tour from below."""
    with (data_dir / "tsplib" / "optima.csv").open() as file:
        optima = {row["instance"]: int(row["optimal_tour"]) for row in csv.DictReader(file)}
    paths = sorted((data_dir / "tsplib").glob("*.tsp"))
    assert paths
    for path in paths:
        arrays = read_tsplib_arrays(path)
        assert arrays.nodes == list(range(1, len(arrays.distances) + 1)), path.name
        assert np.array_equal(arrays.distances, arrays.distances.T), path.name
        bound = np.partition(arrays.distances, 2)[:, :3].sum() / 2
        assert bound <= optima.get(path.stem, np.inf), path.name
