"""The options that several commands share."""

from collections.abc import Callable, Iterable
from typing import Any

import click

from survnet.core.registry import PACKAGES
from survnet.errors import InputError

PROBLEMS = f"PROBLEM is one of: {', '.join(PACKAGES)}."
PATH = click.Path(readable=False)
ALPHA = "Stars: a backbone link costs ceil(A*cost), an access link ceil((10-A)*cost)."
COLUMN = "The column for a role, such as cost=Quote; cost= for none. May be repeated."
EXISTING_VALUE = "A status that means that a link exists. May be repeated."
SHEET = "A sheet of a workbook, or a layer of a GIS file, to use. May be repeated."
REQUIREMENT = "The number of disjoint paths for sites that have no requirement."
REPEATED_ROWS = "Whether a row that repeats a link is the same link or a parallel one."
SNAP = "The largest gap across which a line joins a site."
LENGTH_UNIT = "The unit of lengths, and of plane x and y, where the file names none."


def single_option(*names: str, default: Any = None, **settings: Any) -> Callable[..., Any]:
    """An option that refuses two different values, of which click would silently take the last."""

    def only_value(context: click.Context, option: click.Parameter, values: tuple[Any, ...]) -> Any:
        if len(set(values)) > 1:
            spelling = "/".join([*option.opts[:1], *option.secondary_opts])
            given = " and ".join(map(str, dict.fromkeys(values)))
            raise click.UsageError(f"{spelling} takes one value, but was given {given}.", context)
        return values[0] if values else None

    defaults = () if default is None else (default,)
    return click.option(*names, multiple=True, default=defaults, callback=only_value, **settings)


def split_assignment(text: str, usage: str) -> tuple[str, str]:
    """Split `NAME=VALUE`. `usage` starts the error message for any other text."""
    name, equals, value = text.partition("=")
    if not equals:
        raise InputError(f"{usage}, not {text!r}")
    return name.strip(), value.strip()


def named_values(pairs: Iterable[tuple[str, str]], what: str) -> dict[str, str]:
    """Collect the pairs in a dict, and refuse a name that has two different values."""
    values: dict[str, str] = {}
    for name, value in pairs:
        if values.setdefault(name, value) != value:
            raise InputError(
                f"{what} {name} takes one value, but was given {values[name]!r} and {value!r}"
            )
    return values


READING_OPTIONS = (
    single_option("--nodes", type=PATH, metavar="FILE", help="Sites, as a table or a GIS layer."),
    single_option("--encoding", metavar="NAME", help="A text file's encoding, such as cp1250."),
    single_option("--decimal", metavar="point|comma", help="The decimal mark of a table."),
    click.option("--sheet", multiple=True, metavar="NAME", help=SHEET),
    click.option("--column", multiple=True, metavar="ROLE=HEADING", help=COLUMN),
    click.option("--existing-value", multiple=True, metavar="TEXT", help=EXISTING_VALUE),
    single_option("--requirement", type=int, metavar="0|1|2", help=REQUIREMENT),
    single_option("--coordinates", metavar="degrees|plane", help="What x and y are."),
    single_option("--length-unit", metavar="km|m|mi|ft", help=LENGTH_UNIT),
    single_option("--cost-per-km", type=float, metavar="C", help="For links that have no cost."),
    click.option("--undirected", is_flag=True, help="Use one-way links both ways."),
    single_option("--repeated-rows", metavar="once|ducts", help=REPEATED_ROWS),
    single_option("--matrix-zero", metavar="free|no-link", help="What 0 means in a matrix."),
    single_option("--snap", type=float, metavar="METRES", help=SNAP),
)
KEEP_EXISTING = "Build on the existing links, which cost nothing (default), or plan from scratch."
BEST_EFFORT = "Protect all that can be protected, connect the rest, and list the exposed sites."
NETWORK_OPTIONS = (
    click.argument("problem", type=click.Choice(list(PACKAGES)), metavar="PROBLEM"),
    *READING_OPTIONS,
    single_option("--alpha", type=float, metavar="A", help=ALPHA),
    single_option("--root", metavar="NODE", help="The root or depot, in place of the file's."),
    single_option("--max-ring", type=float, metavar="K", help="The longest ring allowed."),
    single_option("--keep-existing/--no-keep-existing", show_default=False, help=KEEP_EXISTING),
    click.option("--best-effort", is_flag=True, help=BEST_EFFORT),
)


def network_options(command: Callable[..., None]) -> Callable[..., None]:
    for option in reversed(NETWORK_OPTIONS):
        command = option(command)
    return command


def reading_options(command: Callable[..., None]) -> Callable[..., None]:
    for option in reversed(READING_OPTIONS):
        command = option(command)
    return command
