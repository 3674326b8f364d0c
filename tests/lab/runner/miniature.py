"""A tiny config, and the workflow's jobs run on it without Snakemake."""

from copy import deepcopy
from pathlib import Path

import yaml

from survnet.lab.runner.gather import gather_runs
from survnet.lab.runner.instances import make_instances
from survnet.lab.runner.planner import Planner
from survnet.lab.runner.preprocess import preprocess_batch
from survnet.lab.runner.solve import solve_batch
from survnet.lab.studies import load_studies

ROOT = Path(__file__).parents[3]
DEFAULTS = yaml.safe_load((ROOT / "config.yaml").read_text()) | {"download_from": None}
STAR = {"methods": {"star": ["best"]}, "alphas": [7], "tsplib": [], "point_counts": [6]}


def config(star=None, **common):
    raw = deepcopy(DEFAULTS) | {"engine": "scip"} | common
    raw["star"] |= STAR | (star or {})
    return raw


def planner(raw):
    return Planner(raw, load_studies())


def plan(star=None, **common):
    return planner(config(star, **common)).target("star")


def digests(target):
    jobs = target.studies[0].jobs
    return {job.record_digest(instance) for job in jobs for instance in job.instances}


def run(target, work=None):
    (study,) = work or target.studies
    for job in study.instance_jobs:
        make_instances(job)
    for job in study.preprocess_jobs:
        preprocess_batch(job)
    for job in study.jobs:
        solve_batch(job)
    return gather_runs(target)
