"""Workbooks from end to end: into `solve`, out of it, and back into `check`."""

import json

import openpyxl
import pytest
from click.testing import CliRunner

from survnet import InputError, read_graph
from survnet.cli import main

HEADER = ("From", "To", "km", "Cost", "Remark")


def saved(path, *rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(path)
    return path


def printed(*words):
    run = CliRunner().invoke(main, list(map(str, words)))
    assert run.exit_code == 0, run.output
    return run.stdout


def test_formulas_give_the_costs_and_unused_errors_do_no_harm(tmp_path):
    rows = [("a", "b", 1.5, "=C2*1000", "#N/A"), ("b", "c", 2, "=C3*1000", "=TODAY()")]
    graph = read_graph(saved(tmp_path / "a.xlsx", HEADER, *rows))
    assert [cost for *_, cost in graph.edges(data="cost")] == [1500, 2000]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (("#N/A", "b", 1, 1), "cell A3 holds an error"),
        (("b", "c", 1, "=C3/0"), "cell D3 holds an error"),
        (("b", "c", 1, "=RAND()"), "cell D3 .* uses RAND"),
        (('=INDIRECT("A2")', "c", 1, 1), "cell A3 .* uses INDIRECT"),
        (("b", "c", 1, openpyxl.utils.datetime.from_excel(45000)), "cost is the date"),
    ],
)
def test_a_used_error_is_refused_by_name(row, message, tmp_path):
    with pytest.raises(InputError, match=message):
        read_graph(saved(tmp_path / "a.xlsx", HEADER, ("a", "b", 1, 1), row))


@pytest.mark.parametrize("built", [3, 7])
def test_a_written_design_passes_the_check(built, tmp_path):
    names = ["=1+1", "007", "1-Mar", "a\x07b", "_x000D_", 12, "Total"]
    ring = zip(names, [*names[1:], names[0]], strict=True)
    links = [
        {"source": u, "target": v, "cost": 1000.25 if k else 0.5, "existing": k < built}
        for k, (u, v) in enumerate(ring)
    ]
    if built < len(names):  # the existing links must span the sites
        links += [{"source": "a\x07b", "target": v, "existing": True} for v in (12, "Total")]
        links += [{"source": "007", "target": "_x000D_", "existing": True}]
    network, design = tmp_path / "network.json", tmp_path / "design.xlsx"
    network.write_text(json.dumps({"nodes": [{"id": name} for name in names], "edges": links}))
    solved = printed("solve", "augment", network, "-o", design)
    cost = solved.removeprefix("augment: cost ").split(", ")[0]
    assert cost == ("2,000.50" if built < len(names) else "0")
    assert printed("check", "augment", network, design) == f"augment: valid, cost {cost}\n"


def test_the_printed_cost_may_be_stated(tmp_path):
    sites, design = tmp_path / "sites.csv", tmp_path / "design.json"
    sites.write_text("name,x,y\na,0,0\nb,1,0\nc,0,1\n")
    assert "cost 3.41, " in (solved := printed("solve", "2ncon", sites))
    assert "b -- c  (1.41)" in solved
    design.write_text('{"edges": [["a", "b"], ["b", "c"], ["c", "a"]], "objective": 3.41}')
    assert printed("check", "2ncon", sites, design) == "2ncon: valid, cost 3.41\n"
