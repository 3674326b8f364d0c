"""A script that runs methods, generators and readers, and prints the functions that each executed.

Start it with NUMBA_DISABLE_JIT=1, so that kernels are Python functions too.
"""

import json
import logging
import pickle
import sys
import threading
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path

import numpy as np

import survnet
from survnet.core.pipeline import prepare, solve_prepared
from survnet.core.registry import PACKAGES, find_problem
from survnet.io import read_graph
from survnet.lab.generators import families
from survnet.mip.engines.licence import gurobi_licence
from survnet.mip.search import Settings
from tests.support import samples
from tests.support.small_solves import PARAMETERS, network

SOURCE = str(Path(survnet.__file__).parent)
INSTANCES = Path(__file__).parents[4] / "instances"
SITES = "NAME: a\nTYPE: TSP\nDIMENSION: 12\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n"
SITES += "".join(f"{v} {v * v % 17} {v * v * v % 23}\n" for v in range(1, 13))
STP = """33D32945 STP File, STP Format Version 1.0
SECTION Graph\nNodes 3\nEdges 3\nE 1 2 1\nE 2 3 1\nE 1 3 1\nEND
SECTION Terminals\nTerminals 2\nTP 1 5\nTP 2 5\nEND\nEOF\n"""

traces = []


@contextmanager
def tracing(**question):
    """Note each function that any thread enters, unless it is importing a module."""
    entered = set()

    def note(frame, event, argument):
        if (code := frame.f_code) not in entered and code.co_filename.startswith(SOURCE):
            while frame and not frame.f_code.co_filename.startswith("<frozen importlib"):
                frame = frame.f_back
            if frame is None:
                entered.add(code)

    threading.settrace(note)
    sys.settrace(note)
    try:
        yield
    finally:
        sys.settrace(None)
    functions = {(each.co_filename, each.co_qualname, each.co_firstlineno) for each in entered}
    traces.append({"question": question, "functions": sorted(functions)})


def trace_run(problem, method, graph, parameters, engine="scip"):
    declared = find_problem(problem).methods[method]
    engine = declared.engine or engine
    question = {"problem": problem, "preprocessing": declared.preprocessing, "engines": [engine]}
    # The test expects this run to reach the engine's callbacks, however slow the machine is.
    time_limit = 60 if (problem, method) == ("2econ", "paper") else 0.15
    settings = Settings(engine, time_limit=time_limit)
    with tracing(**question, method=None):
        prepared = prepare(problem, graph, declared.preprocessing, parameters, settings)
    prepared = pickle.loads(pickle.dumps(prepared))
    with tracing(**question, method=method):
        solve_prepared(prepared, graph, method, settings).to_dict()


def trace_methods():
    graph = network(1, node_count=8)
    for problem in PACKAGES:
        for method in find_problem(problem).methods:
            trace_run(problem, method, graph, PARAMETERS[problem])
    with_spur = graph.copy()
    with_spur.add_edge(0, 8, cost=1, existing=True)
    with_spur.nodes[8]["requirement"] = 2
    for problem in ("augment", "2ncon"):
        trace_run(problem, "best", with_spur, {"best_effort": True})
    trace_run("2rpcsn", "best", graph, {})
    if not gurobi_licence().fault:
        trace_run("2econ", "paper", graph, {}, engine="gurobi")


def trace_generators(folder):
    (folder / "sites.tsp").write_text(SITES)
    (folder / "prizes.stp").write_text(STP)
    for name, example in families.FAMILIES.values():
        module, function = name.rsplit(".", 1)
        generator = getattr(import_module(f"survnet.lab.{module}"), function)
        texts = dict(pair.split("=") for pair in example.split())
        types = generator.__annotations__
        arguments = {key: families._typed(key, texts[key], types.get(key)) for key in texts}
        if "path" in texts:
            arguments["path"] = next(folder.glob(f"*{Path(texts['path']).suffix}"))
        if "seed" in types:
            arguments["seed"] = 0
        with tracing(root=f"survnet.lab.{module}:{function}"):
            generator(**arguments)


def trace_readers(folder):
    (folder / "network.gml").write_text(samples.GML)
    (folder / "network.graphml").write_text(samples.GRAPHML)
    with tracing(root="survnet.io:read_graph"):
        read_graph(INSTANCES / "valley.json")
        read_graph(INSTANCES / "links.csv", INSTANCES / "sites.csv")
        for path in folder.iterdir():
            read_graph(path)


if __name__ == "__main__":
    logging.disable(logging.WARNING)
    np.seterr(all="ignore")
    folder = Path(sys.argv[1])
    trace_methods()
    trace_generators(folder)
    trace_readers(folder)
    (folder / "traces.json").write_text(json.dumps(traces))
