"""`survnet check`"""

import logging
import math
import sys
from typing import Any

import click

from survnet.cli.console import Exit, command_errors, echo, errors_naming
from survnet.cli.inputs import pop_network, pop_parameters
from survnet.cli.options import PATH, PROBLEMS, network_options
from survnet.core.registry import find_problem
from survnet.errors import InvalidDesignError
from survnet.runtime.garbage import no_garbage_collection

STATED_TOLERANCE = 1e-6  # relative: people round the cost that they state
VERSION_0_1_COST = (
    "The result leaves out the fixed cost, or the hubs' costs under --alpha, as version 0.1 did. "
    "With them the design costs %s."
)


@click.command(epilog=PROBLEMS)
@network_options
@click.argument("file", type=PATH)
@click.argument("solution", type=PATH)
def check(problem: str, file: str, solution: str, nodes: str | None, **options: Any) -> None:
    """Verify anyone's design for the network in FILE, and give its cost.

    SOLUTION is JSON with `edges`, a table with the columns source and target, or a solution in the
    PACE or DIMACS format. The exit code is 0 for a valid design, 1 for an invalid one and 2 for bad
    input.
    """
    with command_errors(), no_garbage_collection():
        from survnet.core.checking import total, with_lost_prizes
        from survnet.core.formatting import input_decimals, lost_prizes_text, total_text
        from survnet.core.pipeline import judge
        from survnet.io.options import Dialect
        from survnet.io.solutions import read_solution

        dialect = Dialect(options["encoding"], options["decimal"])
        graph = pop_network(problem, file, nodes, options)
        given = read_solution(solution, graph, dialect)
        parameters = given.parameters_for(find_problem(problem), graph)
        parameters |= pop_parameters(options, graph)
        try:
            with errors_naming(file):
                cost = judge(problem, graph, given.design, parameters)
            decimals = input_decimals(graph)
            shown = total_text(cost, decimals)
            if given.objective is not None and not _agree(cost, given.objective, decimals):
                cost = total([cost, -given.cost_omitted_by_version_0_1(graph)])
                if not _agree(cost, given.objective, decimals):
                    stated = f"{given.objective:,}"
                    raise InvalidDesignError(f"it costs {shown}, not {stated} as it states")
                logging.getLogger("survnet").warning(VERSION_0_1_COST, shown)
                shown = total_text(cost, decimals)
        except InvalidDesignError as error:
            echo(f"{problem}: invalid: {error}")
            sys.exit(Exit.NO_SOLUTION)
        if "prize" in find_problem(problem).attributes:
            shown += f"; {lost_prizes_text(with_lost_prizes(graph, cost), decimals)}"
        echo(f"{problem}: valid, cost {shown}")


def _agree(cost: float, stated: float, decimals: int) -> bool:
    from survnet.core.formatting import total_text

    is_as_shown = stated == float(total_text(cost, decimals).replace(",", ""))
    return is_as_shown or math.isclose(cost, stated, rel_tol=STATED_TOLERANCE)
