"""A tiny config, and the workflow's jobs run on it without Snakemake."""

from copy import deepcopy
from pathlib import Path

from snakemake.utils import update_config

from survnet.lab.runner.jobs.instances import GraphFolder, make_instances
from survnet.lab.runner.jobs.preprocess import preprocess_batch
from survnet.lab.runner.jobs.solve import solve_batch
from survnet.lab.runner.plan.planner import Planner, read_config
from survnet.lab.runner.plan.workflow import Request, Workflow
from survnet.lab.runner.records.gather import gather_runs
from survnet.lab.studies import load_studies

ROOT = Path(__file__).parents[2]
DEFAULTS = read_config(ROOT / "config.yaml") | {"download_from": None, "enumeration": False}
for variant in ("quick", "benchmark", "ablation"):
    update_config(DEFAULTS, read_config(ROOT / f"workflow/{variant}.yaml"))
STAR = {"methods": {"star": ["best"]}, "alphas": [7], "tsplib": [], "point_counts": [6]}


def config(star=None, **common):
    raw = deepcopy(DEFAULTS) | {"engine": "scip"} | common
    raw["star"] |= STAR | (star or {})
    return raw


def planner(raw):
    return Planner(raw, load_studies())


def plan(star=None, **common):
    return planner(config(star, **common)).target("star")


def workflow(target, **request):
    """What the Snakefile would see now, if it were asked for this target."""
    raw = deepcopy(DEFAULTS) | target.config
    return Workflow(raw, load_studies(), lambda: Request([target.target], **request))


def jobs(target, **request):
    return list(workflow(target, **request).study("full", "star").jobs.values())


def notices(target, **request):
    return workflow(target, **request).notices(Path("no reference"))


def digests(target):
    return {run.id for run in target.studies[0].runs}


def run(target, **request):
    flow = workflow(target, **request)
    work = flow.study("full", "star")
    assert flow.outdated or not flow.pending_run_count
    for path in flow.superseded:
        Path(path).unlink()
    store = work.history.store
    for batch in work.plan.batches:
        if work.graphs(batch) in flow.outdated:
            make_instances(batch.instances, work.graphs(batch))
    for job in (*work.preprocess_jobs.values(), *work.jobs.values()):
        if job.output in flow.outdated and job.is_solving:
            solve_batch(job.runs, GraphFolder(job.graphs), store, job.output, Path("logs"))
        elif job.output in flow.outdated:
            preprocess_batch(job.runs, GraphFolder(job.graphs), store, job.output)
    return gather_runs(target)
