"""Edge lists, OR-Library, METIS, DIMACS and graph6, against the graphs they were written from."""

import gzip
import random

import networkx as nx
import pytest

from survnet import InputError, read_graph


def read(folder, name, text, **options):
    (folder / name).write_bytes(text.encode() if isinstance(text, str) else text)
    return read_graph(folder / name, **options)


def links(graph, costs=True):
    return sorted((min(u, v), max(u, v), costs and c) for u, v, c in graph.edges(data="cost"))


def random_graph(seed):
    """Sparse enough to have isolated nodes, and often as many links as nodes."""
    rng = random.Random(seed)
    n = rng.randint(4, 9)
    graph = nx.gnm_random_graph(n, rng.randint(n - 2, n + 1), seed)
    nx.set_edge_attributes(graph, {link: rng.randint(1, 9) for link in graph.edges}, "cost")
    return nx.convert_node_labels_to_integers(graph, 1)


def listing(graph, head, line):
    lines = (line.format(u=u, v=v, c=c) for u, v, c in graph.edges(data="cost"))
    return "\n".join([head.format(n=len(graph), m=graph.size(), arcs=2 * graph.size()), *lines, ""])


def metis(graph, code, own, each):
    lines = (
        own + " ".join(each.format(v=v, c=data["cost"]) for v, data in graph[u].items())
        for u in graph
    )
    return f"% a, b\n{len(graph)} {graph.size()} {code}\n" + "\n% c\n".join(lines) + "\n"


# The extension, whether costs are written, and the writer.
WRITERS = {
    "edge list": (".txt", True, lambda g: listing(g, "{n} {m} 0", "{u} {v} {c}")),
    "bare edge list": (".edges", False, lambda g: listing(g, "# a\n{n}\t{m}", "{u}\t{v}")),
    "OR-Library": (".txt", True, lambda g: listing(g, " {n} {m}", " {u} {v} {c}") + "2\n1\n3\n"),
    "wrapped OR-Library": ("", True, lambda g: listing(g, "{n} {m}", "{u}\n{v} {c}") + "1 2"),
    "METIS": (".graph", False, lambda g: metis(g, "", "", "{v}")),
    "METIS 1": (".txt", True, lambda g: metis(g, "1", "", "{v} {c}")),
    "METIS 010": (".metis", False, lambda g: metis(g, "010", "7 ", "{v}")),
    "METIS 111": (".graph", True, lambda g: metis(g, "111 2", "1 0 3 ", "{v} {c}")),
    "col": (".col", False, lambda g: listing(g, "c a, b\np col {n} {m}\nn 1 5", "e {u} {v}\nc")),
    "weighted": (".csv", True, lambda g: listing(g, "p edge {n} {m}", "e {u} {v} {c}")),
    "both ways": ("", False, lambda g: listing(g, "p edge {n} {arcs}", "e {u} {v}\ne {v} {u}")),
    "counted once": ("", False, lambda g: listing(g, "p edge {n} {m}", "e {u} {v}\ne {v} {u}")),
    "sp": (".gr", True, lambda g: listing(g, "p sp {n} {arcs}", "a {u} {v} {c}\na {v} {u} {c}")),
    "PACE": (".gr", False, lambda g: listing(g, "c\np tw {n} {m}", "{u} {v}")),
}


@pytest.mark.parametrize("kind", WRITERS)
def test_random_graphs_read_back(kind, tmp_path, caplog):
    suffix, has_costs, write = WRITERS[kind]
    for seed in range(40):
        graph = random_graph(seed)
        text = write(graph)
        packed = gzip.compress(text.replace("\n", "\r\n").encode())
        for name, content in ((f"a{suffix}", text), (f"a{suffix}.gz", packed)):
            found = read(tmp_path, name, content)
            assert list(found) == list(graph)
            assert links(found, has_costs) == links(graph, has_costs)
    assert not caplog.text


def test_or_library_terminals_have_requirement_1(tmp_path):
    graph = read(tmp_path, "steinb1.txt", "3 2\n1 2 0\n2 3 0\n2\n1 3\n")
    assert dict(graph.nodes(data="requirement")) == {1: 1, 2: 0, 3: 1}
    assert links(graph) == [(1, 2, 0), (2, 3, 0)]


@pytest.mark.parametrize("write", [nx.to_graph6_bytes, nx.to_sparse6_bytes])
@pytest.mark.parametrize(("name", "header"), [("a.g6", False), ("a", False), ("a.txt", True)])
@pytest.mark.parametrize("n", [8, 70])
def test_graph6_and_sparse6(write, name, header, n, tmp_path):
    graph = nx.gnm_random_graph(n, 2 * n, seed=n)
    assert nx.utils.graphs_equal(read(tmp_path, name, write(graph, header=header)), graph)


def test_parallel_links_are_kept_where_the_format_has_them(tmp_path):
    twice = nx.to_sparse6_bytes(nx.MultiGraph([(0, 1), (0, 1), (1, 2)]))
    assert read(tmp_path, "a.s6", twice).number_of_edges(0, 1) == 2
    assert read(tmp_path, "a.txt", "3 2\n1 2 4\n2 1 5\n").number_of_edges(1, 2) == 2
    assert read(tmp_path, "a.col", "p edge 2 2\ne 1 2\ne 1 2\n").number_of_edges() == 1


def test_the_extension_settles_what_the_counts_cannot(tmp_path):
    text = "5 5\n2 5\n1 3\n2 4\n3 5\n1 4\n"
    assert read(tmp_path, "a.graph", text).has_edge(1, 2)
    assert not read(tmp_path, "a.edges", text).has_edge(1, 2)
    with pytest.raises(InputError, match="both as a METIS graph and as an edge list"):
        read(tmp_path, "a.txt", text)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.txt", "4 4\n1 2\n2 3\n3 4\n4 1\n"),  # as METIS, node 1 would list itself
        ("a.txt", "3 3\n2 3\n1 3\n1 2\n"),  # a triangle either way
        ("a.graph", "4 3\n1 2\n2 3\n3 4\n"),  # METIS would need more lines
        ("a.graph", "4 5\n1 2\n2 3\n3 4\n4 1\n1 3\n"),  # or fewer
    ],
)
def test_an_edge_list_that_only_resembles_metis_is_read(name, text, tmp_path):
    listed = [tuple(map(int, line.split())) for line in text.splitlines()[1:]]
    assert links(read(tmp_path, name, text)) == links(nx.Graph(listed))


def test_one_way_arcs_need_the_option(tmp_path):
    with pytest.raises(InputError, match=r"line 2: .*--undirected"):
        read(tmp_path, "a.gr", "p sp 2 1\na 1 2 5\n")
    assert links(read_graph(tmp_path / "a.gr", undirected=True)) == [(1, 2, 5)]


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.txt", "3 2 0\n1 2 0\n", "line 1: 2 links are stated, but 1 lines follow"),
        ("a.txt", "3 2\n1 2 4\n2 3 5\n2\n1\n", "fits neither"),
        ("a.txt", "3 2 7\n1 2 4\n1 3 5\n", "if the first line is a link"),
        ("a.txt", "3 2\n1 2 4\n2 3 5\n1\n4\n", "line 5: node 4 is not one"),
        ("a.graph", "3 2\n2\n1 3\n", "line 1: .* may be truncated"),
        ("a.graph", "4 2\n2\n3\n4\n1\n", "line 2: .* nodes 1 and 2 must list each other"),
        ("a.graph", "2 1 1\n2 5\n1 6\n", "must list each other alike"),
        ("a.graph", "2 1 1\n2 5\n1\n", "line 3: 1 numbers do not fit the fmt"),
        ("a.graph", "2 1 2\n2\n1\n", "line 1: .* fmt"),
        ("a.graph", "2 1\n2\n1\n1\n", "line 4: .* only 2 nodes"),
        ("a.col", "p edge 3 2\ne 1 2\n", "2 links, but 1 are listed; the file seems truncated"),
        ("a.col", "p edge 3 1\ne 1 2\ne 2 3\n", "1 links, but 2 are listed"),
        ("a.col", "p edge 2 2\ne 1 2 4\ne 2 1 5\n", "line 3: .* another cost on line 2"),
        ("a.col", "c\ne 1 2\n", "line 2: a DIMACS graph starts with"),
        ("a.col", "p edge 2 1\nf 1 2\n", "line 2: expected 'e NODE NODE"),
        ("a.txt", "c a, b\np max 2 1\nn 1 s\na 1 2 5\n", "line 2: .* maximum flow"),
        ("a.csv", "p cnf 2 1\n1 -2 0\n", "satisfiability"),
        ("a.txt", "D]{\nD]w\n", "holds 2 graphs"),
        ("a.g6", "D]\n", "too short or long for 5 nodes"),
        ("a.s6", ":~~~~~~~~\n", "limit of 2,000,000 nodes"),
    ],
)
def test_errors_name_their_cause(name, text, message, tmp_path):
    with pytest.raises(InputError, match=message):
        read(tmp_path, name, text)


def test_the_public_edge_lists_and_steiner_files_read_without_a_warning(data_dir, caplog):
    paths = [*sorted(data_dir.glob("mbv/*.txt"))[::25], *sorted(data_dir.glob("*/*.gr"))[::10]]
    assert paths
    assert all(nx.is_connected(read_graph(path)) for path in paths)
    assert not caplog.text
