"""A user's configs from the release, and a working folder in which they go on."""

from pathlib import Path

import polars as pl
import yaml
from snakemake.utils import update_config

from tests.compatibility.support import printed, snakemake

RESULTS = Path("results/full/snd/G25/2ncon")


def read_yaml(name):
    return yaml.safe_load(Path(name).read_bytes())


def records():
    files = [*RESULTS.rglob("*.jsonl"), *RESULTS.rglob("*.journal")]
    return {line for file in files for line in file.read_bytes().splitlines()}


def test_every_config_key_is_planned(tmp_path):
    config = read_yaml("config.yaml")
    update_config(config, read_yaml("reference.yaml"))
    # Few jobs keep the dry run short. Every key is validated all the same.
    config["only"] = {"instances": ["Mine"], "problems": ["2ncon"], "methods": ["best"]}
    config["star"]["tsplib_cases"] = {"paper": ["eil51/3"]}
    own = {"path": "links.csv", "nodes": "sites.csv", "name": "Mine"}
    own |= {"sheet": ["Links"], "columns": {"cost": "cost"}, "existing_values": ["yes"]}
    own |= {"coordinates": "degrees", "cost_per_km": 2, "undirected": True}
    own |= {"decimal": "point", "encoding": "utf-8"}
    config["snd"]["files"] = [own | {"parameters": {"keep_existing": True, "best_effort": True}}]
    done = snakemake(tmp_path, config, "full", "quick", "benchmark", "--dry-run")
    assert done.returncode == 0, done.stdout + done.stderr
    assert "results/full/snd/own-Mine/" in done.stdout + done.stderr


def test_a_run_goes_on_beside_the_releases_records_and_loses_none(tmp_path):
    before = records()
    config = read_yaml("report/config.yaml") | {"start_from": "report", "baseline": "report"}
    config["only"] = {"instances": ["G25-*", "network.json"], "problems": ["2ncon"]}
    config["snd"]["files"] = [{"path": "network.json", "parameters": {"keep_existing": False}}]
    # Snakemake would see that the code has changed from its own metadata, which is not stored.
    done = snakemake(tmp_path, config, "snd", "--forceall")
    assert done.returncode == 0, done.stdout + done.stderr
    assert before <= records()

    released = pl.read_parquet("report/runs.parquet").filter(pl.col("instance") != "five.tsp")
    released = released.filter(problem="2ncon")
    runs = pl.read_parquet("reports/snd/runs.parquet")
    assert {name: runs.schema.get(name) for name in released.columns} == dict(released.schema)
    alike = ("instance", "graph_digest", "status", "objective")
    assert runs.select(alike).equals(released.select(alike))
    assert "No optimum changed" in printed("compare", "report", "reports/snd")
    assert "No optimum changed" in Path("reports/snd/index.html").read_text("utf-8")
