"""A user's command line as a method.

docs/reproducing/other-solvers.md states what a program may rely on.

The config is checked with this module, so all that is slow to import waits until a run.
"""

import os
import re
import shlex
import signal
import sys
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from survnet.errors import InputError, InvalidDesignError
from survnet.lab.runner.jobs.watchdog import Ending, Launch, run_watched

if TYPE_CHECKING:
    import networkx as nx

# Each format of an instance, with a name for the solution's file that suits it.
FORMATS = {"json": "solution.json", "stp": "solution.txt", "csv": "solution.csv"}
PARAMETERS = ("alpha", "root", "max_ring", "keep_existing", "best_effort")
PLACEHOLDERS = ("instance", "nodes", "solution", "time_limit", "seed", "problem", *PARAMETERS)
PLACEHOLDER = re.compile(
    r"\{(\{[A-Za-z_][\w-]*\})\}|\{([A-Za-z_][\w-]*)\}"
)  # {{x}} is the text {x}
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
    """A user's program has crashed, or has written what is no valid design."""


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
            f"{', '.join(PLACEHOLDERS)}, or write {{{{{name}}}}} for that very text"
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
    """Hand the instance to the command, and check its design. Gives fields of a `RunRecord`.

    Raises:
        InputError: The command, the instance or a parameter is wrong.
        ProgramError: The program crashed, or its design is unreadable or invalid.
    """
    from survnet.lab.runner.jobs.handover import hand_over, judged, read_claims

    words = check_command(command)
    if instance_format not in FORMATS:
        raise InputError(f"the format is one of {', '.join(FORMATS)}, not {instance_format!r}")
    with tempfile.TemporaryDirectory(prefix="survnet-") as folder:
        handover = hand_over(
            problem, graph, parameters, Path(folder, f"instance.{instance_format}")
        )
        solution = Path(folder, FORMATS[instance_format])
        values = {"keep_existing": False, "best_effort": False, **handover.parameters}
        values |= dict(zip(("instance", "nodes"), handover.files, strict=False))
        values |= {"solution": solution, "time_limit": time_limit, "seed": seed, "problem": problem}
        ending = _run(words, values, folder)
        when = ", as it stood when the program was stopped" if ending.was_stopped else ""
        try:
            claims = read_claims(solution, handover)
        except InputError as error:
            _require_clean_exit(ending)
            raise ProgramError(f"the program's solution is unreadable{when}: {error}") from None
    if claims.status not in ("infeasible", "unknown") or ending.exit_code < 0:
        _require_clean_exit(ending)  # some programs say "no design" by their exit code too
    try:
        outcome = judged(claims, handover)
    except InvalidDesignError as fault:
        raise ProgramError(f"the program's design is invalid{when}: {fault}") from None
    times = {"seconds": ending.seconds, "cpu_seconds": ending.cpu_seconds}
    return {"engine": "program", **outcome, **times}


def _run(words: list[str], values: Mapping[str, Any], folder: str) -> Ending:
    """A command that names no file for them has its instance and solution on stdin and stdout."""
    named = _placeholders(words)
    for name in sorted(named - values.keys()):
        owner = "only the format csv has" if name == "nodes" else "this run has no value for"
        raise InputError(f"the command uses {{{name}}}, which {owner}")
    launch = Launch(
        [PLACEHOLDER.sub(lambda each: each[1] or _text(values[each[2]]), word) for word in words],
        scratch=folder,
        stop_after=(1 + OVERTIME_SHARE) * values["time_limit"] + OVERTIME_SECONDS,
        kill_after=KILL_AFTER_SECONDS,
        stdin=os.devnull if "instance" in named else str(values["instance"]),
        stdout=None if "solution" in named else str(values["solution"]),
    )
    print(f"$ {shlex.join(launch.words)}", flush=True)
    sys.stderr.flush()
    try:
        ending = run_watched(launch, os.environ | ONE_THREAD)
    except OSError as error:
        raise ProgramError(f"the program {launch.words[0]!r} cannot be run: {error}") from None
    if ending.was_stopped:
        print(f"The program was stopped after {ending.seconds:.1f} s.", flush=True)
    return ending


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


def _require_clean_exit(ending: Ending) -> None:
    if ending.exit_code == 0 or ending.was_stopped:
        return
    if ending.exit_code < 0:
        cause = signal.strsignal(-ending.exit_code)
        raise ProgramError(f"the program crashed, with signal {-ending.exit_code} ({cause})")
    raise ProgramError(f"the program crashed, with exit code {ending.exit_code}")
