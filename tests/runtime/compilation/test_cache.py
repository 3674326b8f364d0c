"""The kernel cache, seen from new processes."""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from importlib import import_module

import filelock
import pytest

from survnet.runtime import jit
from survnet.runtime.compilation import cache, fingerprint, kernel, numba_internals

HEADER = "from survnet.runtime.jit import kernel\n"
CALLEE = HEADER + "@kernel\ndef inner():\n    return {}\n"
CALLER = HEADER + (
    "from callee import inner\nfrom constants import OFFSET\n"
    "@kernel\ndef outer():\n    return inner() + OFFSET\n"
)
SCRIPT = "from caller import outer; print(outer(), sum(outer.dispatcher.stats.cache_hits.values()))"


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


@pytest.mark.parametrize(
    ("constants", "imports", "use"),
    [
        ("SIZES = (0, {})", "from constants import SIZES", "SIZES[1]"),
        ("import numpy\nSIZES = numpy.array([{}])", "from constants import SIZES", "SIZES[0]"),
        ("import numpy\nSIZE = numpy.int32({})", "from constants import SIZE", "SIZE"),
        ("SIZE = {}", "import constants as c", "c.SIZE"),
        (CALLEE, "import constants", "constants.inner()"),
        (
            "from numba.extending import register_jitable\n@register_jitable\ndef f(): return {}",
            "from constants import f",
            "f()",
        ),
    ],
)
def test_all_that_numba_copies_in_names_the_cache(tmp_path, monkeypatch, constants, imports, use):
    monkeypatch.syspath_prepend(tmp_path)
    uncached = fingerprint.module_fingerprint.__wrapped__
    monkeypatch.setattr(fingerprint, "module_fingerprint", uncached)
    monkeypatch.setattr(kernel, "module_fingerprint", uncached)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    (tmp_path / "caller.py").write_text(f"{HEADER}{imports}\n@kernel\ndef outer(): return {use}")

    def cache_name(number):
        (tmp_path / "constants.py").write_text(constants.format(number))
        name = uncached(import_module("caller").__name__)
        del sys.modules["caller"], sys.modules["constants"]
        return name

    assert cache_name(1) == cache_name(1) != cache_name(2)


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


def test_kernels_run_on_a_full_disk(run, tmp_path):
    small_files = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000)); "
    assert run(first=small_files) == (11, 0)
    assert not list(tmp_path.rglob("*.nbc"))
    assert run() == (11, 0)
    assert run() == (11, 1)


@jit.kernel
def _halve(number):
    return number // 2


@pytest.fixture
def halve(monkeypatch, tmp_path):
    """Calls a kernel as a new process would; gives its value and its cache hits."""
    monkeypatch.setenv("SURVNET_CACHE_DIR", str(tmp_path))

    def call(number):
        fresh = jit.kernel(_halve.py_func)
        return repr(fresh(number)), sum(fresh.dispatcher.stats.cache_hits.values())

    return call


DAMAGES = {
    "empty": lambda data: b"",
    "cut short": lambda data: data[: len(data) // 2],
    "zeros inside": lambda data: data[:200] + bytes(len(data) // 3) + data[200 + len(data) // 3 :],
    "other content": lambda data: b"\x80\x04K\x01.",
}


@pytest.mark.parametrize("suffix", [".nbi", ".nbc"])
@pytest.mark.parametrize("damage", DAMAGES)
def test_a_damaged_file_is_a_miss_and_is_repaired(halve, tmp_path, suffix, damage):
    assert halve(7) == ("3", 0)
    (path,) = tmp_path.rglob(f"*{suffix}")
    path.write_bytes(DAMAGES[damage](path.read_bytes()))
    assert [halve(7), halve(7)] == [("3", 0), ("3", 1)]


def test_a_file_for_other_argument_types_is_a_miss(halve, tmp_path):
    assert [halve(7), halve(7.0)] == [("3", 0), ("3.0", 0)]
    for_integers, for_floats = sorted(tmp_path.rglob("*.nbc"))
    for_floats.write_bytes(for_integers.read_bytes())
    assert halve(7.0) == ("3.0", 0)


def test_a_folder_that_cannot_be_written_is_still_read(halve, monkeypatch):
    def refuse(*_, **__):
        raise PermissionError

    assert halve(7) == ("3", 0)
    # Permissions do not stop root.
    monkeypatch.setattr("tempfile.TemporaryFile", refuse)
    monkeypatch.setattr(os, "replace", refuse)
    monkeypatch.setattr(filelock.FileLock, "acquire", refuse)
    assert [halve(7), halve(7.0), halve(7.0)] == [("3", 1), ("3.0", 0), ("3.0", 0)]


def test_a_lock_that_stays_taken_is_passed(halve, monkeypatch, tmp_path):
    assert halve(7) == ("3", 0)
    (path,) = tmp_path.rglob("*.lock")
    monkeypatch.setattr(cache, "LOCK_TIMEOUT", 0.01)
    with filelock.FileLock(path):
        assert halve(7) == ("3", 1)


def test_of_processes_that_start_together_one_compiles_and_the_others_load(run):
    with ThreadPoolExecutor(3) as pool:
        outcomes = [pool.submit(run) for _ in range(3)]
    assert sorted(outcome.result() for outcome in outcomes) == [(11, 0), (11, 1), (11, 1)]


def test_numba_still_has_the_internals_that_we_use():
    assert numba_internals.WITHOUT_REFERENCE_COUNTS == {"_nrt": False}
    assert numba_internals._FolderLocator is not None
    assert numba_internals._compiler_lock is not None
    assert numba_internals.COMPILER_LOCK is numba_internals._compiler_lock._lock


WITHOUT_INTERNALS = """
import sys, numba
from numba.core import cpu, caching, compiler_lock
hidden = [(cpu, "CPUTargetOptions"), (caching, "UserProvidedCacheLocator"),
          (compiler_lock, "global_compiler_lock")]
saved = [vars(module).pop(name) for module, name in hidden]
from survnet.runtime.compilation import numba_internals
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
