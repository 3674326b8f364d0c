"""What these tests share. They import nothing from the other tests, which are free to change."""

import json
import os
import subprocess
import sys
from dataclasses import is_dataclass
from pathlib import Path

import yaml
from click.testing import CliRunner

from survnet.cli import main

ROOT = Path(__file__).parents[2]
STORED = Path(__file__).parent / "stored"
NETWORK = STORED / "network.json"

# Each problem's optimum on NETWORK, on which all exact methods of the release agree.
OPTIMA = {
    "star": 140,
    "ring-star": 177,
    "free-ring-star": 140,
    "augment": 92,
    "2econ": 197,
    "2ncon": 221,
    "2rsn": 221,
    "2rpcsn": -109,
    "gmbv": 0,
    "2ecmbv": 0,
    "rings": 255,
}
MAX_RING = 14  # the K of that optimum of `rings`


def upgrade(problem):
    """The parameters that CHANGELOG.md has a program add, to get those optima as before."""
    parameters = {}
    if problem not in ("augment", "gmbv", "2ecmbv"):
        parameters["keep_existing"] = False
    if problem in ("ring-star", "2rsn", "2rpcsn"):
        parameters["root"] = "Ash"
    return parameters


def upgrade_flags(problem):
    flags = {"keep_existing": ["--no-keep-existing"], "root": ["--root", "Ash"]}
    return [flag for name in upgrade(problem) for flag in flags[name]]


def command(*arguments):
    """Run `survnet` in this process."""
    return CliRunner().invoke(main, [str(argument) for argument in arguments])


def printed(*arguments):
    run = command(*arguments)
    assert run.exit_code == 0, run.output
    return run.stdout


def solved(*arguments):
    return json.loads(printed("solve", *arguments, "--json"))


def python(folder, *arguments, packages=None):
    """Run Python in `folder`, and import from the folder `packages` before any other."""
    environment = dict(os.environ)
    if packages:
        paths = filter(None, (str(packages), environment.get("PYTHONPATH")))
        environment["PYTHONPATH"] = os.pathsep.join(paths)
    return subprocess.run(
        [sys.executable, *map(str, arguments)],
        cwd=folder,
        env=environment,
        capture_output=True,
        text=True,
        check=False,
    )


def snakemake(folder, config, *arguments, project=ROOT, download_from=None):
    """Run the project's workflow in `folder`. It never downloads from the address in `config`."""
    (folder / "user.yaml").write_text(yaml.safe_dump(config | {"download_from": download_from}))
    options = ("--cores", 1, "--snakefile", project / "Snakefile", "--configfile", "user.yaml")
    return python(folder, "-m", "snakemake", *arguments, *options, packages=project / "src")


def stored_json(name):
    return json.loads((STORED / name).read_text("utf-8"))


def stored_yaml(name):
    return yaml.safe_load((STORED / name).read_text("utf-8"))


def links(pairs):
    """Links without their order or direction."""
    return {frozenset(pair) for pair in pairs}


def within(opened, stored):
    """`opened`, without the keys or fields at any depth that were added since `stored` was."""
    if isinstance(stored, dict) and is_dataclass(opened):
        return {key: within(getattr(opened, key), stored[key]) for key in stored}
    if isinstance(stored, dict) and isinstance(opened, dict):
        return {key: within(opened[key], stored[key]) for key in stored if key in opened}
    if isinstance(stored, list) and isinstance(opened, list | tuple):
        return [within(*pair) for pair in zip(opened, stored, strict=True)]
    return opened
