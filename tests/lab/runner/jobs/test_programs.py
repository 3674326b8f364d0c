"""A user's program as a method, played by small scripts."""

import json
import math
import re
import shlex
import subprocess
import sys
import time
from dataclasses import replace
from pathlib import Path

import networkx as nx
import psutil
import pytest
import yaml

from survnet import InputError
from survnet.core.pipeline import judge
from survnet.core.registry import find_problem
from survnet.io.solutions import solution_of_document
from survnet.lab.runner.jobs import programs
from survnet.lab.runner.jobs.programs import ProgramError, check_command, run_program
from tests.support.miniature import ROOT

RING = "1 2\n2 3\n3 4\n4 1\n"
SCIP_JACK_LOG = """SECTION Comment
Problem SPG
Program SCIP-Jack
End

SECTION Run
Dual      6.000000000
Primal      7.000000000
End

SECTION Finalsolution
Vertices 3
V 1
V 2
V 3
Edges 2
E 1 2
E 2 3
End
"""
# Two children that ignore SIGTERM, of which one leaves the process group and is orphaned.
STUBBORN = f"""
trap '' TERM
sleep 600 & echo $! > pids.part
({sys.executable} -c 'import os, time; os.setsid(); time.sleep(600)' & echo $! >> pids.part)
echo $$ >> pids.part
mv pids.part pids
"""


def square():
    graph = nx.cycle_graph("abcd")
    nx.set_edge_attributes(graph, 2, "cost")
    graph.add_edge("a", "c", cost=9)
    return graph


def run(script, problem="2ncon", graph=None, form="stp", arguments="", **parameters):
    """The script gets the solution's file as $1, and the instance as $2."""
    Path("my solver.sh").write_text(script)
    command = f"sh 'my solver.sh' {{solution}} {{instance}} {arguments}"
    return run_program(command, form, problem, graph or square(), parameters, 60.0, 7)


def writing(text, *arguments, **parameters):
    return run(f'printf %s {shlex.quote(text)} > "$1"', *arguments, **parameters)


def rechecked(problem, graph, found, **parameters):
    """The cost of the stored solution, as `recheck` finds it."""
    stated = json.loads(json.dumps({"parameters": parameters} | found["solution"]))
    solution = replace(solution_of_document(stated, graph), result_of=problem)
    parameters = solution.parameters_for(find_problem(problem), graph)
    return judge(problem, graph, solution.design, parameters)


def assert_all_have_ended():
    for pid in map(int, Path("pids").read_text().split()):
        assert not psutil.pid_exists(pid)


def wait_for(condition):
    for _ in range(3000):
        if condition():
            return
        time.sleep(0.02)
    pytest.fail("it never happened")


@pytest.fixture
def _short_limit(monkeypatch):
    monkeypatch.setattr(programs, "OVERTIME_SHARE", -1)
    monkeypatch.setattr(programs, "OVERTIME_SECONDS", 1)
    monkeypatch.setattr(programs, "KILL_AFTER_SECONDS", 1)


@pytest.mark.parametrize(
    ("form", "text", "claimed_bound"),
    [
        ("stp", f"VALUE 8\n{RING}", None),
        ("stp", f"BOUND 7.5\n{RING}", 7.5),
        ("stp", f"OPTIMAL\n{RING}", 8),
        ("csv", "source,target\n" + RING.replace(" ", ","), None),
        ("json", json.dumps({"edges": list(nx.cycle_graph("abcd").edges), "bound": 9}), 9),
    ],
    ids=range(5),
)
def test_a_design_is_checked_and_a_bound_is_only_a_claim(form, text, claimed_bound):
    found = writing(text, form=form)
    assert (found["engine"], found["status"], found["objective"]) == ("program", "feasible", 8)
    assert found["claimed_bound"] == claimed_bound
    assert "bound" not in found
    assert nx.utils.edges_equal(found["solution"]["edges"], nx.cycle_graph("abcd").edges)
    assert rechecked("2ncon", square(), found) == 8


def test_the_checkers_cost_counts():
    found = writing(f"VALUE 5\nOPTIMAL\n{RING}")
    assert (found["objective"], found["claimed_bound"]) == (8, 5)
    assert found["reason"] == "the program states the cost 5.0, not 8"


@pytest.mark.parametrize(
    ("script", "claimed_bound"),
    [
        ("true", None),
        ('echo BOUND 3 > "$1"', 3),
        ('echo INFEASIBLE > "$1"', math.inf),
        ("""echo '{"status": "infeasible", "edges": []}' > "$1"; exit 1""", math.inf),
    ],
)
def test_without_a_design_nothing_is_known(script, claimed_bound):
    found = run(script)
    assert (found["status"], found["objective"], found["solution"]) == ("unknown", None, None)
    assert found["claimed_bound"] == claimed_bound


@pytest.mark.parametrize(
    ("script", "message"),
    [
        ('echo 1 2 > "$1"', "design is invalid: node 3 is not connected"),
        ('echo 0 1 > "$1"', "design is invalid"),
        ('echo hello > "$1"', "solution is unreadable: .*no header row"),
        ("""echo '{"bound": "high"}' > "$1" """, "unreadable: .*not a number"),
        (f'printf "{RING}" > "$1"; exit 3', "crashed, with exit code 3"),
        ("kill -SEGV $$", "crashed, with signal 11"),
    ],
    ids=range(6),
)
def test_faults_are_errors(script, message):
    with pytest.raises(ProgramError, match=message):
        run(script)


def test_a_missing_program_is_named():
    with pytest.raises(ProgramError, match=r"'\./absent' cannot be run: No such file"):
        run_program("./absent", "json", "2ncon", square(), {}, 1, 0)


def test_placeholders_are_filled_and_text_stays_text(capfd):
    graph = nx.relabel_nodes(square(), {"b": "$(touch x) {seed}"})
    script = 'shift 2; printf "[%s]" "$@" $OMP_NUM_THREADS; echo trouble >&2'
    arguments = "{problem} -t={time_limit} {seed} {root} {best_effort} {{x}} '{print $1}'"
    run(script, "2rsn", graph, "json", arguments, root="$(touch x) {seed}")
    printed = capfd.readouterr()
    assert "[2rsn][-t=60][7][$(touch x) {seed}][false][{x}][{print $1}][1]" in printed.out
    assert "trouble" in printed.err
    run('cat "$3"; echo "root $4"', "2rsn", square(), "csv", "{nodes} {root}", root="c")
    assert "3,1,1\n4,0,1\nroot 3" in capfd.readouterr().out
    with pytest.raises(InputError, match=r"uses \{alpha\}, which this run has no value for"):
        run("true", arguments="{alpha}")


def test_a_filter_reads_standard_input_and_writes_standard_output():
    command = """awk '$1 == "E" && $4 == 2 {print $2, $3}'"""
    assert run_program(command, "stp", "2ncon", square(), {}, 60, 0)["objective"] == 8


@pytest.mark.parametrize(
    ("command", "message"),
    [("a {instanse}", r"unknown placeholder \{instanse\}"), ("a 'b", "no closing"), (" ", "empty")],
)
def test_bad_commands_are_refused(command, message):
    with pytest.raises(InputError, match=message):
        check_command(command)


def test_checking_a_command_loads_no_solver():
    code = f"import sys, {programs.__name__}; print({{'numba', 'networkx'}} & {{*sys.modules}})"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"


def test_stored_designs_can_be_checked_again():
    graph = nx.MultiGraph(square(), root="b")
    graph.add_edge("a", "b", cost=1)
    graph.edges["c", "d", 0]["existing"] = True
    found = writing("1 2\n2 3\n4 1\n", "2rsn", graph)
    assert found["objective"] == rechecked("2rsn", graph, found) == 5
    found = writing(RING, "2econ", graph, keep_existing=False)
    assert found["objective"] == rechecked("2econ", graph, found, keep_existing=False) == 7

    star = json.dumps({"edges": [[1, 2], [2, 3], [1, 3]], "access": [[4, 1]]})
    for problem in ("star", "ring-star"):
        found = writing(star, problem, alpha=5, root="c")
        assert found["solution"]["access"] == [("d", "a")]
        assert found["objective"] == rechecked(problem, square(), found, alpha=5, root="c") == 75

    graph = square()
    nx.set_node_attributes(graph, {"a": 3, "b": 4}, "prize")
    found = writing('{"edges": [], "root": 1}', "2rpcsn", graph)
    assert found["objective"] == rechecked("2rpcsn", graph, found) == -3


def test_cpu_time_counts_every_process():
    burn = "import time\nwhile time.process_time() < 0.3: pass\nopen('done', 'w')"
    Path("burn.py").write_text(burn)
    found = run(f"({sys.executable} burn.py &); until [ -e done ]; do sleep 0.05; done")
    assert min(found["cpu_seconds"], found["seconds"]) >= 0.29


def test_children_end_with_the_program():
    assert run(STUBBORN)["status"] == "unknown"
    assert_all_have_ended()


@pytest.mark.usefixtures("_short_limit")
def test_a_late_program_is_stopped_and_its_design_counts():
    found = run(f'printf "{RING}" > "$1"\n{STUBBORN}\nwait')
    assert (found["status"], found["objective"]) == ("feasible", 8)
    assert_all_have_ended()
    # The wrapper ends at once, and the solver that it started writes when it is told to stop.
    Path("inner.sh").write_text(f"""trap 'printf "{RING}" > "$1"; exit' TERM\nsleep 600 & wait""")
    assert run('sh inner.sh "$1"; true')["objective"] == 8


def test_no_process_outlives_a_caller_that_is_killed():
    Path("solver.sh").write_text(STUBBORN + "wait")
    code = (
        "import os; from survnet.lab.runner.jobs.watchdog import *; os.mkdir('scratch');"
        "run_watched(Invocation(['sh', 'solver.sh'], 'scratch', 600, 1), os.environ)"
    )
    with subprocess.Popen([sys.executable, "-c", code]) as caller:
        wait_for(Path("pids").exists)
        caller.kill()
    wait_for(lambda: not Path("scratch").exists())
    assert_all_have_ended()


def documented(language):
    page = (ROOT / "docs/reproducing/other-solvers.md").read_text("utf-8")
    return re.findall(rf"```{language}\n(.*?)```", page, re.DOTALL)


def run_documented(name, graph):
    texts = [*documented("yaml"), (ROOT / "workflow/scip-jack.yaml").read_text("utf-8")]
    blocks = (yaml.safe_load(text)["snd"]["variants"] for text in texts)
    variant = next(block[name] for block in blocks if name in block)
    return run_program(variant["command"], variant["format"], "2ncon", graph, {}, 60.0, 0)


def test_the_documented_script_runs_as_printed():
    Path("mine.py").write_text(documented("python")[0])
    found = run_documented("mine", square())
    assert (found["objective"], found["claimed_bound"]) == (17, 0)


def test_the_documented_command_of_scip_jack_runs_against_a_stand_in(monkeypatch):
    stand_in = f"""#!/bin/sh
grep -qx 'T 3' "${{6#read }}" && [ "$4" = "set limits time 60" ] || exit 1
echo '{SCIP_JACK_LOG}' > "${{2#set stp logfile }}"
"""
    Path("scipstp").write_text(stand_in)
    Path("scipstp").chmod(0o755)
    monkeypatch.setenv("PATH", str(Path.cwd()), prepend=":")
    graph = nx.Graph([("a", "b", {"cost": 3}), ("b", "c", {"cost": 4})])
    nx.set_node_attributes(graph, {"a": 1, "b": 0, "c": 1}, "requirement")
    found = run_documented("scip-jack", graph)
    assert (found["objective"], found["claimed_bound"], found["reason"]) == (7, 6, None)
