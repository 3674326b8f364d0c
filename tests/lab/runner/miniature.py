"""A tiny config, and the workflow's jobs run on it without Snakemake."""

from copy import deepcopy
from pathlib import Path

import yaml

from survnet.lab.runner.gather import gather_runs
from survnet.lab.runner.instances import make_instances
from survnet.lab.runner.planner import Planner
from survnet.lab.runner.preprocess import preprocess_batch
from survnet.lab.runner.solve import solve_batch

ROOT = Path(__file__).parents[3]
DEFAULTS = yaml.safe_load((ROOT / "config.yaml").read_text()) | {"download_from": None}
STAR = {"methods": {"star": ["best"]}, "alphas": [7], "tsplib": [], "point_counts": [6]}


def config(star=None, **common):
    raw = deepcopy(DEFAULTS) | {"engine": "scip"} | common
    raw["star"] |= STAR | (star or {})
    return raw


def plan(star=None, **common):
    return Planner(config(star, **common)).target("star")


def record_files(target):
    jobs = target.studies[0].jobs
    return {job.record_file(instance) for job in jobs for instance in job.instances}


def run(target):
    for job in target.studies[0].jobs:
        make_instances(job.needs().needs())
        preprocess_batch(job.needs())
        solve_batch(job)
    return gather_runs(target)
