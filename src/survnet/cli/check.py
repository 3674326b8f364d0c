"""`survnet check`"""

import math
import sys
from typing import Any

import click

from survnet.cli.common import (
    PATH,
    PROBLEMS,
    Exit,
    about,
    command_errors,
    network_options,
    say,
    take_network,
    take_parameters,
)
from survnet.core.registry import find_problem
from survnet.errors import InvalidDesignError

STATED_TOLERANCE = 1e-6  # relative: people round the cost that they state


@click.command(epilog=PROBLEMS)
@network_options
@click.argument("file", type=PATH)
@click.argument("solution", type=PATH)
def check(problem: str, file: str, solution: str, nodes: str | None, **options: Any) -> None:
    """Verify anyone's design for the network in FILE, and give its cost.

    SOLUTION is JSON with `edges`, or a table with the columns source and target. The exit code is
    0 for a valid design, 1 for an invalid one and 2 for bad input.
    """
    with command_errors():
        from survnet.core.amounts import input_decimals, lost_prizes_text, total_text
        from survnet.core.checking import with_lost_prizes
        from survnet.core.pipeline import judge
        from survnet.io.options import Dialect
        from survnet.io.solutions import read_solution

        dialect = Dialect(options["encoding"], options["decimal"])
        graph = take_network(problem, file, nodes, options)
        given = read_solution(solution, graph, dialect)
        parameters = given.parameters_for(find_problem(problem), graph)
        parameters |= take_parameters(options, graph)
        try:
            with about(file):
                cost = judge(problem, graph, given.design, parameters)
            stated = cost if given.objective is None else given.objective
            decimals = input_decimals(graph)
            shown = total_text(cost, decimals)
            is_as_shown = stated == float(shown.replace(",", ""))
            if not (is_as_shown or math.isclose(cost, stated, rel_tol=STATED_TOLERANCE)):
                raise InvalidDesignError(f"it costs {shown}, not {stated:,} as it states")
        except InvalidDesignError as fault:
            say(f"{problem}: invalid: {fault}")
            sys.exit(Exit.NO_SOLUTION)
        if "prize" in find_problem(problem).attributes:
            shown += f"; {lost_prizes_text(with_lost_prizes(graph, cost), decimals)}"
        say(f"{problem}: valid, cost {shown}")
