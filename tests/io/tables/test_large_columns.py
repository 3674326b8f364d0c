"""A column that is parsed as a whole gives what its cells give one by one."""

import random

import pytest

from survnet import InputError, read_graph
from survnet.io.tables import cells

TEXTS = [
    "",
    "0",
    "007",
    "-5",
    "-0.0",
    "1.5",
    "1.234",
    "12.",
    "1e3",
    "9" * 15,
    "9" * 16,
    "1\n2",
    "٣",
]


@pytest.mark.parametrize("decimal", [None, "point", "comma"])
def test_whole_columns_equal_single_cells(decimal, tmp_path, monkeypatch):
    def outcome():
        try:
            graph = read_graph(links, sites, decimal=decimal, coordinates="plane")
        except InputError as error:
            return str(error)
        return repr((list(graph.nodes(data=True)), list(graph.edges(data=True))))

    links, sites = tmp_path / "links.csv", tmp_path / "sites.csv"
    choice = random.Random(0).choice
    for _ in range(60):
        links.write_text(
            f'from,to,cost\nA,B,"{choice(TEXTS)}"\nB,C,{choice(TEXTS[1:7])}\n', "utf-8"
        )
        sites.write_text(
            f'name,x,y\nA,"{choice(TEXTS)}",1\nB,{choice(TEXTS[1:7])},2\nC,3,4\n', "utf-8"
        )
        as_a_whole = outcome()
        with monkeypatch.context() as patch:
            patch.setattr(cells, "_are_short_numbers", lambda *_, **__: False)
            assert outcome() == as_a_whole
