"""The fingerprints of survnet's own runs, and what edits to a copy of it do to them."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import survnet
from survnet.core.registry import PACKAGES
from survnet.errors import InputError
from survnet.lab.runner.code import definition_code, find_entry, preprocessing_code, run_code
from survnet.lab.runner.code.catalogue import find_methods
from tests.lab.runner.code import fingerprints

NEW_METHOD = """
from survnet.core.definition import Method
from survnet.mip.engines.cadical import minimise

def solve_new(instance, search):
    minimise(instance)
"""
MY_CUTS = """
import survnet
from survnet.core.definition import Method
from my_helpers import rounds

def solve_mine(instance, search):
    rounds()

METHODS = {"mine": Method(solve_mine), "nested": Method(lambda *_: survnet.solve("rings", None))}
"""


class Copy:
    def __init__(self, folder):
        self.folder = folder
        ignored = shutil.ignore_patterns("__pycache__")
        shutil.copytree(Path(survnet.__file__).parent, folder / "survnet", ignore=ignored)

    def append(self, file, text):
        with (self.folder / "survnet" / file).open("a", encoding="utf-8") as stream:
            stream.write(text)

    def replace(self, file, old, new):
        path = self.folder / "survnet" / file
        text = path.read_text("utf-8")
        assert old in text
        path.write_text(text.replace(old, new, 1), "utf-8")

    def run(self, **variables):
        environment = os.environ | {"PYTHONPATH": str(self.folder), **variables}
        command = [sys.executable, "-P", fingerprints.__file__]
        return subprocess.run(command, env=environment, capture_output=True, text=True)

    def fingerprints(self):
        done = self.run()
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout)


@pytest.fixture
def copy(tmp_path):
    return Copy(tmp_path)


def changed_files(before, after):
    """For each run of `before` that has changed, the files that are the cause."""
    changes = {name: before[name].items() ^ after[name].items() for name in before}
    return {name: {file for file, _ in items} for name, items in changes.items() if items}


def test_edits_that_cannot_change_a_run_change_no_fingerprint(copy):
    """The copy is also in another folder, and another process with its own hash seed reads it."""
    copy.replace("core/result.py", "proven optimal", "optimal")
    copy.replace("core/formatting.py", "def gap_text(", "def gap_text(unused: int, ")
    copy.replace(
        "core/result.py", "    def summary(", "    def unused(self): ...\n    def summary("
    )
    copy.replace("core/methods.py", "The reductions that are", "The reductions which are")
    copy.replace("core/registry.py", "PACKAGES = {", 'PACKAGES = {"new": "ecmbv",')
    copy.replace("core/registry.py", "MAX_NODES = {", 'MAX_NODES = {"new": 9,')
    copy.replace("__init__.py", '__version__ = "', '__version__ = "9')
    copy.replace("problems/snd/__init__.py", "preprocessors={", 'preprocessors={"none": id,')
    copy.append("problems/ecmbv/__init__.py", "from dataclasses import replace\n")
    copy.append("problems/ecmbv/__init__.py", "PROBLEMS += [replace(PROBLEMS[0], name='new')]")
    copy.append("problems/snd/paper.py", NEW_METHOD + "METHODS['new'] = Method(solve_new)")
    copy.append("problems/augment/New.py", NEW_METHOD + "METHODS = {'new': Method(solve_new)}")
    for file in ("cli/solve.py", "drawing/pictures.py", "io/export/design.py", "api.py"):
        copy.append(file, "\nprint('edited')\n")
    for file in ("mip/search.py", "mip/engines/scip.py", "lab/generators/points.py"):
        copy.append(file, "\ndef unused(): ...\n")

    before, after = fingerprints.fingerprints(), copy.fingerprints()
    assert changed_files(before, after) == {}
    assert {"new/best", "2ncon/new", "augment/new"} <= after.keys()


def test_an_edit_changes_the_runs_that_reach_it_and_names_its_file(copy):
    (copy.folder / "my_helpers.py").write_text("def rounds(): return 1")
    copy.append("problems/ecmbv/myCuts.py", MY_CUTS)
    copy.replace("problems/ecmbv/textbook.py", "> 0.5", "> 0.6")
    copy.replace("core/registry.py", '"ring-star": 5000', '"ring-star": 4000')
    patch = "import survnet.tolerances as t\nt.SUPPORT = 0.1\nprint('patched')\nMETHODS = {}"
    copy.append("problems/gmbv/patch.py", patch)
    before, edited = fingerprints.fingerprints(), copy.fingerprints()
    changes = changed_files(before, edited)
    assert changes.pop("2ecmbv/textbook-cuts") == {"survnet/problems/ecmbv/textbook.py"}
    for method in find_methods("ring-star"):
        assert changes.pop(f"ring-star/{method}") == {"survnet/problems/star/__init__.py"}
    for method in find_methods("gmbv"):
        assert "survnet/problems/gmbv/patch.py" in changes.pop(f"gmbv/{method}")
    assert changes == {}
    assert {"survnet/problems/ecmbv/myCuts.py", "my_helpers.py"} <= edited["2ecmbv/mine"].keys()
    assert "survnet/problems/rings/best.py" in edited["2ecmbv/nested"]


@pytest.mark.parametrize(
    ("line", "cause"),
    [("def solve(:", "invalid syntax"), ("from numpy import absent", "ImportError: cannot import")],
)
def test_a_fault_in_a_new_file_is_named_even_without_a_cache(copy, line, cause):
    copy.append("problems/star/myCuts.py", f"METHODS = {{}}\n{line}\n")
    unwritable = copy.folder / "survnet" / "api.py" / "cache"  # permissions do not stop root
    message = copy.run(SURVNET_CACHE_DIR=str(unwritable)).stderr
    assert message.startswith(f"{copy.folder}/survnet/problems/star/myCuts.py: line 2: {cause}")


def test_a_solver_library_counts_only_for_the_runs_that_can_use_it():
    def libraries(problem, method, engine="scip"):
        preprocessing = find_entry(problem, method).preprocessing
        return set(run_code(problem, method, preprocessing, (engine,)).libraries)

    arrays = {"networkx", "numba", "numpy", "scipy"}
    assert libraries("2ecmbv", "paper") == arrays | {"pyscipopt"}
    assert libraries("2ecmbv", "paper", "gurobi") == arrays | {"gurobipy"}
    assert libraries("2ecmbv", "textbook-flows", "highs") == arrays | {"highspy", "pyscipopt"}
    assert "ortools" in libraries("gmbv", "cp-sat")
    assert "python-sat" in libraries("gmbv", "best")
    others = [
        (each, method) for each in PACKAGES if each != "gmbv" for method in find_methods(each)
    ]
    for problem, method in [*others, ("gmbv", "paper")]:
        assert not libraries(problem, method) & {"ortools", "python-sat", "gurobipy"}
    assert "topohub" in definition_code("survnet.lab.generators.networks:real_network").libraries


def test_a_preprocessing_counts_only_where_it_is_chosen():
    file = "survnet/problems/gmbv/preprocessing/v_connection.py"
    assert file in preprocessing_code("gmbv", "v-connection", ("scip",)).files
    assert file in run_code("gmbv", "best", "v-connection", ("scip",)).files
    assert file not in run_code("gmbv", "paper", "default", ("scip",)).files


def test_a_generator_counts_the_others_only_if_it_looks_them_up():
    points = "survnet/lab/generators/points.py"
    assert points in definition_code("survnet.lab.generators.families:generate").files
    assert points not in definition_code("survnet.lab.generators.networks:real_network").files


def test_an_entry_has_what_planning_needs():
    entry = find_entry("gmbv", "textbook-flows")
    assert (entry.exact, entry.engine, entry.preprocessing) == (True, "highs", "default")
    assert "v-connection" in find_entry("gmbv", "best").options["preprocessing"].choices


def test_unknown_names_are_refused_with_the_choices():
    with pytest.raises(InputError, match="unknown problem 'ring'; choose from star, "):
        find_entry("ring", "best")
    with pytest.raises(InputError, match="gmbv has no method 'bset'; choose from best, "):
        run_code("gmbv", "bset", "default", ("scip",))
    with pytest.raises(InputError, match="gmbv has no preprocessing 'x'; choose from default, "):
        preprocessing_code("gmbv", "x", ("scip",))
