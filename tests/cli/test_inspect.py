"""`survnet inspect`, and the weak spots on the page of a design."""

import csv
import json
from xml.etree import ElementTree

import openpyxl
import pytest
from click.testing import CliRunner

from survnet.cli import main

DUCTS = ("--repeated-rows", "ducts")
ODD = "=<b>$x$;1"
# A ring with a spur of two sites, two ducts to a third, and a candidate that does not count.
LINKS = f"""from,to,existing
a,b,yes
b,c,yes
c,a,yes
c,007,yes
007,"{ODD}",yes
a,twin,yes
a,twin,yes
b,"{ODD}",no
"""


@pytest.fixture
def inspect(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(*words, links=LINKS):
        (tmp_path / "links.csv").write_text(links)
        return CliRunner().invoke(main, ["inspect", "links.csv", *DUCTS, *words])

    return run


def test_json_lists_the_failures_worst_first(inspect):
    document = json.loads(inspect("--json").stdout)
    assert (document["format_version"], document["pieces"], document["complete"]) == (1, 1, True)
    assert [(entry[entry["kind"]], entry["cut_off"]) for entry in document["failures"]] == [
        ("c", ["007", ODD]),
        (["c", "007"], ["007", ODD]),
        ("a", ["twin"]),
        ("007", [ODD]),
        (["007", ODD], [ODD]),
    ]


def test_a_split_network_is_said_to_be(inspect):
    text = inspect(links="from,to\na,b\nb,c\nc,a\nx,y\nx,y\n").stdout
    assert "split already into 2 pieces" in text
    assert "No failure of one site or link splits it further" in text
    assert "already disconnected (2): x, y" in text


def test_names_stay_text_in_every_output(inspect, tmp_path):
    run = inspect("-o", "f.csv", "-o", "f.svg", "-o", "f.html", "-o", "f.png")
    assert run.exit_code == 0, run.output
    rows = list(csv.reader((tmp_path / "f.csv").read_text().splitlines()))
    assert rows[-1] == ["link", "", "007", f"'{ODD}", "1", f'"{ODD}"']
    assert ODD in ElementTree.parse(tmp_path / "f.svg").getroot().itertext()
    page = (tmp_path / "f.html").read_text()
    assert "<b>" not in page
    assert "007 -- =&lt;b&gt;$x$;1" in page
    assert (tmp_path / "f.png").read_bytes().startswith(b"\x89PNG")


def test_a_workbook_has_names_as_text_and_long_lists_whole(inspect, tmp_path):
    inspect("-o", "f.xlsx")
    last = list(openpyxl.load_workbook(tmp_path / "f.xlsx")["Failures"])[-1]
    assert [(cell.value, cell.data_type) for cell in last[2:4]] == [("007", "s"), (ODD, "s")]
    leaves = [f"{k:0>400}x" for k in range(100)]
    inspect("-o", "f.xlsx", links="from,to\n" + "".join(f"hub,{leaf}\n" for leaf in leaves))
    worst = list(openpyxl.load_workbook(tmp_path / "f.xlsx")["Failures"].values)[1]
    assert "".join(worst[5:]).split("; ") == leaves[1:]


@pytest.mark.parametrize(
    ("words", "links", "cause"),
    [
        (["-o", "f.pdf"], LINKS, "the extension must be"),
        (["-o", "links.csv"], LINKS, "never overwritten"),
        ([], "name,x,y\na,0,0\nb,1,1\nc,2,0\n", "links"),
    ],
)
def test_bad_input_is_refused(inspect, words, links, cause):
    run = inspect(*words, links=links)
    assert run.exit_code == 2
    assert cause in run.stderr


@pytest.mark.parametrize("words", [["augment"], ["2econ", *DUCTS]])
def test_a_page_counts_existing_ducts_as_inspect_does(inspect, tmp_path, words):
    links = "from,to,cost,existing\na,b,1,yes\nb,c,1,yes\nc,a,1,no\na,twin,1,yes\na,twin,1,yes\n"
    summary = inspect(links=links).stdout.splitlines()[0]
    run = CliRunner().invoke(main, ["solve", *words, "links.csv", "--best-effort", "-o", "d.html"])
    assert run.exit_code == 0, run.output
    _, before, after = (tmp_path / "d.html").read_text().split("<section>")
    assert summary in before
    assert "4 sites and 5 links. Failures that split the network: 1 site and 0 links." in after
