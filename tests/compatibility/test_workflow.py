"""A user's config and targets from the release. Release 0a7aeb3 has the real runs."""

import shutil
import socket

from tests.compatibility.support import NETWORK, snakemake, stored_yaml

STUDIES = ("star", "augment", "snd", "gmbv", "2ecmbv", "rings")
TARGETS = ("full", "quick", "benchmark", *STUDIES)


def every_key(folder):
    """The release's config.yaml, and the keys and forms of value that it leaves out."""
    (folder / "data").mkdir()
    shutil.copy(NETWORK, folder / "network.json")
    (folder / "links.csv").write_text("source,target,cost\na,b,1\nb,c,1\nc,a,1\n")
    (folder / "sites.csv").write_text("name,x,y\na,0,0\nb,0,1\nc,1,0\n")
    tables = {"path": "links.csv", "nodes": "sites.csv", "name": "Mine"}
    parameters = {"star": {"alpha": 3, "root": "a"}, "rings": {"max_ring": 800}}

    config = stored_yaml("config.yaml")
    config |= {"data_dir": "data", "time_limit": "paper", "replicates": 1}
    # Few jobs keep the dry run short. Every key is validated all the same.
    config["only"] = {
        "instances": ["Mine", "network.json"],
        "problems": ["star", "augment", "2n*", "*mbv", "rings"],
        "methods": ["best"],
    }
    for study in STUDIES:
        config[study] |= {
            "time_limit": 30,
            "sample": ["*"],
            "narrow": {"paper*": ["Mine"], "star/paper": ["network.json"]},
            "files": ["network.json", tables | {"parameters": parameters.get(study, {})}],
            "scaling": [24],
        }
    config["star"]["methods"]["star"] += ["best@auto", "best@scip", "best@gurobi"]
    return config


def test_every_target_is_planned_from_every_config_key(tmp_path):
    targets = [*TARGETS, *(f"{target}-so-far" for target in TARGETS), "forget-errors"]
    config = every_key(tmp_path)
    with socket.create_server(("127.0.0.1", 0)) as server:  # ours, though a dry run asks nothing
        host, port = server.getsockname()
        address = f"http://{host}:{port}/" + "{github_repo}/{commit}/{path}/{file}"
        done = snakemake(tmp_path, config, *targets, "--dry-run", download_from=address)
    assert done.returncode == 0, done.stdout + done.stderr


def test_a_wrong_key_is_still_refused(tmp_path):
    """Otherwise the test above would pass for a key that is no longer read."""
    done = snakemake(tmp_path, {"rings": {"absent_key": 1}}, "rings", "--dry-run")
    assert done.returncode != 0
    assert "absent_key" in done.stdout + done.stderr
