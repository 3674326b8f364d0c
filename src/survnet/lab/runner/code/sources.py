"""The files of survnet, and of the packages and modules outside it that are not installed."""

import os
import sys
from contextlib import suppress
from functools import cache, cached_property
from importlib.machinery import PathFinder
from importlib.util import find_spec
from pathlib import Path

from survnet.lab.runner.code.digests import bytes_digest, digest


class Package:
    """A top-level package or module. Its files are named by their paths below its parent.

    Names are looked up in a listing, so that they match in case on any disk.
    """

    def __init__(self, path: Path) -> None:
        self.path = path
        self.contents: dict[str, bytes] = {}
        if path.is_file():
            self._read(str(path))
        for folder, subfolders, names in os.walk(path, followlinks=True):
            subfolders[:] = filter(_is_source, subfolders)
            for name in filter(_is_source, names):
                self._read(os.path.join(folder, name))

    def _read(self, path: str) -> None:
        name = self.path.name + path.removeprefix(str(self.path)).replace(os.sep, "/")
        with suppress(OSError), open(path, "rb") as file:  # Python could not read it either
            self.contents[name] = file.read()

    @cached_property
    def checksum(self) -> str:
        return digest({name: bytes_digest(content) for name, content in self.contents.items()})

    @cached_property
    def modules(self) -> dict[str, str]:
        """The file of each module. That of a folder without `__init__.py` does not exist."""
        files = [name for name in self.contents if name.endswith(".py")]
        modules = {name.removesuffix(".py").replace("/", "."): name for name in files}
        for name in self.contents:
            while name := name.rpartition("/")[0]:
                modules.setdefault(f"{name.replace('/', '.')}.__init__", f"{name}/__init__.py")
        packages = [module for module in modules if module.endswith(".__init__")]
        return modules | {each.removesuffix(".__init__"): modules.pop(each) for each in packages}

    @cached_property
    def files_by_name(self) -> dict[str, list[str]]:
        """The files that a string in the code may name. Such a name has a suffix."""
        named: dict[str, list[str]] = {}
        for file in self.contents:
            if "." in (name := file.rpartition("/")[2]) and name != "__init__.py":
                named.setdefault(name, []).append(file)
        return named


def _is_source(name: str) -> bool:
    """Whether it is neither a cache nor an editor's lock or backup."""
    return not name.startswith((".", "#", "__pycache__")) and not name.endswith(("~", ".pyc"))


class Sources:
    """A package, and those outside it that its code was found to import, each read once.

    Attributes:
        outside: For each imported name that is not installed, its package, if it was found.
    """

    def __init__(self, path: Path) -> None:
        self.main = Package(path)
        self.outside: dict[str, Package | None] = {}
        self._installed = set(sys.stdlib_module_names)

    def package(self, module: str, last_seen: Path | None = None) -> Package | None:
        """The package that holds `module`, or None for a library.

        Args:
            last_seen: Where it is if not on the search path, since code may extend that path.
        """
        top = module.partition(".")[0]
        if top == self.main.path.name:
            return self.main
        is_new = top not in self.outside or (last_seen and not self.outside[top])
        if is_new and top not in self._installed:
            path = _locate(top) or (last_seen if last_seen and last_seen.exists() else None)
            if path and is_installed(path):
                self._installed.add(top)
            else:
                self.outside[top] = Package(path) if path else None
        return self.outside.get(top)

    def file(self, module: str) -> str | None:
        package = self.package(module)
        return package.modules.get(module) if package else None


@cache
def survnet_sources() -> Sources:
    return Sources(Path(__file__).parents[3])


@cache
def source_path(file: str) -> Path | None:
    """Where a file of `Code.files` lies."""
    package = survnet_sources().package(file.partition("/")[0])
    return package.path.parent / file if package else None


def is_installed(path: Path) -> bool:
    """Whether an installer put it there, so that its version identifies its content."""
    if {"site-packages", "dist-packages"} & set(path.parts):
        return True
    return any(path.parent.glob(f"{path.stem}-*.dist-info"))


def _locate(top: str) -> Path | None:
    """Where a job finds the name. Like any `python -m`, it looks in the working folder first."""
    try:
        spec = PathFinder.find_spec(top, [os.getcwd(), *sys.path]) or find_spec(top)
    except ValueError:  # a module that was made in memory
        return None
    if spec is None:
        return None
    origin = next(iter(spec.submodule_search_locations or []), spec.origin)
    return Path(origin) if origin else None
