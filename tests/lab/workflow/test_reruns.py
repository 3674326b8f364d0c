"""A researcher's loop on a copy of the project: run, edit, and see what Snakemake would do."""

import json
import os
import re
import shlex
import shutil
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress

import polars as pl

from survnet.lab.runner.records import RunRecord
from survnet.lab.runner.registry import MODULES
from tests.support.miniature import ROOT

CONFIG = {
    "engine": "scip",
    "download_from": None,
    "only": {"problems": ["gmbv", "2ecmbv"], "methods": ["best", "paper", "mine"]},
    **{study: {"sample": ["none"]} for study in MODULES},
    "gmbv": {"sample": ["k12-n36-d?-1", "k12-n48-d1-1"], "methods": {"gmbv": ["best"]}},
    "2ecmbv": {"sample": ["sndlib/france"]},
}
GMBV = "results/full/gmbv/k12/gmbv/best.jsonl"
STORE = "results/full/gmbv/_store/runs"


class Project:
    def __init__(self, folder):
        self.folder = folder
        for name in ("src/survnet", "workflow", "profiles", "envs"):
            shutil.copytree(
                ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__")
            )
        for name in ("Snakefile", "config.yaml"):
            shutil.copy(ROOT / name, folder)
        (folder / "small.json").write_text(json.dumps(CONFIG))
        self.environment = os.environ | {"PYTHONPATH": str(folder / "src")}

    def start(self, *arguments):
        command = [sys.executable, "-m", "snakemake", *arguments]
        return subprocess.Popen(
            [*command, "-c1", "--configfile", "small.json"],
            cwd=self.folder,
            env=self.environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            start_new_session=True,
        )

    def shell(self, command):
        """Run a command as it is printed, with this interpreter's `snakemake` and `survnet`."""
        python = shlex.quote(sys.executable)
        command = re.sub(r"^(snakemake|survnet)\b", rf"{python} -m \1", command)
        options = {
            "cwd": self.folder,
            "env": self.environment,
            "capture_output": True,
            "text": True,
        }
        done = subprocess.run(command, shell=True, check=False, **options)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout + done.stderr

    def run(self, *arguments, fails=False):
        process = self.start(*arguments)
        output = process.communicate()[0]
        assert bool(process.returncode) == fails, output
        return output

    def planned(self):
        """The first output of each job that would run."""
        return set(re.findall(r"^    output: ([^, \n]*)", self.run("-n"), re.MULTILINE))

    def stored(self):
        return {path.read_bytes().strip() for path in (self.folder / STORE).glob("[!.]*")}

    def kill_after_a_run(self, *arguments):
        """Returns the new records of the gmbv batch."""
        before = self.stored()
        with self.start(*arguments) as process:
            new = set()
            while not new:
                assert process.poll() is None, process.stdout.read()
                time.sleep(0.005)
                with suppress(FileNotFoundError):  # a forced record may just be going
                    new = self.stored() - before
            os.killpg(process.pid, signal.SIGKILL)
        return new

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
    left = int(
        re.search(r"full: (\d) of 6 runs are left to do", said := project.run("--no-hooks", "-p"))[
            1
        ]
    )
    assert left <= 6 - len(first)
    assert f"[{left} of {left} runs" in said
    assert project.runs("full")["status"].to_list() == ["optimal"] * 6
    assert first < set(project.records())

    page, paper = "reports/full/index.html", "src/survnet/problems/ecmbv/paper.py"
    with (
        project.edited(paper, '"""', '# A comment.\n"""More words. '),
        project.edited(paper, "METHODS = {", 'METHODS = {"more": Method(lambda *_: None),'),
        project.edited("src/survnet/core/result.py", "proven optimal", "optimal"),
    ):
        assert project.planned() <= {page}
    with project.edited("src/survnet/lab/report/templates/page.html.j2", "<h1>", "<h1>My "):
        assert project.planned() == {page}

    # A job's command shows what it does, and does the runs of the edited code when it is pasted.
    (command,) = re.findall(r"Shell command: (.* solve .*--method paper .*)", said)
    assert "--problem 2ecmbv --method paper --label paper --time-limit 60 " in command
    output = tmp_path / "results/full/2ecmbv/networks/2ecmbv/paper.jsonl"
    honest = output.read_bytes()
    with project.edited(paper, "raise_bound(0)", "raise_bound(99)"):
        said = project.run("2ecmbv", "--rerun-triggers", "mtime")
        assert "1 runs of older code are kept" in said
        assert project.runs("2ecmbv")["older_code"].to_list() == [False, True]
        assert (
            "Older code or library" in (tmp_path / "reports/2ecmbv/studies/2ecmbv.html").read_text()
        )
        assert output.read_bytes() == honest

        shutil.rmtree(tmp_path / ".snakemake")  # as if only results/ had been copied
        said = project.run("2ecmbv", fails=True)
        assert "1 runs: changed survnet/problems/ecmbv/paper.py" in said
        assert "runs contradict each other" in said
        assert 'role="alert"' in (tmp_path / "reports/2ecmbv/index.html").read_text()
    assert output.read_bytes() != honest
    project.shell(command)
    assert output.read_bytes() == honest
    assert "reports/2ecmbv/runs.parquet" in project.run("2ecmbv", "-n")
    assert RunRecord.read(released).status == "optimal"


def test_a_narrowed_grid_loses_nothing_and_the_force_flags_work(tmp_path):
    project = Project(tmp_path)
    project.run(GMBV)
    before = project.records()
    project.run(GMBV, "--config", "only={instances: [k12-n36-d1-1]}")
    assert project.records() == before[:1]
    assert "0 of 4 runs" in project.run(GMBV)
    assert project.records() == before

    # Snakemake forces each job on a cluster's node.
    project.run(GMBV, "--force", "--no-hooks", "--mode", "remote")
    assert project.records() == before

    first = project.kill_after_a_run(GMBV, "--forcerun", "preprocess")
    project.run(GMBV)
    assert len(project.records()) == 4
    assert first <= set(project.records())
    assert set(project.records()).isdisjoint(before)
    assert "Nothing to be done" in project.run(GMBV)

    project.run(GMBV, "--delete-all-output")
    assert "4 of 4 runs are left" in project.run(GMBV, "-n")


def follow(text, project):
    """Write each file, apply each diff and run each command that this part of a page prints."""
    blocks = re.findall(r"(?:`(\S+)`:)?\n\n```(\w*)\n(.*?)```", text, re.DOTALL)
    assert 2 * len(blocks) == text.count("```")
    printed = []
    for file, language, block in blocks:
        path = project.folder / file
        if not language:
            printed.append(project.shell(block))
        elif language == "diff":
            lines = block.splitlines(keepends=True)
            old = "\n" + "".join(line[1:] for line in lines if line[0] != "+")
            new = "\n" + "".join(line[1:] for line in lines if line[0] != "-")
            assert path.read_text().count(old) == 1
            path.write_text(path.read_text().replace(old, new))
        else:
            path.parent.mkdir(exist_ok=True)
            path.write_text(block)
    return printed


def test_the_printed_cuts_and_study_cost_only_their_own_runs(tmp_path):
    project = Project(tmp_path)
    (tmp_path / "reports/reference").mkdir(parents=True)
    shutil.copy(ROOT / "reports/reference/runs.parquet", tmp_path / "reports/reference")
    method, study = (ROOT / "docs/developing/extending.md").read_text().split("\n## A study\n")

    _, comparison = follow(method, project)
    runs = project.runs("2ecmbv")
    assert set(runs["status"]) == {"optimal"}
    counts = runs.group_by("label", "seed", "carried").len()
    assert counts["len"].n_unique() == 1
    assert set(counts.drop("len").rows()) == {
        (label, seed, (label, seed) == ("paper", 0))
        for label in ("paper", "separators")
        for seed in range(3)
    }
    assert any('"separator"' in cuts for cuts in runs.filter(label="separators")["cuts"])
    assert ">separators<" in (tmp_path / "reports/2ecmbv/figures/2ecmbv-profile.svg").read_text()
    assert "separators" in comparison
    assert "polytope-cycle-inequalities" in (tmp_path / "reports/2ecmbv/index.html").read_text()
    assert "2ecmbv & separators & 6 & 3 & 6 &" in (tmp_path / "separators.tex").read_text()

    follow(study, project)
    said = project.run("cubic")
    assert "cubic: 12 of 12 runs" in said
    assert project.runs("cubic")["status"].to_list() == ["optimal"] * 12
    assert "random cubic graphs" in (tmp_path / "reports/cubic/studies/cubic.html").read_text()
