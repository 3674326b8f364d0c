"""The methods of a study's block: the problems' own, and the config's variants of them."""

from dataclasses import dataclass, field
from itertools import product
from typing import Any

from survnet.core.options import checked_options, option_text
from survnet.errors import InputError, error_context
from survnet.lab.runner.code import find_entry, find_methods
from survnet.lab.runner.config import Grid, Variant
from survnet.lab.runner.jobs.programs import check_command
from survnet.lab.runner.runs import PROGRAM


@dataclass(frozen=True)
class MethodChoice:
    """One method to run. A variant with lists of values gives one for each combination.

    Attributes:
        entry: Its name in the config's `methods`.
        label: Its name in the report, which also has the values of swept options.
        engine: The engine that the method or its entry fixes, if any.
    """

    entry: str
    label: str
    method: str
    engine: str | None
    is_exact: bool = True
    options: dict[str, Any] = field(default_factory=dict)


def choices(grid: Grid) -> dict[str, list[MethodChoice]]:
    """Each problem's methods. Raises `InputError` for an unknown problem, method or option."""
    found = {}
    for problem, entries in grid.methods.items():
        find_methods(problem)  # so that a problem with no methods is checked too
        found[problem] = [
            choice for entry in dict.fromkeys(entries) for choice in _expanded(problem, entry, grid)
        ]
    return found


def _expanded(problem: str, entry: str, grid: Grid) -> list[MethodChoice]:
    name, at, engine = entry.partition("@")
    if name not in grid.variants:
        method = find_entry(problem, name)
        return [MethodChoice(entry, entry, name, method.engine or engine, method.exact)]
    variant = grid.variants[name]
    if name in find_methods(problem):
        raise InputError(f"config: variants.{name}: {problem} has a method of this name already")
    if variant.method is None:
        with error_context(f"config: variants.{name}"):
            check_command(str(variant.command))
        options = variant.model_dump(include={"command", "format", "depends_on"})
        return [MethodChoice(entry, entry, PROGRAM, PROGRAM, options=options)]

    method = find_entry(problem, variant.method)
    swept = [option for option, value in variant.options.items() if isinstance(value, list)]
    found = {}
    for given in _combinations(variant):
        with error_context(f"config: variants.{name}"):
            options = checked_options(method.options, given)
        values = [f"{option}={option_text(options[option])}" for option in swept]
        label = ".".join([name, *values]) + at + engine
        found[label] = MethodChoice(
            entry, label, variant.method, method.engine or engine, method.exact, options
        )
    return list(found.values())


def _combinations(variant: Variant) -> list[dict[str, Any]]:
    lists = [value if isinstance(value, list) else [value] for value in variant.options.values()]
    return [dict(zip(variant.options, values, strict=True)) for values in product(*lists)]
