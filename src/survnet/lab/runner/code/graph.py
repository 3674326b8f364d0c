"""The dependency graph of definitions."""

import sys
from collections.abc import Iterator
from fnmatch import fnmatchcase
from functools import cache
from typing import Literal, NamedTuple

from survnet.lab.runner.code.definitions import ANY, Definition, extended, head
from survnet.lab.runner.code.digests import bytes_digest, digest
from survnet.lab.runner.code.outline import SIDE_EFFECTS, Outline, outline
from survnet.lab.runner.code.sources import Package, Sources

# The dynamic imports of these modules are not followed. Each loads a library, something that is a
# root already (the run's problem, engine or generator), or what it imports for the type checker.
LOADERS = {
    "survnet",
    "survnet.core.registry",
    "survnet.lab.generators.families",
    "survnet.mip.engines",
    "survnet.runtime.compilation.numba_internals",
}
# Every run may ask for Gurobi's licence, but only that engine solves with the library.
LICENCE_MODULES = {"survnet.mip.engines.environment", "survnet.mip.engines.licence"}


class Node(NamedTuple):
    """`name` of a module, its `import`, `all` of it, a class's `methods`, a `file` or `library`."""

    kind: Literal["name", "import", "all", "methods", "file", "library"]
    module: str
    name: str = ""


class CodeGraph:
    """The graph is built lazily: a module is parsed when it is first reached."""

    def __init__(self, sources: Sources) -> None:
        self.sources = sources
        self.outline = cache(self._outline)
        self.resolve = cache(self._resolve)
        self.successors = cache(self._successors)
        self.content = cache(self._content)

    def _outline(self, module: str) -> Outline:
        package = self.sources.package(module)
        return outline(package, module) if package and module in package.modules else Outline()

    def _content(self, node: Node) -> tuple[str, str] | None:
        """The node's file and digest, if it has any content."""
        package = self.sources.package(node.module)
        if package and node.kind == "file":
            return node.name, bytes_digest(package.contents[node.name])
        if package and node.kind == "name":
            found = self.outline(node.module)
            statements = [each.digest for each in found.definitions.get(node.name, ())]
            targets = found.aliases.get(node.name, [])
            return package.modules[node.module], digest(node.name, statements, targets)
        return None

    def _resolve(self, reference: str) -> frozenset[Node]:
        """The definitions that the reference may refer to, and the imported names on the way."""
        nodes: set[Node] = set()
        waiting, seen = [reference], set()
        while waiting:
            if (reference := waiting.pop()) in seen:
                continue
            seen.add(reference)
            module, _, path = reference.partition(":")
            name, _, rest = path.partition(".")
            if not self.sources.file(module):
                nodes.update(self._foreign(module))
                continue
            if not name:  # the module is used as a value, so any of its names may be
                nodes.add(Node("all", module))
                continue
            found = self.outline(module)
            if name in found.definitions or name in found.aliases:
                nodes.add(Node("name", module, name))
            is_submodule = self.sources.file(f"{module}.{name}")
            is_own = is_submodule or name in found.definitions
            if "__getattr__" in found.definitions and not is_own:
                nodes.add(Node("name", module, "__getattr__"))
            targets = [extended(target, rest) for target in found.aliases.get(name, ())]
            if stars := found.aliases.get(ANY):
                nodes.add(Node("name", module, ANY))
                targets += [star.replace(ANY, each) for star in stars for each in (path, "__all__")]
            if is_submodule:
                targets.append(f"{module}.{name}:{rest}")
            waiting += targets
        return frozenset(nodes)

    def _foreign(self, module: str) -> Iterator[Node]:
        """A module without Python source is a library's, or else a compiled extension."""
        if package := self.sources.package(module):
            stem = module.replace(".", "/") + "."
            files = (file for file in package.contents if file.startswith(stem))
            yield from (Node("file", head(module), file) for file in files)
        elif head(module) not in sys.stdlib_module_names:
            yield Node("library", head(module))

    def _successors(self, node: Node) -> tuple[set[Node], set[str], dict[Node, str]]:
        """The nodes and words that the node reaches, and its methods if it is a class."""
        kind, module, name = node
        if kind == "import":
            return set(self._imported_with(module)), set(), {}
        if kind == "all":
            return set(self._all_of(module)), set(), {}
        if kind == "library":  # templates name the attributes that they show
            return set(), {ANY} if module == "jinja2" else set(), {}
        if kind == "file":
            return set(), set(), {}
        found = self.outline(module)
        methods = {Node("name", module, f"{name}.{m}"): m for m in found.methods.get(name, ())}
        if kind == "methods":
            bases = {base._replace(kind="methods") for base in self._bases(node)}
            return bases | methods.keys(), set(), {}
        nodes, words = {Node("import", module)}, set()
        for definition in found.definitions.get(name, ()):
            nodes.update(self.uses(module, definition))
            words |= definition.words
        if self._has_foreign_base(node):
            nodes.add(node._replace(kind="methods"))
        if module in LICENCE_MODULES:
            nodes.discard(Node("library", "gurobipy"))
        return nodes, words, methods

    def _imported_with(self, module: str) -> Iterator[Node]:
        """What importing the module does to other code."""
        found = self.outline(module)
        for other in filter(None, [*found.imports, module.rpartition(".")[0]]):
            yield from self._import(other)
        if SIDE_EFFECTS in found.definitions:
            yield Node("name", module, SIDE_EFFECTS)
        for callee, name in found.calls:
            if any(map(self._changes_globals, self.resolve(callee))):
                yield Node("name", module, name)

    def _import(self, module: str) -> Iterator[Node]:
        if self.sources.file(module):
            yield Node("import", module)

    def _changes_globals(self, node: Node) -> bool:
        definitions = self.outline(node.module).definitions.get(node.name, ())
        return any(definition.changes_globals for definition in definitions)

    def _all_of(self, module: str) -> Iterator[Node]:
        found = self.outline(module)
        yield Node("import", module)
        yield from (Node("name", module, name) for name in found.definitions)
        for name in found.aliases:
            yield from self.resolve(f"{module}:{name}")
        for star in found.aliases.get(ANY, ()):
            yield from self.resolve(star.removesuffix(ANY))
        yield from self._modules_like(f"{module}.*")

    def _modules_like(self, pattern: str) -> Iterator[Node]:
        if pattern.startswith("."):  # it is relative to a package that is another argument
            pattern = f"*.{pattern.lstrip('.')}"
        if ANY not in pattern:
            yield from self.resolve(f"{pattern}:")
            return
        package = self.sources.main if ANY in head(pattern) else self.sources.package(pattern)
        for module in package.modules if package else ():
            if fnmatchcase(module, pattern):
                yield Node("all", module)

    def uses(self, module: str, definition: Definition) -> Iterator[Node]:
        for reference in definition.references:
            yield from self.resolve(reference)
        for imported in definition.imports:
            yield from self._import(imported)
        for pattern in () if module in LOADERS else definition.loads:
            yield from self._modules_like(pattern)
        for engine in definition.engines:
            yield from self.resolve(engine_root(engine))
        if definition.computes_attributes:
            yield from self._classes_known_to(module)
        if package := self.sources.package(module):
            for file in _data_files(package, module, definition):
                yield Node("file", head(module), file)

    def _classes_known_to(self, module: str) -> Iterator[Node]:
        found = self.outline(module)
        for name in [*found.methods, *found.aliases]:
            classes = filter(self._is_class, self.resolve(f"{module}:{name}"))
            yield from (each._replace(kind="methods") for each in classes)

    def _is_class(self, node: Node) -> bool:
        return node.kind == "name" and node.name in self.outline(node.module).methods

    def _bases(self, node: Node) -> list[Node]:
        references = self.outline(node.module).bases.get(node.name, ())
        return [base for each in references for base in self.resolve(each) if self._is_class(base)]

    def _has_foreign_base(self, node: Node, below: tuple[Node, ...] = ()) -> bool:
        for reference in self.outline(node.module).bases.get(node.name, ()):
            own = [base for base in self.resolve(reference) if self._is_class(base)]
            ancestors = (base for base in own if base not in below)
            if not own or any(self._has_foreign_base(base, (*below, node)) for base in ancestors):
                return True
        return False


def _data_files(package: Package, module: str, definition: Definition) -> Iterator[str]:
    """The files that it names and, if it looks for files, those in its own and in named folders."""
    for name in definition.words & package.files_by_name.keys():
        yield from package.files_by_name[name]
    if definition.finds_files:
        home = package.modules[module].rpartition("/")[0] + "/"
        for file in package.contents:
            is_near = file.startswith(home) or definition.words & set(file.split("/")[1:-1])
            if is_near and not file.endswith(".py"):
                yield file


def engine_root(engine: str) -> str:
    return f"survnet.mip.engines.{engine}:solve"
