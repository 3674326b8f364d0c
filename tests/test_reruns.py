"""A researcher's loop on a copy of the project: run, edit, and see what Snakemake would do."""

import json
import os
import re
import shutil
import signal
import subprocess
import sys
import time
from contextlib import contextmanager

import polars as pl

from survnet.lab.runner.registry import MODULES
from tests.lab.runner.miniature import ROOT

CONFIG = {
    **{"engine": "scip", "download_from": None},
    "only": {"problems": ["gmbv", "2ecmbv"], "methods": ["best", "paper", "mine"]},
    **{study: {"sample": ["none"]} for study in MODULES},
    "gmbv": {"sample": ["k12-n36-d3-[1-4]"], "methods": {"gmbv": ["best"]}},
    "2ecmbv": {"sample": ["sndlib/france"]},
}


class Project:
    def __init__(self, folder):
        self.folder = folder
        for name in ("src/survnet", "workflow", "profiles"):
            shutil.copytree(
                ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__")
            )
        for name in ("Snakefile", "config.yaml"):
            shutil.copy(ROOT / name, folder)
        (folder / "small.json").write_text(json.dumps(CONFIG))

    def start(self, *arguments):
        command = [
            sys.executable,
            "-m",
            "snakemake",
            *arguments,
            "-c1",
            "--configfile",
            "small.json",
        ]
        return subprocess.Popen(
            command,
            cwd=self.folder,
            env=os.environ | {"PYTHONPATH": str(self.folder / "src")},
            **{"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT},
            **{"text": True, "start_new_session": True},
        )

    def run(self, *arguments, fails=False):
        process = self.start(*arguments)
        output = process.communicate()[0]
        assert bool(process.returncode) == fails, output
        return output

    def planned(self):
        """The outputs of the jobs that would run, without their digests."""
        outputs = re.findall(r"^    output: ([^,\n]*)", self.run("-n"), re.MULTILINE)
        return {re.sub(r"\.\w{12}\.txt$", "", output) for output in outputs}

    @contextmanager
    def edited(self, file, old, new):
        path = self.folder / file
        text = path.read_text()
        assert old in text
        path.write_text(text.replace(old, new, 1))
        try:
            yield
        finally:
            path.write_text(text)

    def runs(self, report):
        return pl.read_parquet(self.folder / "reports" / report / "runs.parquet")


def test_a_killed_run_goes_on_and_edits_rerun_only_what_they_touch(tmp_path):
    project = Project(tmp_path)
    with project.start() as process:
        while not (records := list(tmp_path.glob("results/*/runs/*/*.json"))):
            assert process.poll() is None, process.stdout.read()
            time.sleep(0.02)
        os.killpg(process.pid, signal.SIGKILL)
    first = records[0].read_bytes()
    project.run("2ecmbv-so-far")
    assert "runs have not finished" in (tmp_path / "reports/2ecmbv-so-far/index.html").read_text()
    assert "full: 6 runs, at worst 0.1 core-hours" in project.run()
    assert project.runs("full")["status"].to_list() == ["optimal"] * 6
    assert records[0].read_bytes() == first

    paper, page = "src/survnet/problems/ecmbv/paper.py", "reports/full/index.html"
    with project.edited(paper, '"""Algorithm 3', '# A comment.\n"""The algorithm 3'):
        assert project.planned() == set()
    with project.edited("src/survnet/lab/report/templates/page.html.j2", "<h1>", "<h1>My "):
        assert project.planned() == {page}
    with project.edited(paper, "raise_bound(0)", "raise_bound(-1)"):
        report = {page, "reports/full/runs.parquet", "results/audited/full"}
        assert project.planned() == {"results/2ecmbv/solve/networks.2ecmbv.paper", *report}

    with project.edited(paper, "raise_bound(0)", "raise_bound(99)"):
        assert "runs contradict each other" in project.run("2ecmbv", fails=True)
        assert 'role="alert"' in (tmp_path / "reports/2ecmbv/index.html").read_text()


def test_the_page_on_adding_a_method(tmp_path):
    project, text = Project(tmp_path), (ROOT / "docs/extending.md").read_text()
    file, code = re.search(r"`(src/\S+/mine.py)`.*?```python\n(.*?)```", text, re.DOTALL).groups()
    (tmp_path / file).write_text(code)
    for file, diff in re.findall(r"`(\S+)`:\n\n```diff\n(.*?)```", text, re.DOTALL):
        old, new = (
            "".join(line[1:] for line in diff.splitlines(True) if line[0] != other)
            for other in "+-"
        )
        content = (tmp_path / file).read_text()
        assert old in content
        (tmp_path / file).write_text(content.replace(old, new, 1))
    project.run("2ecmbv")
    assert set(project.runs("2ecmbv").select("label", "status").rows()) == {
        (label, "optimal") for label in ("best", "paper", "mine")
    }
    assert ">mine<" in (tmp_path / "reports/2ecmbv/figures/2ecmbv-profile.svg").read_text()
