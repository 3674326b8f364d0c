"""A user's command line as a method.

docs/reproducing/other-solvers.md states what a program may rely on.

The config is checked with this module, so slow imports are deferred until a run starts.
"""

import os
import re
import shlex
import signal
import sys
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, get_args

from survnet.errors import InputError, InvalidDesignError
from survnet.lab.runner.config import Parameter
from survnet.lab.runner.jobs.watchdog import ExitStatus, Invocation, run_watched

if TYPE_CHECKING:
    import networkx as nx

# Each format of an instance, with a name for the solution's file that suits it.
FORMATS = {"json": "solution.json", "stp": "solution.txt", "csv": "solution.csv"}
PARAMETERS = get_args(Parameter)
PLACEHOLDERS = ("instance", "nodes", "solution", "time_limit", "seed", "problem", *PARAMETERS)
# {x} is a placeholder, and {{x}} is the literal text {x}.
PLACEHOLDER = re.compile(r"\{(\{[A-Za-z_][\w-]*\})\}|\{([A-Za-z_][\w-]*)\}")
ONE_THREAD = dict.fromkeys(
    (
        *("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"),
        *("NUMBA_NUM_THREADS", "RAYON_NUM_THREADS", "JULIA_NUM_THREADS", "GOMAXPROCS"),
    ),
    "1",
)
# A program that keeps its own limit needs a moment beyond it, to start and to write its design.
OVERTIME_SECONDS = 2.0
OVERTIME_SHARE = 0.05
KILL_AFTER_SECONDS = 5.0


class ProgramError(RuntimeError):
    """A user's program has crashed, or has not written a valid design."""


def check_command(command: str) -> list[str]:
    """The words of the command, as a shell would split them. Raises `InputError`."""
    try:
        words = shlex.split(command)
    except ValueError as error:
        raise InputError(f"the command {command!r} cannot be split: {str(error).lower()}") from None
    if not words:
        raise InputError("the command is empty")
    for name in sorted(_placeholders(words).difference(PLACEHOLDERS)):
        raise InputError(
            f"the command has the unknown placeholder {{{name}}}; choose from "
            f"{', '.join(PLACEHOLDERS)}, or write {{{{{name}}}}} for the literal text"
        )
    return words


def run_program(
    command: str,
    instance_format: str,
    problem: str,
    graph: "nx.Graph",
    parameters: Mapping[str, Any],
    time_limit: float,
    seed: int,
) -> dict[str, Any]:
    """Run the command on the instance and check its design. Returns fields of a `RunRecord`.

    Raises:
        InputError: The command, the instance or a parameter is wrong.
        ProgramError: The program crashed, or its design is unreadable or invalid.
    """
    from survnet.lab.runner.jobs.program_io import check_output, read_output, write_input

    words = check_command(command)
    if instance_format not in FORMATS:
        raise InputError(f"the format is one of {', '.join(FORMATS)}, not {instance_format!r}")
    with tempfile.TemporaryDirectory(prefix="survnet-") as folder:
        instance = write_input(
            problem, graph, parameters, Path(folder, f"instance.{instance_format}")
        )
        solution = Path(folder, FORMATS[instance_format])
        values = {"keep_existing": False, "best_effort": False, **instance.parameters}
        values |= dict(zip(("instance", "nodes"), instance.files, strict=False))
        values |= {"solution": solution, "time_limit": time_limit, "seed": seed, "problem": problem}
        exit_status = _run(words, values, folder)
        when = ", as it stood when the program was stopped" if exit_status.was_stopped else ""
        try:
            output = read_output(solution, instance)
        except InputError as error:
            _require_clean_exit(exit_status)
            raise ProgramError(f"the program's solution is unreadable{when}: {error}") from None
    if output.status not in ("infeasible", "unknown") or exit_status.exit_code < 0:
        _require_clean_exit(exit_status)  # some programs say "no design" by their exit code too
    try:
        outcome = check_output(output, instance)
    except InvalidDesignError as fault:
        raise ProgramError(f"the program's design is invalid{when}: {fault}") from None
    times = {"seconds": exit_status.seconds, "cpu_seconds": exit_status.cpu_seconds}
    return {"engine": "program", **outcome, **times}


def _run(words: list[str], values: Mapping[str, Any], folder: str) -> ExitStatus:
    """Without the placeholders for their files, the instance and solution use stdin and stdout."""
    named = _placeholders(words)
    for name in sorted(named - values.keys()):
        owner = "only the format csv has" if name == "nodes" else "this run has no value for"
        raise InputError(f"the command uses {{{name}}}, which {owner}")
    invocation = Invocation(
        [PLACEHOLDER.sub(lambda each: each[1] or _text(values[each[2]]), word) for word in words],
        scratch=folder,
        stop_after=(1 + OVERTIME_SHARE) * values["time_limit"] + OVERTIME_SECONDS,
        kill_after=KILL_AFTER_SECONDS,
        stdin=os.devnull if "instance" in named else str(values["instance"]),
        stdout=None if "solution" in named else str(values["solution"]),
    )
    print(f"$ {shlex.join(invocation.words)}", flush=True)
    sys.stderr.flush()
    try:
        exit_status = run_watched(invocation, os.environ | ONE_THREAD)
    except OSError as error:
        raise ProgramError(f"the program {invocation.words[0]!r} cannot be run: {error}") from None
    if exit_status.was_stopped:
        print(f"The program was stopped after {exit_status.seconds:.1f} s.", flush=True)
    return exit_status


def _placeholders(words: list[str]) -> set[str]:
    return {name for word in words for _, name in PLACEHOLDER.findall(word) if name}


def _text(value: Any) -> str:
    """
    >>> [_text(value) for value in (60.0, 0.5, True, "Oslo")]
    ['60', '0.5', 'true', 'Oslo']
    """
    if isinstance(value, bool):
        return str(value).lower()
    return str(int(value) if isinstance(value, float) and value.is_integer() else value)


def _require_clean_exit(exit_status: ExitStatus) -> None:
    if exit_status.exit_code == 0 or exit_status.was_stopped:
        return
    if exit_status.exit_code < 0:
        cause = signal.strsignal(-exit_status.exit_code)
        raise ProgramError(f"the program crashed, with signal {-exit_status.exit_code} ({cause})")
    raise ProgramError(f"the program crashed, with exit code {exit_status.exit_code}")
