"""The method of the release's docs/extending.md, added to a copy of the package as printed."""

import json
import re
import shutil
from pathlib import Path

import polars as pl
import pytest
import yaml

import survnet
from tests.compatibility.support import STORED, snakemake

PRINTED = (STORED / "extending.txt").read_text("utf-8")
METHOD, REGISTRATION, CONFIG_LINE = re.findall(r"```\w+\n(.*?)```", PRINTED, re.DOTALL)
METHOD_FILE, REGISTRY_FILE = re.findall(r"`src/(survnet/\S+\.py)`", PRINTED)


def patched(text, diff):
    """Apply a diff of one hunk, whose old lines must stand exactly once in the text."""
    lines = diff.splitlines(keepends=True)
    old = "".join(line[1:] for line in lines if not line.startswith("+"))
    new = "".join(line[1:] for line in lines if not line.startswith("-"))
    assert text.count(f"\n{old}") == 1, f"the printed diff needs one place with {old!r}"
    return text.replace(f"\n{old}", f"\n{new}")


@pytest.fixture
def packages(tmp_path):
    """A folder with the extended copy of survnet."""
    folder = tmp_path / "packages"
    shutil.copytree(Path(survnet.__file__).parent, folder / "survnet")
    (folder / METHOD_FILE).write_text(METHOD, "utf-8")
    registry = folder / REGISTRY_FILE
    registry.write_text(patched(registry.read_text("utf-8"), REGISTRATION), "utf-8")
    return folder


def test_the_printed_method_runs_in_the_workflow_and_reaches_the_report(packages, tmp_path):
    config = yaml.safe_load(patched((STORED / "config.yaml").read_text("utf-8"), CONFIG_LINE))
    config |= {"engine": "scip", "seed": 7, "time_limit": 300, "memory_limit": 3000}
    config |= {"replicates": 1, "only": {"instances": ["overlapping-*"], "methods": ["mine"]}}
    config["2ecmbv"] |= {"cliques": [10], "added_factors": [1]}
    done = snakemake(tmp_path, config, "2ecmbv", packages=packages)
    assert done.returncode == 0, done.stdout + done.stderr

    report = tmp_path / "reports/2ecmbv"
    assert (report / "index.html").is_file()
    pages = [page.read_text("utf-8") for page in report.rglob("*.html")]
    assert any(re.search(r"\bmine\b", page) for page in pages)

    runs = pl.read_parquet(report / "runs.parquet")
    released = pl.read_parquet_schema(STORED / "runs.parquet")
    assert {name: runs.schema.get(name) for name in released} == dict(released)

    alike = {"format_version": 1, "study": "2ecmbv", "problem": "2ecmbv", "family": "overlapping"}
    alike |= {"label": "mine", "method": "mine", "exact": True, "engine": "scip"}
    alike |= {"seed": 7, "time_limit": 300, "memory_limit": 3000, "status": "optimal"}
    assert runs.select(*alike).unique().to_dicts() == [alike]
    outcomes = {
        run["instance"]: (json.loads(run["arguments"])["seed"], run["objective"], run["bound"])
        for run in runs.to_dicts()
    }
    assert outcomes == {
        "overlapping-10-10-by5-1": (2191190747, 2, 2),
        "overlapping-10-10-by3-1": (2249692777, 1, 1),
    }
