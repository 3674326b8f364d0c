"""The definitions, data files and libraries that some roots can reach."""

from collections import defaultdict
from collections.abc import Iterable, Set
from typing import NamedTuple

from survnet.errors import InputError
from survnet.lab.runner.code.definitions import ANY, Definition
from survnet.lab.runner.code.digests import Code, bytes_digest
from survnet.lab.runner.code.graph import CodeGraph, Node
from survnet.lab.runner.code.libraries import distributions

# Libraries call these on objects of any class, as on a file or a mapping.
PROTOCOL_METHODS = {"close", "fileno", "flush", "keys", "read", "readline", "seek", "write"}


class Fragment(NamedTuple):
    """A piece of code that has no name in its module, such as a lambda. It can be a root."""

    module: str
    definition: Definition


class ReachableSet:
    """The nodes that are reachable from the roots added so far.

    A method is reached if its class is, and if any reached code names such an attribute.
    """

    def __init__(self, graph: CodeGraph, ignored: Set[Node] = frozenset()) -> None:
        self.graph = graph
        self.ignored = ignored
        self.nodes: set[Node] = set()
        self.fragments: list[Fragment] = []
        self._words = set(PROTOCOL_METHODS)
        self._methods: dict[Node, str] = {}  # those of the reached classes, with their names

    def add_roots(self, roots: Iterable[str]) -> None:
        """Each is `module:name`, `module:Class.method`, or `module` for all of it."""
        for root in roots:
            module, _, name = root.partition(":")
            nodes = self.graph.resolve(f"{module}:{name}")
            if not nodes or not self.graph.sources.file(module):
                raise InputError(f"{root} does not exist")
            self._words.update(name.split(".")[1:])
            self._add({*nodes, Node("import", module)})

    def add_fragments(self, fragments: list[Fragment]) -> None:
        self.fragments += fragments
        nodes: set[Node] = set()
        for module, definition in fragments:
            self._words |= definition.words
            nodes.update(self.graph.uses(module, definition), [Node("import", module)])
        self._add(nodes)

    def add_imports(self, modules: Iterable[str]) -> None:
        """Count the side effects of importing these modules."""
        self._add({Node("import", module) for module in modules})

    def _add(self, found: set[Node]) -> None:
        while waiting := found - self.nodes - self.ignored or self._named_methods() - self.nodes:
            self.nodes |= waiting
            found = set()
            for successors, words, methods in map(self.graph.successors, waiting):
                found |= successors
                self._words |= words
                self._methods |= methods

    def _named_methods(self) -> set[Node]:
        words = self._words
        return {node for node, name in self._methods.items() if name in words or ANY in words}

    def code(self) -> Code:
        parts = defaultdict(list)
        for file, part in sorted(filter(None, map(self.graph.content, self.nodes))):
            parts[file].append(part)
        for module, definition in self.fragments:
            parts[self.graph.sources.file(module) or module].append(definition.digest)
        files = {file: bytes_digest(" ".join(parts[file]).encode()) for file in sorted(parts)}
        libraries = (node.module for node in self.nodes if node.kind == "library")
        return Code(files, distributions(libraries))
