"""`survnet methods`"""

from typing import TYPE_CHECKING, Any

import click

from survnet.cli.console import command_errors, echo
from survnet.cli.options import PROBLEMS
from survnet.core.options import Option, option_text
from survnet.core.registry import PACKAGES, find_problem

if TYPE_CHECKING:
    from survnet.core.definition import Problem

NAME_WIDTH = 42  # of the first column; a longer entry gets a line of its own


@click.command(epilog=PROBLEMS)
@click.argument("problem", type=click.Choice(list(PACKAGES)), metavar="PROBLEM")
@click.argument("method", required=False)
def methods(problem: str, method: str | None) -> None:
    """List a problem's methods, or one method's options.

    Each option is shown with its default. Set it with `survnet solve --option NAME=VALUE`.
    """
    with command_errors():
        from survnet.core.methods import method_options

        found = find_problem(problem)
        page = click.HelpFormatter(max_width=100)
        if method is None:
            with page.section(f"Methods of {problem}"):
                rows = [(name, _description(found, name)) for name in found.methods]
                page.write_dl(rows, col_max=NAME_WIDTH)
            page.write_paragraph()
            page.write_text(f"`survnet methods {problem} METHOD` lists a method's options.")
        else:
            options = method_options(found, method)
            page.write_text(f"{method}: {_description(found, method)}")
            with page.section("Options, with their defaults"):
                rows = [(_assignment(*item), _help(item[1])) for item in options.items()]
                page.write_dl(rows, col_max=NAME_WIDTH)
        echo(page.getvalue().rstrip())


def _description(problem: "Problem[Any]", name: str) -> str:
    """Describe a method by its kind or, if it is a variant of an earlier one, by its options."""
    from survnet.core.methods import method_options

    method = problem.methods[name]
    original = next(other for other, each in problem.methods.items() if each.run is method.run)
    usual = method_options(problem, original)
    changes = [
        _assignment(key, option)
        for key, option in method_options(problem, name).items()
        if option != usual.get(key)
    ]
    if changes:
        return f"{original} with {', '.join(changes)}"
    kind = "exact" if method.exact else "a heuristic or a bound"
    return f"{kind}, on {method.engine}" if method.engine else kind


def _assignment(name: str, option: Option) -> str:
    return f"{name}={option_text(option.default)}"


def _help(option: Option) -> str:
    if isinstance(option.default, bool):
        return option.help
    return f"{option.help} It is {option.domain}."
