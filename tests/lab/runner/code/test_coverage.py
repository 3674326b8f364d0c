"""Every function of survnet that a run executes is covered by that run's fingerprint."""

import ast
import json
import os
import subprocess
import sys
from functools import cache
from pathlib import Path

import pytest

import survnet
from survnet.core.registry import PACKAGES
from survnet.lab.runner.code.catalogue import find_methods
from survnet.lab.runner.code.definitions import Function, scan
from survnet.lab.runner.code.fingerprints import definition_reach, run_reach
from survnet.lab.runner.code.graph import Node

SOURCE = Path(survnet.__file__).parents[1]


@pytest.fixture(scope="module")
def traces(tmp_path_factory):
    folder = tmp_path_factory.mktemp("traces")
    command = [sys.executable, "-m", "tests.lab.runner.code.traced_runs", folder]
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    subprocess.run(command, cwd=Path(__file__).parents[4], env=environment, check=True)
    return json.loads((folder / "traces.json").read_text())


@cache
def module_of(file):
    name = ".".join(Path(file).relative_to(SOURCE).with_suffix("").parts)
    return name.removesuffix(".__init__")


@cache
def enclosing_digests(file, line):
    """Those of the functions and of the top-level statement that hold this line."""
    tree = ast.parse(Path(file).read_bytes())
    nodes = [*tree.body, *(node for node in ast.walk(tree) if isinstance(node, Function))]
    around = [node for node in nodes if node.lineno <= line <= node.end_lineno]
    return {scan(node, "", "")[0].digest for node in around}


def is_covered(reach, file, qualified_name, line):
    module = module_of(file)
    outline = reach.graph.outline(module)
    name, *inner = qualified_name.split(".")
    if inner and inner[0] in outline.methods.get(name, ()):
        name = f"{name}.{inner[0]}"
    if Node("name", module, name) in reach.nodes:
        return True
    # Lambdas and closures have no name in their module.
    counted = [fragment.definition for fragment in reach.fragments if fragment.module == module]
    for name, definitions in outline.definitions.items():
        counted += definitions if Node("name", module, name) in reach.nodes else []
    return any(each.digest in enclosing_digests(file, line) for each in counted)


def uncovered(reach, trace):
    return [function for function in trace["functions"] if not is_covered(reach, *function)]


def test_all_that_is_executed_is_covered(traces):
    missed = {}
    for trace in traces:
        question = trace["question"]
        if "root" in question:
            reach = definition_reach([question["root"]])
        else:
            reach = run_reach(**question)
        assert trace["functions"], question
        if functions := uncovered(reach, trace):
            missed[str(question)] = functions
    assert missed == {}

    traced = {(each["question"].get("problem"), each["question"].get("method")) for each in traces}
    assert traced >= {(problem, method) for problem in PACKAGES for method in find_methods(problem)}

    # The check can fail: it sees kernels and the engine's callbacks, which preprocessing lacks.
    paper = {"problem": "2econ", "method": "paper", "engines": ["scip"]}
    trace = next(each for each in traces if paper.items() <= each["question"].items())
    preprocessing = run_reach(**trace["question"] | {"method": None, "engines": []})
    names = {name.rpartition(".")[2] for _, name, _ in uncovered(preprocessing, trace)}
    assert {"solve_paper", "conscheck"} <= names
