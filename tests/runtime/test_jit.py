"""The kernel cache, seen from new processes."""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from survnet.runtime import numba_internals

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

    def run(cache=tmp_path / "cache", folder=tmp_path, first=""):
        environment = os.environ | {"SURVNET_CACHE_DIR": str(cache)}
        command = [sys.executable, "-B", "-c", first + SCRIPT]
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


def test_of_processes_that_start_together_one_compiles_and_the_others_load(run):
    with ThreadPoolExecutor(3) as pool:
        outcomes = [pool.submit(run) for _ in range(3)]
    assert sorted(outcome.result() for outcome in outcomes) == [(11, 0), (11, 1), (11, 1)]


def test_numba_still_has_the_internals_that_we_use():
    assert numba_internals.WITHOUT_REFERENCE_COUNTS == {"_nrt": False}
    assert numba_internals._FolderLocator is not None
    assert numba_internals._compiler_lock is not None
    assert numba_internals.compiler_at_rest() is numba_internals._compiler_lock._lock


WITHOUT_INTERNALS = """
import sys, numba
from numba.core import cpu, caching, compiler_lock
hidden = [(cpu, "CPUTargetOptions"), (caching, "UserProvidedCacheLocator"),
          (compiler_lock, "global_compiler_lock")]
saved = [vars(module).pop(name) for module, name in hidden]
from survnet.runtime import numba_internals
for (module, name), value in zip(hidden, saved):
    setattr(module, name, value)
assert numba_internals.WITHOUT_REFERENCE_COUNTS == {}
"""


def test_kernels_run_and_are_cached_without_those_internals(run, tmp_path):
    (tmp_path / "callee.py").write_text(
        "from survnet.runtime.deadline import checkpoint\n"
        "from survnet.runtime.jit import inner_kernel\n"
        "@inner_kernel\ndef inner():\n    checkpoint()\n    return 1\n"
    )
    assert run(first=WITHOUT_INTERNALS) == (11, 0)
    assert run(first=WITHOUT_INTERNALS) == (11, 1)
