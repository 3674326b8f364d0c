"""Printing, error messages and exit codes, which all commands share."""

import logging
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from enum import IntEnum
from importlib.util import find_spec

import click

from survnet.errors import MEMORY_ADVICE, EngineError, InputError, UnsettledError

CLEAR_LINE = "\r\x1b[K"  # wipes the line of progress from a terminal
OUT_OF_MEMORY = f"out of memory. {MEMORY_ADVICE.capitalize()}."
WORKFLOW_PACKAGES = ("polars", "psutil", "pydantic")
MAX_LINES = 200  # of a list of links or failures, on a terminal


class Exit(IntEnum):
    NO_SOLUTION = 1
    CHANGED_OPTIMUM = 1
    BAD_INPUT = 2
    BUG = 3
    INTERRUPTED = 130


def require_workflow(command: str) -> None:
    """Raises `InputError` if the packages that read a report are not installed."""
    if lacking := [name for name in WORKFLOW_PACKAGES if find_spec(name) is None]:
        raise InputError(
            f"{command} needs the extra `workflow`, for {' and '.join(lacking)}. "
            "In survnet's folder, run: pip install '.[workflow]'"
        )


def echo(text: str) -> None:
    """Print to standard output, escaping any character that its encoding lacks."""
    encoding = sys.stdout.encoding or "utf-8"
    click.echo(text.encode(encoding, "backslashreplace").decode(encoding))


@contextmanager
def errors_naming(file: str) -> Iterator[None]:
    """Put the file's name in front of the solver's errors, which do not know it."""
    try:
        yield
    except UnsettledError:
        raise  # it names its own file, which may be that of the sites
    except (InputError, EngineError) as error:
        raise type(error)(f"{file}: {error}") from None


@contextmanager
def command_errors() -> Iterator[None]:
    """Log to standard error, and turn exceptions into messages and exit codes.

    An uncaught exception would exit with 1, which scripts read as "no design".
    """
    logger, handler = logging.getLogger("survnet"), logging.StreamHandler()
    handler.setFormatter(_LogFormatter())
    level = logger.level
    logger.addHandler(handler)
    logger.setLevel(logging.INFO)
    try:
        yield
    except (InputError, EngineError) as error:
        click.echo(f"Error: {error}", err=True)
        sys.exit(Exit.BAD_INPUT)
    except MemoryError:
        click.echo(f"Error: {OUT_OF_MEMORY}", err=True)
        sys.exit(Exit.BAD_INPUT)
    except KeyboardInterrupt:
        click.echo("Interrupted.", err=True)
        sys.exit(Exit.INTERRUPTED)
    except BrokenPipeError:
        raise  # click ends quietly
    except Exception:
        traceback.print_exc()
        sys.exit(Exit.BUG)
    finally:
        logger.removeHandler(handler)
        logger.setLevel(level)


class _LogFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        text = record.getMessage()
        if record.levelno >= logging.WARNING:
            text = f"Warning: {text}"
        return CLEAR_LINE + text if sys.stderr.isatty() else text
