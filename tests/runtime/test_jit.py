"""The kernel cache, seen from new processes."""

import os
import subprocess
import sys

import pytest

HEADER = "from survnet.runtime.jit import kernel\n"
CALLEE = HEADER + "@kernel\ndef inner():\n    return {}\n"
CALLER = HEADER + (
    "from callee import inner\nfrom constants import OFFSET\n"
    "@kernel\ndef outer():\n    return inner() + OFFSET\n"
)
SCRIPT = "from caller import outer; print(outer(), sum(outer.stats.cache_hits.values()))"


@pytest.fixture
def run(tmp_path):
    """Calls a kernel that depends on two other files; gives its value and its cache hits."""
    (tmp_path / "callee.py").write_text(CALLEE.format(1))
    (tmp_path / "constants.py").write_text("OFFSET = 10")
    (tmp_path / "caller.py").write_text(CALLER)

    def run(cache=tmp_path / "cache", folder=tmp_path):
        environment = os.environ | {"SURVNET_CACHE_DIR": str(cache)}
        command = [sys.executable, "-B", "-c", SCRIPT]
        output = subprocess.check_output(command, cwd=folder, env=environment, text=True)
        return tuple(map(int, output.split()))

    return run


def test_the_cache_is_used_until_a_callee_or_constant_elsewhere_changes(run, tmp_path):
    assert run() == (11, 0)
    assert run() == (11, 1)
    (tmp_path / "callee.py").write_text(CALLEE.format(2))
    assert run() == (12, 0)
    (tmp_path / "constants.py").write_text("OFFSET = 20")
    assert run() == (22, 0)


def test_a_copy_of_the_code_shares_the_cache(run, tmp_path):
    assert run() == (11, 0)
    (tmp_path / "copy").mkdir()
    for path in tmp_path.glob("*.py"):
        (tmp_path / "copy" / path.name).write_text(path.read_text())
    assert run(folder=tmp_path / "copy") == (11, 1)


def test_kernels_run_without_a_writable_cache_folder(run, tmp_path):
    # Below a file, because permissions do not stop root.
    assert run(tmp_path / "caller.py" / "cache") == (11, 0)
    assert not list(tmp_path.rglob("*.nbi"))
