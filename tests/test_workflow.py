"""Snakemake itself, on a miniature config."""

import json
import re
import subprocess
import sys

import polars as pl
import pytest

from tests.lab.runner.miniature import ROOT

SQUARE = """DIMENSION: 4
EDGE_WEIGHT_TYPE: EUC_2D
NODE_COORD_SECTION
1 0 0
2 0 10
3 10 10
4 10 0
"""
NAME = "it's a {square}"
RATE_LIMIT_SNAKEFILE = """
from survnet.lab.runner.hooks import drop_default_rate_limit
onstart:
    drop_default_rate_limit(object())
    drop_default_rate_limit(workflow.scheduler)
    print("limited:", workflow.scheduler.job_rate_limiter is not None)
rule:
    shell: "true"
"""


def snakemake(folder, *arguments):
    command = [sys.executable, "-m", "snakemake", "star", "--cores", "1", "-s", ROOT / "Snakefile"]
    command += ["--configfile", "miniature.json", *arguments]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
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

    assert "of the default grid" in (report / "index.html").read_text()
    page = (report / "studies/star.html").read_text()
    assert "tsplib/absent.tsp" in page
    assert "not in data_dir" in page
    links = re.findall(r'(?:src|href)="(?!data:|#)([^"]*)"', page)
    assert {"../tables/star-table1.tex", "../figures/star-profile.pdf"} <= set(links)
    assert all((report / "studies" / link).is_file() for link in links)

    assert "Nothing to be done" in snakemake(finished, "-n")[1]
    changes = "star={alphas: [3, 5]}", "download_from=null", "replicates=null"
    _, output = snakemake(finished, "-n", "--config", *changes)
    assert re.search(r"^solve +1$", output, re.MULTILINE)


@pytest.mark.parametrize(("limit", "stays"), [("100/1s", False), ("5/1s", True)])
def test_only_the_default_rate_limit_is_dropped(limit, stays, tmp_path):
    """This fails if Snakemake moves its limiter, though the workflow would still run."""
    (tmp_path / "Snakefile").write_text(RATE_LIMIT_SNAKEFILE)
    flags = ["--max-jobs-per-timespan", limit] if stays else []
    command = [sys.executable, "-m", "snakemake", "-c1", *flags]
    assert f"limited: {stays}" in subprocess.check_output(command, cwd=tmp_path, text=True)


def test_a_misspelt_key_stops_the_workflow(tmp_path):
    (tmp_path / "miniature.json").write_text('{"time_limt": 5, "download_from": null}')
    code, output = snakemake(tmp_path)
    assert code != 0
    assert "time_limt: unknown key" in output


@pytest.mark.parametrize(
    ("code", "heavy"),
    [
        (
            "import survnet.lab.report, yaml; from survnet.lab.runner.planner import Planner; "
            "from survnet.lab.studies import load_studies; "
            f"config = yaml.safe_load(open({str(ROOT / 'config.yaml')!r})); "
            "Planner(config | {'download_from': None}, load_studies()).target('quick')",
            {"numba", "polars", "matplotlib"},
        ),
        (
            "import survnet.lab.__main__, survnet.lab.runner.solve, survnet.problems.star",
            {"polars", "pandas", "matplotlib", "jinja2"},
        ),
    ],
    ids=["planning", "solving"],
)
def test_heavy_libraries_stay_out(code, heavy, tmp_path):
    command = [sys.executable, "-c", f"{code}; import sys; print(*sys.modules)"]
    loaded = subprocess.check_output(command, cwd=tmp_path, text=True).split()
    assert heavy.isdisjoint(loaded)
