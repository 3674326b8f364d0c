import networkx as nx
import pytest

from survnet import InputError
from survnet.io.formats.steinlib import parse_steinlib
from survnet.io.options import ReadContext

FILE = """33D32945 STP File, STP Format Version 1.0
SECTION Comment
Name "end of the line"
END
SECTION Graph
Nodes 3
Edges 3
E 1 2 4
E 2 3 1.5
E 2 1 3
END
SECTION Terminals
Terminals 2
T 1
TP 3 7
END
EOF
"""


def test_terminals_prizes_and_parallel_links():
    graph = parse_steinlib(FILE.encode(), ReadContext())
    assert dict(graph.nodes(data="requirement")) == {1: 1, 2: 0, 3: 1}
    assert graph.nodes[3]["prize"] == 7
    assert list(graph.edges(data="cost")) == [(1, 2, 4), (1, 2, 3), (2, 3, 1.5)]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("E 2 3 1.5", "E 2 4 1", "line 9: node 4 is not one"),
        ("1.5", "nan", "line 9: the cost is 'nan'"),
        ("TP 3 7", "TP 3 -7", "line 15: the prize is -7, which is negative"),
        ("E 2 1 3\n", "", "Edges is 3, but 2 are listed"),
        ("END\nEOF\n", "", "ends inside the section terminals"),
        ("Nodes 3", "Nodes 30000000", "limit of 2,000,000 nodes"),
        ("T 1", "Root 1\nRootP 2", "line 15: Root is stated twice"),
        ("T 1", "TP 3 1", "line 15: The prize of node 3 is stated twice"),
        ("EOF\n", "EOF\n" + FILE, "Nodes is stated twice"),
        ("T 1\nTP 3 7", "T 1 -2.5\nT 3 7", "maximum-weight connected subgraph"),
        ('Name "end', 'Problem "Maximum Node Weight Connected Subgraph', "maximum-weight"),
        ("T 1\n", "", "seems to describe another problem, the Steiner forest"),
        ('Name "end', 'Problem "Steiner Forest', "line 3: .* the Steiner forest"),
        ("EOF", "SECTION MaximumDegrees\nMD 2\nEND", "degree-constrained"),
        ("EOF", "SECTION NodeWeights\nNW 2\nEND", "node-weighted"),
        ("Edges 3", "Edges 3\nHopLimit 4", "hop-constrained"),
        ("T 1", "Budget 100", "a budget"),
        ("T 1", "Groups 2", "group Steiner"),
        ("E 1 2 4", "A 1 2 4", "directed Steiner"),
        ("Edges 3", "Obstacles 3", "obstacle-avoiding"),
    ],
)
def test_errors_name_their_cause(old, new, message):
    with pytest.raises(InputError, match=message):
        parse_steinlib(FILE.replace(old, new).encode(), ReadContext())


@pytest.mark.parametrize("keyword", ["Root", "RootP"])
def test_the_root_is_a_terminal_and_presolving_leaves_a_fixed_cost(keyword):
    text = FILE.replace("T 1", f"T 1\n{keyword} 2")
    text = text.replace("EOF", "SECTION Presolve\nFixed 250\nLower 3\nEND\nEOF")
    graph = parse_steinlib(text.encode(), ReadContext())
    assert graph.graph == {"root": 2, "fixed_cost": 250}
    assert graph.nodes[2]["requirement"] == 1


HEAD, COMMENT, GRAPH, TERMINALS = FILE.removesuffix("EOF\n").split("SECTION")


@pytest.mark.parametrize(
    "text",
    [
        "SECTION".join([HEAD, TERMINALS, GRAPH, COMMENT]),
        "SECTION".join(
            ["# as in PACE\n", GRAPH, TERMINALS, " Tree Decomposition\nb 1 2\n1 2\nEND"]
        ),
        FILE.replace("EOF", "SECTION Solution\nValue 4\nS 1\nEND\nEOF\nMade by hand."),
        FILE.replace("EOF", "SECTION Coordinates\nDDDD 1 0 0 0 0\nEND"),
        FILE.replace("Name", 'Problem "Undirected Steiner Problem in Graphs"\nRemark "hop" '),
        FILE.lower().replace(" ", "\t").replace("\n", " # a remark\r\n"),
    ],
    ids=range(6),
)
def test_variants_state_the_same_problem(text):
    plain, variant = (parse_steinlib(each.encode(), ReadContext()) for each in (FILE, text))
    assert nx.utils.graphs_equal(plain, variant)
