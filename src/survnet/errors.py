"""The exceptions that survnet raises on purpose, and helpers for their messages."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

MEMORY_ADVICE = "free some, raise the process's limit, or list fewer links"


class InputError(ValueError):
    """A file, graph or option is wrong. The message names the place and the cause."""


class UnsettledError(InputError):
    """A file leaves open something that the answer depends on. The message names the file."""


class EngineError(RuntimeError):
    """The chosen engine cannot run this model here. The message says what to do instead."""


class LicenceError(EngineError):
    """Gurobi's licence is too small for this model."""


class InvalidDesignError(RuntimeError):
    """A checker rejected a design. The message names the rule that it breaks."""


class InfeasibleError(Exception):
    """No design exists, for the reason given. The pipeline turns this into a result."""

    def __init__(self, reason: str, details: dict[str, Any] | None = None) -> None:
        super().__init__(reason)
        self.details = details or {}


@contextmanager
def error_context(place: str | os.PathLike[str]) -> Iterator[None]:
    """Put `place`, such as a file's name, in front of any `InputError` raised inside."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{os.fspath(place)}: {error}") from None


def excerpt(text: str) -> str:
    """`text`, cut to a length that suits an error message."""
    return text if len(text) <= 60 else text[:57] + "..."
