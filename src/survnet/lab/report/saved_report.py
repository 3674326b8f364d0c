"""A report that is saved without its working folder, such as `reports/reference/`."""

import glob
import json
import shutil
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import polars as pl

from survnet.errors import error_context
from survnet.lab.report import DEFAULT_CONFIG
from survnet.lab.report.claims.enumerated import enumerated_claims, enumerating_studies
from survnet.lab.report.claims.verdicts_file import read_verdicts
from survnet.lab.report.pages.coverage import default_grids
from survnet.lab.report.pages.render import write_report
from survnet.lab.runner.experiment import Study
from survnet.lab.runner.jobs.download import download
from survnet.lab.runner.paths import RUNS
from survnet.lab.runner.plan.planner import plan_again, read_config
from survnet.lab.runner.plan.table import TargetPlan
from survnet.lab.runner.records.shipped import BENCHMARK, write_compactly
from survnet.lab.runner.records.stored import read_stored_runs
from survnet.lab.runner.registry import MODULES
from survnet.runtime.files import read_bytes, write_atomically

CONFIG = "config.yaml"
VERDICTS = "verdicts.json"


def plan_of(
    folder: Path,
    studies: Mapping[str, Study[Any]],
    data_dir: str | None,
    instances: Sequence[str] = (),
) -> TargetPlan:
    """The plan that a report was made from, for these studies.

    Args:
        data_dir: Without it, the public files are where the working folder's config says.
        instances: The names of the only ones to plan, and so to download.
    """
    read_verdicts(folder / VERDICTS)  # for its errors
    target = json.loads((folder / VERDICTS).read_bytes()).get("target")
    config = read_config(folder / CONFIG)
    local = read_config(DEFAULT_CONFIG) if DEFAULT_CONFIG.exists() else config
    template = None if data_dir else local.get("download_from")
    config = {key: config[key] for key in config if key in studies or key not in MODULES}
    config |= {"data_dir": data_dir or local.get("data_dir"), "download_from": template}
    config |= {"baseline": None, "start_from": None}
    if instances:
        config["only"] = {"instances": list(map(glob.escape, instances))}
    with error_context(folder):
        if template:
            wanted = plan_again(config, target, studies, will_download=True).studies
            download([file for study in wanted for file in study.downloads], template, print)
        return plan_again(config, target, studies)


def copy_report(source: Path, folder: Path) -> None:
    """Copy the files that `render_again` needs, and clear the runs' flag `carried`."""
    runs = read_stored_runs(source / RUNS).with_columns(carried=pl.lit(False))
    for name in (CONFIG, VERDICTS):
        with error_context(source / name):
            write_atomically(folder / name, read_bytes(source / name))
    write_compactly(runs, folder / RUNS)


def render_again(folder: Path, plan: TargetPlan) -> None:
    """Write the pages, tables and figures anew, without logs or files of solutions."""
    runs = read_stored_runs(folder / RUNS)
    grids = default_grids(DEFAULT_CONFIG, [study.name for study in plan.studies])
    for kind in ("studies", "tables", "figures"):
        shutil.rmtree(folder / kind, ignore_errors=True)
    write_report(
        plan,
        runs,
        folder,
        enumerated=enumerated_claims(enumerating_studies(plan)),
        default_grids=grids,
        related=_related(folder),
        with_run_files=False,
    )


def _related(folder: Path) -> dict[str, str]:
    if (folder / BENCHMARK / RUNS).exists():
        return {"The benchmark": f"{BENCHMARK}/index.html"}
    if folder.name == BENCHMARK and (folder.parent / RUNS).exists():
        return {"The papers' experiments": "../index.html"}
    return {}
