"""Static analysis of one statement: a digest of its syntax, and the names that it uses."""

import ast
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

from survnet.lab.runner.code.digests import digest

Function = ast.FunctionDef | ast.AsyncFunctionDef | ast.Lambda
Comprehension = ast.ListComp | ast.SetComp | ast.DictComp | ast.GeneratorExp

ANY = "*"
MUTATORS = {"add", "append", "clear", "discard", "extend", "insert", "pop", "remove"}
MUTATORS |= {"register", "setdefault", "update"}
# Code that uses one of these names can get at all of its module's names, or at the files beside it.
NAMESPACE_READERS = {"globals", "eval", "exec", "__subclasses__"}
FILE_FINDERS = {"__file__", "__path__", "PackageLoader", "files", "pkgutil", "resources"}


@dataclass
class Definition:
    """A piece of code. A reference is `module:name.attribute`, or `module:` for a module.

    Attributes:
        words: The attributes that it names, and its strings, which may name attributes or files.
        imports: The modules that it imports.
        loads: Patterns of the modules that it imports by name.
        engines: The engines that it asks for by name.
        computes_attributes: Whether it gets an attribute whose name is in a variable.
        finds_files: Whether it locates files in its package.
        changes_globals: Whether a function in it changes an object that a module holds.
    """

    digest: str
    references: set[str] = field(default_factory=set)
    words: set[str] = field(default_factory=set)
    imports: set[str] = field(default_factory=set)
    loads: set[str] = field(default_factory=set)
    engines: set[str] = field(default_factory=set)
    computes_attributes: bool = False
    finds_files: bool = False
    changes_globals: bool = False


@dataclass
class Scope:
    """The dotted names that a block reads, changes in place or calls, and the names it binds."""

    read: set[str] = field(default_factory=set)
    changed: set[str] = field(default_factory=set)
    called: set[str] = field(default_factory=set)
    bound: set[str] = field(default_factory=set)
    imported: list[tuple[str, str]] = field(default_factory=list)
    declared_global: set[str] = field(default_factory=set)


def scan(node: ast.AST, module: str, package: str) -> tuple[Definition, Scope]:
    """The node's definition, and what it does in its module's scope when it is evaluated."""
    scanner = _Scanner(Definition(digest(_syntax(node))), module, package)
    scanner.visit(node)
    definition, scope = scanner.definition, scanner.scope
    definition.references |= {f"{module}:{name}" for name in scope.read}
    if (definition.words | scope.read) & NAMESPACE_READERS:
        definition.references.add(f"{module}:")
    parts = {part for name in scope.read for part in name.split(".")} - {"__file__"}
    definition.finds_files = bool((parts | scope.read) & FILE_FINDERS)
    return definition, scope


def dotted(node: ast.AST) -> str:
    """The text of a name such as `a.b.c`, or "" for any other expression."""
    if isinstance(node, ast.Attribute):
        return (base := dotted(node.value)) and f"{base}.{node.attr}"
    return node.id if isinstance(node, ast.Name) else ""


def head(name: str) -> str:
    return name.partition(".")[0]


def extended(reference: str, attributes: str) -> str:
    """The reference to these dotted attributes of what `reference` names."""
    separator = "." if attributes and not reference.endswith(":") else ""
    return reference + separator + attributes


def string_words(text: str) -> list[str]:
    """The attributes and files that a string may name. A sentence names none."""
    if " " in text:
        return re.findall(r"\{\w*\.(\w+)", text)  # the fields of `str.format`
    return [text.rpartition("/")[2], *re.findall(r"\w+", text)] if text != ANY else []


def _syntax(value: Any) -> str:
    """Like `ast.dump`, without docstrings, the help of options, and what differs by version."""
    if isinstance(value, list):
        return f"[{','.join(_syntax(item) for item in value if not is_inert(item))}]"
    if isinstance(value, ast.Constant):
        return ascii(value.value)
    if isinstance(value, ast.JoinedStr):
        return "f" + _syntax([part for part in value.values if getattr(part, "value", None) != ""])
    if isinstance(value, ast.Call) and dotted(value.func).rpartition(".")[2] == "Option":
        keywords = [keyword for keyword in value.keywords if keyword.arg != "help"]
        return _syntax([value.func, value.args[:1], value.args[2:], keywords])
    if not isinstance(value, ast.AST):
        return ascii(value)
    fields = ((name, _syntax(item)) for name, item in ast.iter_fields(value) if item is not None)
    listed = ",".join(f"{name}={text}" for name, text in fields if text != "[]")
    return f"{type(value).__name__}({listed})"


def is_inert(node: Any) -> bool:
    """Whether it is a docstring, `...` or `pass`."""
    is_constant = isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
    return is_constant or isinstance(node, ast.Pass)


class _Scanner(ast.NodeVisitor):
    def __init__(self, definition: Definition, module: str, package: str) -> None:
        self.definition = definition
        self.module = module
        self.package = package
        self.scope = self.module_scope = Scope()

    def _visit_all(self, nodes: Iterable[ast.AST | None]) -> None:
        for node in filter(None, nodes):
            self.visit(node)

    def _inner(self, nodes: Iterable[ast.AST], parameters: Iterable[str] = ()) -> Scope:
        """Visit a nested block, and return its scope."""
        outer = self.scope
        inner = self.scope = Scope(bound=set(parameters))
        self._visit_all(nodes)
        self.scope = outer
        for alias, target in inner.imported:
            uses = [name.partition(".")[2] for name in inner.read if head(name) == alias]
            self.definition.references |= {extended(target, use) for use in uses}
            if alias in inner.declared_global:
                self.definition.references.add(target)
        self.module_scope.read |= {n for n in inner.read if head(n) in inner.declared_global}
        return inner

    def _function(self, node: Function) -> None:
        self._visit_all([node.args, getattr(node, "returns", None)])
        arguments = node.args
        parameters = [*arguments.posonlyargs, *arguments.args, *arguments.kwonlyargs]
        parameters += filter(None, [arguments.vararg, arguments.kwarg])
        defaults = filter(None, [*arguments.defaults, *arguments.kw_defaults])
        self.definition.words.update(map(dotted, defaults))  # one may be a method of its class
        body = node.body if isinstance(node.body, list) else [node.body]
        inner = self._inner(body, (parameter.arg for parameter in parameters))
        self.scope.read |= _free(inner.read, inner)
        if _free(inner.changed, inner) or inner.declared_global or "cls." in inner.changed:
            self.definition.changes_globals = True

    visit_Lambda = _function

    def visit_FunctionDef(self, node: ast.FunctionDef | ast.AsyncFunctionDef) -> None:
        self.scope.bound.add(node.name)
        self._visit_all(node.decorator_list)
        self._function(node)

    visit_AsyncFunctionDef = visit_FunctionDef

    def visit_ClassDef(self, node: ast.ClassDef) -> None:
        self.scope.bound.add(node.name)
        self._visit_all([*node.decorator_list, *node.bases, *node.keywords])
        self.scope.called |= set(map(dotted, node.bases))  # for their `__init_subclass__`
        inner = self._inner(node.body)
        # The names of a class do not hide the module's from its methods.
        self.scope.read |= inner.read
        self.scope.called |= inner.called
        self.scope.changed |= _free(inner.changed, inner)
        self.definition.words |= set(map(head, inner.read))

    def _comprehension(self, node: Comprehension) -> None:
        self.visit(node.generators[0].iter)
        inner = self._inner(ast.iter_child_nodes(node))
        self.scope.read |= _free(inner.read, inner)
        self.scope.called |= _free(inner.called, inner)
        self.scope.changed |= _free(inner.changed, inner)
        walruses = (each for each in ast.walk(node) if isinstance(each, ast.NamedExpr))
        if self.scope is self.module_scope:
            self.scope.bound |= {each.target.id for each in walruses}

    visit_ListComp = visit_SetComp = visit_DictComp = visit_GeneratorExp = _comprehension

    def visit_Global(self, node: ast.Global) -> None:
        self.scope.declared_global.update(node.names)

    def visit_Import(self, node: ast.Import) -> None:
        for alias in node.names:
            self.definition.imports.add(alias.name)
            target = alias.name if alias.asname else head(alias.name)
            self.scope.imported.append((alias.asname or target, f"{target}:"))

    def visit_ImportFrom(self, node: ast.ImportFrom) -> None:
        parent = self.package.rsplit(".", node.level - 1)[0] if node.level else None
        home = ".".join(filter(None, [parent, node.module]))
        for alias in node.names:
            self.definition.imports |= {home, f"{home}.{alias.name}"}  # it may be a module
            self.scope.imported.append((alias.asname or alias.name, f"{home}:{alias.name}"))

    def visit_Name(self, node: ast.Name) -> None:
        (self.scope.read if isinstance(node.ctx, ast.Load) else self.scope.bound).add(node.id)

    def visit_Attribute(self, node: ast.Attribute) -> None:
        if not isinstance(node.ctx, ast.Load):
            self._change(node.value)
        if name := dotted(node):
            self.scope.read.add(name)
            self.definition.words.update(name.split(".")[1:])
        else:
            self.definition.words.add(node.attr)
            self.visit(node.value)

    def visit_Subscript(self, node: ast.Subscript) -> None:
        if not isinstance(node.ctx, ast.Load):
            self._change(node.value)
        if dotted(node.value) == "sys.modules" and self._pattern(node.slice) != ANY:
            self.definition.loads.add(self._pattern(node.slice))
        self.generic_visit(node)

    def visit_AugAssign(self, node: ast.AugAssign) -> None:
        if isinstance(node.target, ast.Name):
            self.scope.read.add(node.target.id)
            self._change(node.target)
        self.generic_visit(node)

    def visit_MatchClass(self, node: ast.MatchClass) -> None:
        self.definition.words.update(node.kwd_attrs)
        self.generic_visit(node)

    def visit_Constant(self, node: ast.Constant) -> None:
        if isinstance(node.value, str):
            self.definition.words.update(string_words(node.value))

    def visit_Expr(self, node: ast.Expr) -> None:
        if is_inert(node):
            return
        if self.scope is self.module_scope:  # it is there for its side effect
            function = getattr(node.value, "func", None)
            self._change(function.value if isinstance(function, ast.Attribute) else node.value)
        self.generic_visit(node)

    def visit_Call(self, node: ast.Call) -> None:
        self.scope.called.add(dotted(node.func))
        name = getattr(node.func, "attr", None) or dotted(node.func)
        if isinstance(node.func, ast.Attribute) and name in MUTATORS:
            if dotted(node.func.value) not in ("np", "numpy"):  # `np.append` makes a new array
                self._change(node.func.value)
        elif name in ("setattr", "delattr") and node.args:
            self._change(node.args[0])
        elif name in ("import_module", "__import__"):
            self.definition.loads.add(self._pattern(node.args[0]) if node.args else ANY)
        elif name == "getattr" and len(node.args) > 1:
            self._get_attribute(node.args[1])
        elif name in ("attrgetter", "methodcaller", "__getattribute__") and node.args:
            self._get_attribute(node.args[0])
        elif name in ("dir", "getmembers"):
            self.definition.computes_attributes = True
        self.definition.engines.update(_named_engines(name, node))
        self.generic_visit(node)

    def _get_attribute(self, name: ast.expr) -> None:
        if isinstance(name, ast.Name | ast.Attribute | ast.Subscript):
            self.definition.computes_attributes = True
        elif not isinstance(name, ast.Constant):  # no string in the code need spell this name
            self.definition.words.add(ANY)

    def _change(self, target: ast.AST) -> None:
        """Note `name` for the object of that name, and `name.` for an object within it."""
        root = target
        while isinstance(root, ast.Attribute | ast.Subscript):
            root = root.value
        self.scope.changed.add(dotted(root) + ("" if root is target else "."))

    def _pattern(self, name: ast.expr) -> str:
        """A pattern for the values of a module's name."""
        if isinstance(name, ast.JoinedStr):
            return "".join(map(self._pattern, name.values))
        if isinstance(name, ast.FormattedValue):
            return self._pattern(name.value)
        if isinstance(name, ast.Constant):
            return str(name.value)
        return {"__name__": self.module, "__package__": self.package}.get(dotted(name), ANY)


def _free(names: set[str], scope: Scope) -> set[str]:
    local = scope.bound - scope.declared_global
    return {name for name in names if head(name) not in local}


def _named_engines(function: str, call: ast.Call) -> Iterator[str]:
    arguments = [keyword.value for keyword in call.keywords if keyword.arg == "engine"]
    if function in ("load_engine", "Settings"):
        arguments += call.args[:1]
    return (str(each.value) for each in arguments if isinstance(each, ast.Constant))
