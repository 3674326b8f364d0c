import json
import os
import subprocess
import sys


def test_every_process_gives_the_same_fingerprints(tmp_path):
    """Otherwise an edit to one method would rerun others, and no shipped run would be carried."""

    def catalogue(hash_seed):
        path = tmp_path / f"{hash_seed}.json"
        command = [sys.executable, "-m", "survnet.lab.runner.catalogue", str(path)]
        subprocess.run(command, check=True, env={**os.environ, "PYTHONHASHSEED": hash_seed})
        return json.loads(path.read_bytes())

    assert catalogue("1") == catalogue("2")
