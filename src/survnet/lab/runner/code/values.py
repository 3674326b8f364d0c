"""A live object, such as a method with its bound arguments, as fragments of code.

Hashing the statement that made the object would be too coarse, since one statement usually defines
all methods of a problem.
"""

import ast
import os
import sys
from collections.abc import Iterable, Mapping
from enum import Enum
from functools import cache, partial
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

from survnet.core.options import Option
from survnet.lab.runner.code.definitions import Definition, Function, head, scan, string_words
from survnet.lab.runner.code.digests import digest
from survnet.lab.runner.code.outline import parent_package, parse
from survnet.lab.runner.code.reachability import Fragment
from survnet.lab.runner.code.sources import Package, Sources

_parse = cache(parse)


def describe(value: Any, module: str, sources: Sources, omit: Iterable[Any] = ()) -> list[Fragment]:
    """The value itself, which counts towards `module`, and each nameless function that it holds.

    Args:
        omit: Objects whose content does not count.
    """
    describer = _Describer(sources, omit)
    describer.definition.digest = digest(describer.as_json(value))
    return [Fragment(module, describer.definition), *describer.functions]


class _Describer:
    def __init__(self, sources: Sources, omit: Iterable[Any]) -> None:
        self.sources = sources
        self.omitted = set(map(id, omit))
        self.definition = Definition(digest="")
        self.functions: list[Fragment] = []
        self.enclosing: list[int] = []

    def as_json(self, value: Any) -> Any:
        if id(value) in self.omitted:
            return None
        if id(value) in self.enclosing:
            return {"cycle": self.enclosing.index(id(value))}
        self.enclosing.append(id(value))
        description = self._plain(value) or self._named(value) or self._composite(value)
        self.enclosing.pop()
        return description

    def _plain(self, value: Any) -> str | None:
        if isinstance(value, os.PathLike):
            self.definition.finds_files = True
            value = os.fspath(value)
        if type(value) is str:
            value = value.removeprefix(f"{self.sources.main.path.parent}{os.sep}")
            self.definition.words.update(string_words(value))
        is_plain = value is None or type(value) in (bool, int, float, complex, str, bytes)
        return ascii(value) if is_plain else None

    def _named(self, value: Any) -> str | None:
        """The reference to a module, or to what its module holds under its own name."""
        if isinstance(value, ModuleType):
            module, name = value.__name__, ""
        else:
            module, name = getattr(value, "__module__", ""), getattr(value, "__qualname__", "")
            if not name or getattr(sys.modules.get(module), name, None) is not value:
                return None
        if not self.sources.package(module):  # a library moves its functions between versions
            module = head(module)
        self.definition.references.add(f"{module}:{name}")
        return f"{module}:{name}"

    def _composite(self, value: Any) -> list[Any]:
        if isinstance(value, FunctionType):
            return self._function(value)
        if isinstance(value, type):
            return self._local_class(value)
        if isinstance(value, set | frozenset):
            return ["set", *map(self.as_json, sorted(value, key=self._rank))]
        if hasattr(value, "__wrapped__") and not self.sources.package(type(value).__module__):
            return [self.as_json(value.__wrapped__)]  # a kernel, or a cached function
        return [self.as_json(type(value)), *map(self.as_json, _state(value))]

    def _local_class(self, cls: type) -> list[Any]:
        """A class that was made inside a function or a class, or that a library does not export."""
        if not self.sources.package(cls.__module__):
            return [cls.__name__]
        self.definition.references.add(f"{cls.__module__}:{head(cls.__qualname__)}")
        members = [
            member
            for name, member in vars(cls).items()
            if name == "__call__" or not name.startswith("__")
        ]
        return [cls.__qualname__, self.as_json([*cls.__bases__, *members])]

    def _rank(self, value: Any) -> str:
        return digest(
            [fragment.definition.digest for fragment in describe(value, "", self.sources)]
        )

    def _function(self, function: FunctionType) -> list[Any]:
        module, code = function.__globals__.get("__name__", ""), function.__code__
        package = self.sources.package(module) if module else None
        if definition := package and _function_definition(package, module, code):
            self.functions.append(Fragment(module, definition))
        elif module:
            self.definition.references.add(f"{module}:")
        captured = []
        for cell in function.__closure__ or ():
            try:
                captured.append(cell.cell_contents)
            except ValueError:  # the variable was never set
                captured.append(None)
        state = captured, function.__defaults__, function.__kwdefaults__, vars(function)
        return [code.co_name, self.as_json(state)]


def _state(value: Any) -> Iterable[Any]:
    """All that tells an object from the others of its type."""
    if isinstance(value, Option):
        return [value.default]
    if isinstance(value, partial):
        return value.func, value.args, sorted(value.keywords.items())
    if isinstance(value, MethodType):
        return value.__func__, value.__self__
    if isinstance(value, property):
        return value.fget, value.fset
    if isinstance(value, staticmethod | classmethod):
        return [value.__func__]
    if isinstance(value, Enum):
        return [value.name]
    if type(value) in (list, tuple):
        return list(value)
    if type(value) is dict:
        return list(value.items())
    if type(value).__module__ == "numpy" and hasattr(value, "tolist"):
        return str(value.dtype), value.tolist()
    try:
        reduced = value.__reduce_ex__(4)
    except TypeError:  # it cannot be pickled, like a lock, a generator or a compiled pattern
        content = list(value.items()) if isinstance(value, Mapping) else None
        return content, getattr(value, "pattern", None), getattr(value, "flags", None)
    if isinstance(reduced, str):
        return [reduced]
    _, arguments, *rest = reduced
    return arguments, *rest[:1], *(list(items) for items in rest[1:3] if items)


@cache
def _function_definition(package: Package, module: str, code: CodeType) -> Definition | None:
    node = _find_node(package, module, code)
    if node is None:
        return None
    definition, _ = scan(node, module, parent_package(package, module))
    definition.references = {
        reference
        for reference in definition.references
        if head(reference.removeprefix(f"{module}:")) not in code.co_freevars
    }
    return definition


def _find_node(package: Package, module: str, code: CodeType) -> Function | None:
    """The function's syntax. Lambdas on one line are told apart by their columns."""
    if module not in package.modules:
        return None
    candidates = [
        node
        for node in ast.walk(_parse(package, module))
        if isinstance(node, Function)
        and getattr(node, "name", "<lambda>") == code.co_name
        and [*getattr(node, "decorator_list", []), node][0].lineno == code.co_firstlineno
    ]
    if len(candidates) > 1:
        positions = set(code.co_positions())
        candidates = [node for node in candidates if _position(node.body) in positions]
    return candidates[0] if len(candidates) == 1 else None


def _position(node: Any) -> tuple[int, int, int, int]:
    return node.lineno, node.end_lineno, node.col_offset, node.end_col_offset
