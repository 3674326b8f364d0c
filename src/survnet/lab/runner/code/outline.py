"""A module as the definitions of its names, and the side effects of importing it."""

import ast
from collections import defaultdict
from copy import copy
from dataclasses import dataclass, field
from functools import cache

from survnet.errors import InputError
from survnet.lab.runner.code.cache import cached
from survnet.lab.runner.code.definitions import (
    ANY,
    Comprehension,
    Definition,
    Scope,
    dotted,
    head,
    is_inert,
    scan,
)
from survnet.lab.runner.code.digests import bytes_digest, digest
from survnet.lab.runner.code.sources import Package, survnet_sources

# Statements that bind no name are listed under these keys.
SIDE_EFFECTS = "<side effects>"
SCRIPT = "<script>"

# Any other decorator may register its function somewhere, from where it is then called.
PLAIN_DECORATORS = {
    *("property", "cached_property", "setter", "classmethod", "staticmethod", "dataclass"),
    *("cache", "lru_cache", "contextmanager", "total_ordering", "wraps", "override", "final"),
    *("kernel", "inner_kernel", "vector_kernel", "njit", "jit", "register_jitable", "intrinsic"),
    *("no_garbage_collection", "_naming_lack_of_memory"),
}
# Any other base class from a library may call the methods of its subclasses.
PLAIN_BASES = {"object", "ABC", "Generic", "NamedTuple", "Protocol", "TypedDict"}
TABLES = {"METHODS", "PROBLEMS"}  # the catalogue describes their entries one by one
CONTAINERS = ast.Dict | ast.List | ast.Set | ast.Constant | Comprehension


@dataclass
class Outline:
    """A module's top level.

    Attributes:
        definitions: The statements that bind or change each name, in order. A class's methods are
            apart from it, as `Class.method`.
        aliases: The references that each imported name stands for. Star imports are under `*`.
        methods: The names of each class's methods.
        bases: References to each class's bases.
        imports: The modules that importing this one imports.
        calls: A reference to each function that importing it calls, with the name that is bound.
    """

    definitions: dict[str, list[Definition]] = field(default_factory=lambda: defaultdict(list))
    aliases: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))
    methods: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))
    bases: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))
    imports: set[str] = field(default_factory=set)
    calls: set[tuple[str, str]] = field(default_factory=set)


def outline(package: Package, module: str) -> Outline:
    file = package.modules[module]
    key = _own_checksum(), file, bytes_digest(package.contents.get(file, b""))
    return cached(key, lambda: _Outliner(package, module).outline)


def parse(package: Package, module: str) -> ast.Module:
    file = package.modules[module]
    try:
        return ast.parse(package.contents.get(file, b""))
    except (SyntaxError, ValueError) as error:
        line, cause = getattr(error, "lineno", None) or 1, getattr(error, "msg", error)
        raise InputError(f"{package.path.parent / file}: line {line}: {cause}") from None


def parent_package(package: Package, module: str) -> str:
    """What a relative import in the module starts from."""
    return package.modules[module].rpartition("/")[0].replace("/", ".")


@cache
def _own_checksum() -> str:
    folder = __name__.rpartition(".")[0].replace(".", "/")
    files = survnet_sources().main.contents
    return digest({name: bytes_digest(files[name]) for name in files if name.startswith(folder)})


class _Outliner:
    def __init__(self, package: Package, module: str) -> None:
        self.outline = Outline()
        self.module = module
        self.parent = parent_package(package, module)
        # Changing one of these changes no object of another module.
        self.own_containers = set(TABLES)
        for statement in parse(package, module).body:
            if not is_inert(statement):
                self._add(statement)

    def _add(self, statement: ast.stmt) -> None:
        if isinstance(statement, ast.ClassDef):
            statement = self._without_methods(statement)
        definition, scope = scan(statement, self.module, self.parent)
        condition = ""
        if isinstance(statement, ast.If) and not statement.orelse:
            condition = ast.unparse(statement.test)
        if condition == "__name__ == '__main__'":
            self.outline.definitions[SCRIPT].append(definition)
            return
        for name, target in scope.imported:
            self.outline.aliases[name].append(target)
        if isinstance(statement, ast.Import | ast.ImportFrom):
            self.outline.imports |= definition.imports
        elif condition not in ("TYPE_CHECKING", "typing.TYPE_CHECKING"):
            self._define(statement, definition, scope)

    def _define(self, statement: ast.stmt, definition: Definition, scope: Scope) -> None:
        definitions = self.outline.definitions
        if not isinstance(statement, ast.FunctionDef | ast.ClassDef):
            self.outline.imports |= definition.imports
        # Where a name is bound twice, it matters which of its values this statement sees.
        seen = {name: len(definitions.get(name, ())) for name in map(head, scope.read)}
        if rebound := {name: count for name, count in seen.items() if count > 1}:
            definition.digest = digest(definition.digest, rebound)

        names = scope.bound | (scope.changed & self.own_containers) | scope.declared_global
        names |= {name for name, _ in scope.imported}
        if scope.changed - self.own_containers or _may_register(statement) or names <= {"_"}:
            names.add(SIDE_EFFECTS)
        for name in names:
            definitions[name].append(definition)
            self.outline.calls |= {(f"{self.module}:{each}", name) for each in scope.called if each}
        if isinstance(statement, ast.Assign | ast.AnnAssign):
            if isinstance(statement.value, CONTAINERS):
                self.own_containers |= scope.bound
            else:
                self.own_containers -= scope.bound - TABLES

    def _without_methods(self, statement: ast.ClassDef) -> ast.ClassDef:
        """List the methods that are only called by name, and return the class without them."""
        for base in statement.bases:
            name = dotted(base.value if isinstance(base, ast.Subscript) else base) or ANY
            if name.rpartition(".")[2] not in PLAIN_BASES:
                self.outline.bases[statement.name].append(f"{self.module}:{name}")
        methods = self.outline.methods[statement.name]
        if statement.keywords or _has_other_decorator(statement):
            return statement
        rest = copy(statement)
        rest.body = []
        for member in statement.body:
            if isinstance(member, ast.FunctionDef) and _is_called_by_name(member):
                methods.append(member.name)
                definition, _ = scan(member, self.module, self.parent)
                self.outline.definitions[f"{statement.name}.{member.name}"].append(definition)
            else:
                rest.body.append(member)
        return rest


def _is_called_by_name(method: ast.FunctionDef) -> bool:
    is_special = method.name.startswith("_") and method.name.endswith("_")
    return not is_special and not _has_other_decorator(method)


def _may_register(statement: ast.stmt) -> bool:
    """Whether the statement hands a function or class to a decorator or metaclass."""
    if isinstance(statement, ast.FunctionDef):
        return _has_other_decorator(statement)
    if isinstance(statement, ast.ClassDef) and statement.keywords:
        return True
    inner = (each for each in ast.iter_child_nodes(statement) if isinstance(each, ast.stmt))
    return _has_other_decorator(statement) or any(map(_may_register, inner))


def _has_other_decorator(statement: ast.stmt) -> bool:
    decorators = getattr(statement, "decorator_list", [])
    names = (dotted(getattr(each, "func", each)).rpartition(".")[2] for each in decorators)
    return any(name not in PLAIN_DECORATORS for name in names)
