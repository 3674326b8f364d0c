"""The `survnet` command. Heavy imports wait until a command runs, so that help is quick."""

import json
import logging
import sys
import traceback
from collections.abc import Container, Hashable, Iterable, Iterator
from contextlib import contextmanager
from enum import IntEnum
from typing import TYPE_CHECKING, Any

import click

import survnet
from survnet.errors import EngineError, InputError
from survnet.problems.registry import PACKAGES

if TYPE_CHECKING:
    from survnet.problems.result import Result


class Exit(IntEnum):
    SOLUTION = 0
    NO_SOLUTION = 1
    BAD_INPUT = 2
    BUG = 3
    INTERRUPTED = 130


@click.group(context_settings={"help_option_names": ["-h", "--help"], "show_default": True})
@click.version_option(survnet.__version__, prog_name="survnet")
def main() -> None:
    """Exact solvers for survivable network design."""


@main.command(epilog=f"PROBLEM is one of: {', '.join(PACKAGES)}.")
@click.argument("problem", type=click.Choice(list(PACKAGES)), metavar="PROBLEM")
@click.argument("file", type=click.Path(readable=False))
@click.option("--method", default="best", metavar="NAME", help="best, paper or an ablation.")
@click.option(
    "--engine",
    default="auto",
    metavar="auto|scip|gurobi",
    help="auto takes Gurobi if it has an unrestricted licence.",
)
@click.option("--time-limit", type=float, metavar="S", help="Stop after S seconds.")
@click.option(
    "--alpha",
    type=float,
    metavar="A",
    help="Stars: a backbone link costs ceil(A*cost), an access link ceil((10-A)*cost).",
)
@click.option("--root", metavar="NODE", help="The root node, such as a ring's depot.")
@click.option("--max-ring", type=float, metavar="K", help="The longest ring allowed.")
@click.option("--threads", default=1, metavar="N", help="Threads for the engine.")
@click.option("--gap", default=0.0, metavar="G", help="Stop at this relative gap; 0.01 is 1%.")
@click.option("--seed", default=0, metavar="N", help="Seed of every random choice.")
@click.option("--json", "as_json", is_flag=True, help="Print the result as one JSON object.")
def solve(problem: str, file: str, root: str | None, as_json: bool, **options: Any) -> None:
    """Find the cheapest design for a network.

    FILE is node-link JSON or TSPLIB. The exit code is 0 with a design, 1 without one and 2 for
    bad input.
    """
    with _logging_to_stderr(), _exiting_on_errors():
        graph = survnet.read_graph(file)
        try:
            node = None if root is None else _find_node(graph, root)
            result = survnet.solve(problem, graph, root=node, **options)
        except (InputError, EngineError) as error:
            raise type(error)(f"{file}: {error}") from None
        output = (
            json.dumps(result.to_dict(), allow_nan=False) if as_json else _as_text(result, graph)
        )
    encoding = sys.stdout.encoding or "utf-8"
    click.echo(output.encode(encoding, "backslashreplace").decode(encoding))
    sys.exit(Exit.NO_SOLUTION if result.objective is None else Exit.SOLUTION)


def _find_node(nodes: Iterable[Hashable], text: str) -> Hashable:
    """The node that JSON spells as `text`, else the text itself: 7, then "7"."""
    for node in nodes:
        for comma in (",", ", "):
            if json.dumps(node, ensure_ascii=False, separators=(comma, ":")) == text:
                return node
    return text


def _as_text(result: "Result", nodes: Container[Hashable]) -> str:
    """The summary, then the links and whatever else makes up the design, an item a line."""
    lines = [result.summary()]
    if result.objective is None:
        return lines[0]
    for title, value in {"links": result.edges, **result.details}.items():
        if not isinstance(value, list):
            lines.append(f"{title}: {value}")
            continue
        lines.append(f"{title} ({len(value)}):")
        for item in value:
            is_link = isinstance(item, tuple) and item not in nodes
            lines.append(f"  {' -- '.join(map(str, item)) if is_link else item}")
    return "\n".join(lines)


@contextmanager
def _exiting_on_errors() -> Iterator[None]:
    """Python and click would exit with 1, which scripts read as "there is no design"."""
    try:
        yield
    except (InputError, EngineError) as error:
        click.echo(f"Error: {error}", err=True)
        sys.exit(Exit.BAD_INPUT)
    except KeyboardInterrupt:
        click.echo("Interrupted.", err=True)
        sys.exit(Exit.INTERRUPTED)
    except Exception:
        traceback.print_exc()
        sys.exit(Exit.BUG)


class _Notice(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        return ("Warning: " if record.levelno >= logging.WARNING else "") + record.getMessage()


@contextmanager
def _logging_to_stderr() -> Iterator[None]:
    logger, handler = logging.getLogger("survnet"), logging.StreamHandler()
    handler.setFormatter(_Notice())
    level = logger.level
    logger.addHandler(handler)
    logger.setLevel(logging.INFO)
    try:
        yield
    finally:
        logger.removeHandler(handler)
        logger.setLevel(level)
