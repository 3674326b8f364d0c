"""Snakemake itself, on a miniature config."""

import json
import os
import re
import shutil
import subprocess
import sys
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import polars as pl
import pytest

import survnet
from tests.support.miniature import ROOT

SQUARE = """DIMENSION: 4
EDGE_WEIGHT_TYPE: EUC_2D
NODE_COORD_SECTION
1 0 0
2 0 10
3 10 10
4 10 0
"""
NAME = "it's a {square}"


def snakemake(folder, *arguments, target="star"):
    command = [sys.executable, "-m", "snakemake", target, "--cores", "1", "-s", ROOT / "Snakefile"]
    command += ["--configfile", "miniature.json", *arguments]
    environment = os.environ | {"no_proxy": "127.0.0.1"}
    done = subprocess.run(
        command, cwd=folder, env=environment, capture_output=True, text=True, check=False
    )
    return done.returncode, done.stdout + done.stderr


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = tmp_path_factory.mktemp("workflow")
    (folder / "my data/tsplib").mkdir(parents=True)
    (folder / f"my data/tsplib/{NAME}.tsp").write_text(SQUARE)
    config = {
        "data_dir": "my data",
        "engine": "scip",
        "download_from": None,
        "star": {"alphas": [3]},
    }
    config["star"]["tsplib"] = [NAME, "absent"]
    config["only"] = {"problems": ["star"], "methods": ["best"]}
    (folder / "miniature.json").write_text(json.dumps(config))
    code, output = snakemake(folder)
    assert code == 0, output
    return folder


def test_from_a_file_to_an_offline_report_and_no_further(finished):
    report = finished / "reports/star"
    (run,) = pl.read_parquet(report / "runs.parquet").to_dicts()
    assert (run["instance"], run["status"], run["objective"]) == (NAME, "optimal", 120)
    assert run["format_version"] == 1
    assert "proven optimal" in (finished / run["log_file"]).read_text()

    assert "planned runs" in (report / "index.html").read_text()
    page = (report / "studies/star.html").read_text()
    assert "tsplib/absent.tsp" in page
    assert "not in data_dir" in page
    links = re.findall(r'(?:src|href)="(?!data:|#)([^"#]*)', page)
    assert {"../tables/star-table1.tex", "../figures/star-profile.pdf"} <= set(links)
    assert all((report / "studies" / link).is_file() for link in links)

    assert "Nothing to be done" in snakemake(finished, "-n")[1]
    changes = "star={alphas: [3, 5]}", "download_from=null", "replicates=null"
    _, output = snakemake(finished, "-n", "--config", *changes)
    assert re.search(r"^solve +1$", output, re.MULTILINE)


def test_a_deleted_part_of_the_report_is_rendered_again_without_solving(finished):
    shutil.rmtree(finished / "reports/star/tables")
    code, output = snakemake(finished)
    assert code == 0, output
    assert (finished / "reports/star/tables/star-table1.tex").is_file()
    assert "rule solve" not in output


def test_a_deleted_table_of_runs_is_gathered_again_without_solving(finished):
    table = finished / "reports/star/runs.parquet"
    before = pl.read_parquet(table)
    table.unlink()
    code, output = snakemake(finished)
    assert code == 0, output
    assert pl.read_parquet(table).equals(before)
    assert "rule solve" not in output


def test_snakemakes_own_report_has_the_tables_and_figures(finished):
    code, output = snakemake(finished, "--report", "own.html")
    assert code == 0, output
    page = (finished / "own.html").read_text()
    assert "star-table1.html" in page
    assert "star-profile.svg" in page


def test_an_archive_has_each_instance_and_its_best_value(finished):
    code, output = snakemake(finished, target="star-archive")
    assert code == 0, output
    (row,) = pl.read_csv(finished / "archives/star/best-known.csv").to_dicts()
    assert (row["instance"], row["status"]) == (NAME, "optimal")
    assert len(survnet.read_graph(finished / "archives/star" / row["file"])) == 4


def test_the_linter_finds_nothing(finished):
    code, output = snakemake(finished, "--lint")
    assert code == 0, output


def test_downloads_are_retried_and_a_file_that_never_comes_costs_only_its_runs(tmp_path):
    asked = []

    class Gone(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            self.send_error(404)

    config = {"engine": "scip", "only": {"problems": ["star"], "methods": ["best"]}}
    config["star"] = {"alphas": [3], "tsplib": ["eil51"], "point_counts": [5]}
    with HTTPServer(("127.0.0.1", 0), Gone) as server:
        config["download_from"] = f"http://127.0.0.1:{server.server_port}/{{file}}"
        (tmp_path / "miniature.json").write_text(json.dumps(config))
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        code, output = snakemake(tmp_path, target="reports/star/runs.parquet")
        server.shutdown()
    assert code == 0, output
    assert asked == ["/tsplib/eil51.tsp"] * 3
    assert "left out: tsplib/eil51.tsp: the server answered 404" in output
    runs = pl.read_parquet(tmp_path / "reports/star/runs.parquet")
    assert runs.select("instance", "status").rows() == [("points5-1", "optimal")]


def test_a_misspelt_key_stops_the_workflow(tmp_path):
    (tmp_path / "miniature.json").write_text('{"time_limt": 5, "download_from": null}')
    code, output = snakemake(tmp_path)
    assert code != 0
    assert "time_limt: unknown key" in output


@pytest.mark.parametrize(
    ("code", "heavy"),
    [
        (
            "import survnet.lab.report, survnet.lab.__main__; "
            "from survnet.lab.runner.plan.planner import read_config; "
            "from survnet.lab.runner.plan.workflow import Workflow; "
            "from survnet.lab.studies import load_studies; "
            f"config = read_config({str(ROOT / 'config.yaml')!r}); "
            "Workflow(config, load_studies()).state('rings')",
            {"numba", "networkx", "polars", "matplotlib"},
        ),
        (
            "import survnet.lab.__main__, survnet.lab.runner.jobs.measure, survnet.problems.star",
            {"polars", "pandas", "matplotlib", "jinja2"},
        ),
    ],
    ids=["planning", "solving"],
)
def test_heavy_libraries_stay_out(code, heavy, tmp_path):
    command = [sys.executable, "-c", f"{code}; import sys; print(*sys.modules)"]
    loaded = subprocess.check_output(command, cwd=tmp_path, text=True).split()
    assert heavy.isdisjoint(loaded)
