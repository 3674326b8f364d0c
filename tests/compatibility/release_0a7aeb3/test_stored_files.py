"""The designs, records and report that the release wrote. Each opens, and nothing in it is lost."""

import json
import shutil
from pathlib import Path

import polars as pl
import pytest

import survnet
from survnet.lab.report.claims.verdicts_file import read_verdicts, stored_form
from survnet.lab.runner.records import PreprocessRecord, RunRecord
from tests.compatibility.support import ROOT, command, printed, python, within

PORTUGAL = ("links.csv", "--nodes", "sites.csv")
RESULTS = Path("results/full/snd/G25/2ncon")


def lab(*arguments):
    """Run `python -m survnet.lab`, which reads the project's config in the working folder."""
    shutil.copy(ROOT / "config.yaml", "config.yaml")
    done = python(".", "-m", "survnet.lab", *arguments)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.mark.parametrize(
    ("name", "network"),
    [
        ("charged", PORTUGAL),
        ("kept", PORTUGAL),
        ("charged-rings", ["links.csv"]),
        ("ducts", ["ducts.csv"]),
        ("kept-star", ["network.json"]),
        ("alpha-star", ["network.json"]),
        ("unrooted-ring-star", ["network.json"]),
        ("unrooted-2rsn", ["network.json"]),
        ("unrooted-2rpcsn", ["network.json"]),
        ("from-report", ["network.json"]),
    ],
)
def test_a_json_result_passes_the_check_with_no_option(name, network):
    """Whatever the defaults have become, it is judged as the problem that the release solved."""
    path = Path(f"designs/{name}.json")
    stored = json.loads(path.read_bytes())
    assert stored["format_version"] == 1
    verdict = printed("check", stored["problem"], network[0], path, *network[1:])
    assert f"valid, cost {stored['objective']:,g}" in verdict


@pytest.mark.parametrize(
    ("arguments", "cost"),
    [
        (("2ncon", *PORTUGAL, "designs/charged.csv", "--no-keep-existing"), 1455),
        (("2ncon", *PORTUGAL, "designs/charged.xlsx", "--no-keep-existing"), 1455),
        (("2ncon", *PORTUGAL, "designs/kept.csv", "--keep-existing"), 460),
        (("2ncon", *PORTUGAL, "designs/kept.xlsx", "--keep-existing"), 460),
        (("2econ", "ducts.csv", "designs/ducts.csv", "--keep-existing", "--best-effort"), 23),
        (("star", "network.json", "designs/kept-star.csv", "--keep-existing"), 52),
    ],
)
def test_a_table_passes_the_check_with_the_options_that_made_it(arguments, cost):
    assert f"valid, cost {cost:,}" in printed("check", *arguments)


@pytest.mark.parametrize("name", ["augment.geojson", "augment.graphml"])
def test_a_design_reads_back_as_its_network(name):
    graph = survnet.read_graph(f"designs/{name}")
    assert (len(graph), graph.number_of_edges()) == (13, 16)
    built = [link["cost"] for _, _, link in graph.edges(data=True) if not link["existing"]]
    assert sorted(built) == [100, 175, 185, 220]


@pytest.mark.parametrize("extension", ["jsonl", "journal"])
@pytest.mark.parametrize(
    ("kind", "stem"), [(RunRecord, "best"), (PreprocessRecord, "preprocessing/reduced@scip")]
)
def test_each_record_opens_whole(kind, stem, extension):
    path = RESULTS / f"{stem}.{extension}"
    lines = path.read_bytes().splitlines()
    assert len(lines) == 2
    for line in lines:
        stored = json.loads(line)
        assert stored["format_version"] == 1
        assert within(kind.parse(line, path).model_dump(mode="json"), stored) == stored


def test_the_verdicts_open_whole():
    path = Path("report/verdicts.json")
    stored = json.loads(path.read_bytes())
    assert stored["format_version"] == 1
    for claim, written in zip(read_verdicts(path)["snd"], stored["studies"]["snd"], strict=True):
        assert within(stored_form(claim), written) == written


def test_a_shipped_part_opens_whole():
    (part,) = Path("report/records").iterdir()
    assert "8 runs" in lab("ship", part, "moved")
    (again,) = Path("moved/records").iterdir()
    stored = pl.read_parquet(part)
    assert stored["format_version"].unique().to_list() == [1]
    assert pl.read_parquet(again, columns=stored.columns).equals(stored)
    assert "No run is new" in lab("ship", part, "report")


def test_a_kept_report_is_checked_again():
    assert "All 8 solutions are valid" in lab("recheck", "report")


def test_a_kept_report_is_rendered_again():
    lab("render", "report")
    assert "five.tsp" in Path("report/studies/snd.html").read_text("utf-8")


def test_compare_takes_a_report_and_a_table_of_runs():
    (part,) = Path("report/records").iterdir()
    assert "2rsn" in printed("compare", part, "report", "-o", "changes.html")
    assert "2rsn" in Path("changes.html").read_text("utf-8")

    cheaper = pl.read_parquet(part).with_columns(pl.col("objective", "bound") - 1)
    cheaper.write_parquet("cheaper.parquet")
    assert command("compare", "report", "cheaper.parquet").exit_code == 1
    assert command("compare", "report", "absent").exit_code == 2
