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

from survnet.lab.runner.records import RunRecord
from survnet.lab.runner.registry import MODULES
from tests.lab.runner.miniature import ROOT

CONFIG = {
    "engine": "scip",
    "download_from": None,
    "only": {"problems": ["gmbv", "2ecmbv"], "methods": ["best", "paper", "mine"]},
    **{study: {"sample": ["none"]} for study in MODULES},
    "gmbv": {"sample": ["k12-n36-d?-1", "k12-n48-d1-1"], "methods": {"gmbv": ["best"]}},
    "2ecmbv": {"sample": ["sndlib/france"]},
}
GMBV = "results/full/gmbv/k12/gmbv/best.jsonl"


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
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            start_new_session=True,
        )

    def run(self, *arguments, fails=False):
        process = self.start(*arguments)
        output = process.communicate()[0]
        assert bool(process.returncode) == fails, output
        return output

    def planned(self):
        """The first output of each job that would run."""
        return set(re.findall(r"^    output: ([^,\n]*)", self.run("-n"), re.MULTILINE))

    def kill_after_a_run(self, *arguments):
        """Returns the first new record of the gmbv batch."""
        journal = (self.folder / GMBV).with_suffix(".journal")
        with self.start(*arguments) as process:
            while not (journal.exists() and b"\n" in (content := journal.read_bytes())):
                assert process.poll() is None, process.stdout.read()
                time.sleep(0.005)
            os.killpg(process.pid, signal.SIGKILL)
        return content.splitlines()[0]

    def records(self):
        return (self.folder / GMBV).read_bytes().splitlines()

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
    released = tmp_path / "results/gmbv/runs/k12-n36-d3-1/best.json"
    released.parent.mkdir(parents=True)
    shutil.copy(ROOT / "tests/compatibility/stored/optimal-run-record.json", released)

    first = project.kill_after_a_run()
    project.run("2ecmbv-so-far")
    assert "runs have not finished" in (tmp_path / "reports/2ecmbv-so-far/index.html").read_text()
    assert "full: 6 runs, at worst 0.1 core-hours" in project.run()
    assert project.runs("full")["status"].to_list() == ["optimal"] * 6
    assert project.records()[0] == first

    # Snakemake starts a cluster's job with --no-hooks, which only a user is refused.
    assert "--no-hooks would lose" in project.run(GMBV, "--force", "--no-hooks", fails=True)
    (tmp_path / GMBV).unlink()
    project.run(GMBV, "--force", "--no-hooks", "--mode", "remote")
    assert len(project.records()) == 4
    project.run()

    paper, page = "src/survnet/problems/ecmbv/paper.py", "reports/full/index.html"
    with project.edited(paper, '"""', '# A comment.\n"""More words. '):
        assert project.planned() == set()
    with project.edited("src/survnet/lab/report/templates/page.html.j2", "<h1>", "<h1>My "):
        assert project.planned() == {page}
    reference = tmp_path / "reports/reference/verdicts.json"
    reference.parent.mkdir()
    shutil.copy(tmp_path / "reports/full/verdicts.json", reference)
    assert project.planned() == {page}
    reference.unlink()
    with project.edited(paper, "raise_bound(0)", "raise_bound(-1)"):
        report = {page, "reports/full/runs.parquet", "results/audited/full"}
        assert project.planned() == {"results/full/2ecmbv/networks/2ecmbv/paper.jsonl", *report}

    with project.edited(paper, "raise_bound(0)", "raise_bound(99)"):
        assert "runs contradict each other" in project.run("2ecmbv", fails=True)
        assert 'role="alert"' in (tmp_path / "reports/2ecmbv/index.html").read_text()

    before = project.records()
    project.run(GMBV, "--config", "only={instances: [k12-n36-d1-1]}")
    assert project.records() == before[:1]
    assert "0 of 0 runs" in project.run(GMBV)
    assert project.records() == before

    first = project.kill_after_a_run(GMBV, "--forcerun", "preprocess")
    project.run(GMBV)
    assert project.records()[0] == first
    assert len(project.records()) == 4
    assert set(project.records()).isdisjoint(before)

    project.kill_after_a_run(GMBV, "--forceall")
    project.run(GMBV, "--delete-all-output")
    assert "4 of 4 runs" in project.run(GMBV)
    assert RunRecord.read(released).status == "optimal"


def follow(page, folder):
    """Write each file and apply each diff that the page prints after a file's name."""
    steps = re.findall(r"`(\S+)`:\n\n```(\w+)\n(.*?)```", page, re.DOTALL)
    commands = page.count("```\nsnakemake")
    assert 2 * (len(steps) + commands) == page.count("```")
    for file, language, block in steps:
        path = folder / file
        if language == "diff":
            lines = block.splitlines(keepends=True)
            old = "\n" + "".join(line[1:] for line in lines if line[0] != "+")
            new = "\n" + "".join(line[1:] for line in lines if line[0] != "-")
            assert path.read_text().count(old) == 1
            path.write_text(path.read_text().replace(old, new))
        else:
            path.parent.mkdir(exist_ok=True)
            path.write_text(block)


def test_the_printed_method_and_study_cost_only_their_own_runs(tmp_path):
    project = Project(tmp_path)
    best = tmp_path / "results/full/2ecmbv/networks/2ecmbv/best.jsonl"
    project.run(str(best.relative_to(tmp_path)))
    before = best.read_bytes()

    follow((ROOT / "docs/extending.md").read_text(), tmp_path)
    project.run("2ecmbv", "cubic")
    assert best.read_bytes() == before
    assert set(project.runs("2ecmbv").select("label", "status").rows()) == {
        (label, "optimal") for label in ("best", "paper", "mine")
    }
    assert ">mine<" in (tmp_path / "reports/2ecmbv/figures/2ecmbv-profile.svg").read_text()
    assert project.runs("cubic")["status"].to_list() == ["optimal"] * 12
    assert "random cubic graphs" in (tmp_path / "reports/cubic/studies/cubic.html").read_text()
