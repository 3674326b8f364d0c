import networkx as nx
import pytest

from survnet import InputError
from survnet.io.options import Dialect
from survnet.io.solutions import parse_document, read_solution
from tests.support.samples import DIMACS


def parse(text):
    graph = nx.path_graph([1, 2, 3])
    nx.set_node_attributes(graph, {1: 0.1, 3: 0.2}, "prize")
    return parse_document(text.encode(), graph, Dialect())


@pytest.mark.parametrize(
    "text", [DIMACS, "VALUE 7\n1 2\n3 2\n", "# mine\r\n1\t2\r\n3 2 # last\r\nvalue 7.0"]
)
def test_the_formats_give_the_same_design(text, tmp_path):
    (tmp_path / "a.txt").write_text(text)
    solution = read_solution(tmp_path / "a.txt", nx.path_graph([1, 2, 3]), Dialect())
    assert (solution.design.edges, solution.objective) == ([(1, 2), (3, 2)], 7)


def test_claims():
    assert parse(DIMACS)["bound"] == 6
    with_prizes = parse(DIMACS.replace("SPG", "RPCST"))
    assert (with_prizes["objective"], with_prizes["bound"]) == (6.7, 5.7)
    without_design = DIMACS.partition("SECTION Final")[0].replace(
        " 7.0", " 100000000000000000000.0"
    )
    assert parse(without_design) == {"bound": 6}
    assert parse(without_design.replace("6.000000000", "1e20")) == {"status": "infeasible"}
    assert parse("VALUE 0\nOPTIMAL\n") == {"objective": 0, "edges": [], "status": "optimal"}
    assert parse("source,target\n1,2\n") is None


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (DIMACS.replace("E 3 2\n", ""), "Edges is 2, but 1 are listed"),
        (DIMACS.removesuffix("End\n"), "ends inside the section Finalsolution"),
        ("VALUE 7\n1 2 3\n", "line 2: expected a link's two nodes, not '1 2 3'"),
        ("VALUE nan\n", "line 1: VALUE is 'nan', which is not a number"),
    ],
    ids=range(4),
)
def test_errors_name_their_cause(text, message):
    with pytest.raises(InputError, match=message):
        parse(text)
