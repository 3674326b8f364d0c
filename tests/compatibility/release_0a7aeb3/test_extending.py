"""The method and the study of the release's docs/extending.md, added to a copy as printed."""

import json
import re
import shutil
from pathlib import Path

import polars as pl

from tests.compatibility.support import ROOT, STORED, snakemake


def patched(text, diff):
    """Apply a diff of one hunk, whose old lines must stand exactly once in the text."""
    lines = diff.splitlines(keepends=True)
    old = "".join(line[1:] for line in lines if not line.startswith("+"))
    new = "".join(line[1:] for line in lines if not line.startswith("-"))
    assert text.count(f"\n{old}") == 1, f"the printed diff needs one place with {old!r}"
    return text.replace(f"\n{old}", f"\n{new}")


def follow(page):
    """Write each file and apply each diff that the page prints after a file's name."""
    for file, language, block in re.findall(r"`(\S+)`:\n\n```(\w+)\n(.*?)```", page, re.DOTALL):
        path = Path(file)
        path.parent.mkdir(exist_ok=True)
        text = patched(path.read_text("utf-8"), block) if language == "diff" else block
        path.write_text(text, "utf-8")


def test_the_printed_method_and_study_run_in_the_workflow_and_reach_the_report(tmp_path):
    for folder in ("src/survnet", "workflow"):
        shutil.copytree(ROOT / folder, folder)
    shutil.copy(ROOT / "Snakefile", ".")
    follow(Path("extending.txt").read_text("utf-8"))
    config = {"engine": "scip", "seed": 7, "time_limit": 300, "memory_limit": 3000}
    config |= {"replicates": 1}
    config["only"] = {"instances": ["overlapping-*", "cubic12-*"], "methods": ["mine", "best"]}
    config["2ecmbv"] = {"cliques": [10], "added_factors": [1], "narrow": {"best": ["none"]}}
    done = snakemake(tmp_path, config, "2ecmbv", "cubic", project=tmp_path)
    assert done.returncode == 0, done.stdout + done.stderr

    assert pl.read_parquet("reports/cubic/runs.parquet")["status"].to_list() == ["optimal"]
    assert "random cubic graphs" in Path("reports/cubic/studies/cubic.html").read_text("utf-8")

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
