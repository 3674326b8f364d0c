"""What these tests share. They import nothing from the other tests, which are free to change."""

import json
import os
import subprocess
import sys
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


def command(*arguments):
    """Run `survnet` in this process."""
    return CliRunner().invoke(main, [str(argument) for argument in arguments])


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


def snakemake(folder, config, *arguments, packages=None, download_from=None):
    """Run the workflow in `folder`. The address in `config` is never used for downloads."""
    (folder / "user.yaml").write_text(yaml.safe_dump(config | {"download_from": download_from}))
    options = ("--cores", 1, "--snakefile", ROOT / "Snakefile", "--configfile", "user.yaml")
    return python(folder, "-m", "snakemake", *arguments, *options, packages=packages)


def stored_json(name):
    return json.loads((STORED / name).read_text("utf-8"))


def stored_yaml(name):
    return yaml.safe_load((STORED / name).read_text("utf-8"))


def links(pairs):
    """Links without their order or direction."""
    return {frozenset(pair) for pair in pairs}
