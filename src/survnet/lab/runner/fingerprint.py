"""Digests of values and of code, by which the workflow knows what has changed."""

import ast
import hashlib
import json
from functools import cache
from pathlib import Path
from typing import Any

from survnet.errors import InputError

SOURCE_ROOT = Path(__file__).parents[3]
# Listing one more problem or study changes nothing about the others.
IGNORED = {"survnet", "survnet.core.registry", "survnet.lab.runner.registry"}


def digest(*values: Any) -> str:
    """A short name for JSON values."""
    return hashlib.sha256(json.dumps(values, sort_keys=True).encode()).hexdigest()[:12]


@cache
def code_fingerprint(*modules: str) -> str:
    """A digest of these modules and all of survnet that they import."""
    found: dict[str, str] = {}
    waiting = list(modules)
    while waiting:
        module = waiting.pop()
        if module not in found and module not in IGNORED:
            found[module], imported = _parse(module)
            waiting += imported
    return digest(found)


def source_checksum() -> str:
    """A digest of every Python file of survnet, byte for byte."""
    files = sorted((SOURCE_ROOT / "survnet").rglob("[!.]*.py"))  # an editor's locks start with "."
    contents = {
        str(file.relative_to(SOURCE_ROOT)): hashlib.sha256(file.read_bytes()).hexdigest()
        for file in files
    }
    return digest(contents)


def module_fingerprint(module: str) -> str:
    """A digest of one module's syntax, blind to comments, docstrings and layout."""
    return _parse(module)[0]


@cache
def _parse(module: str) -> tuple[str, list[str]]:
    """A digest of the module, and the modules of survnet that it imports."""
    path = _path(module)
    if path is None:
        return "", []
    try:
        tree = ast.parse(path.read_bytes(), path)
    except SyntaxError as error:
        raise InputError(f"{path}: line {error.lineno}: {error.msg}") from None
    package = module if path.name == "__init__.py" else module.rpartition(".")[0]
    imported = []
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            imported += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            imported += _imported_from(node, package)
        elif isinstance(body := getattr(node, "body", None), list):
            body[:] = [statement for statement in body if not _is_docstring(statement)]
    return digest(_syntax(tree)), [name for name in imported if name.startswith("survnet.")]


def _syntax(value: Any) -> str:
    """Like `ast.dump`, less the empty fields, in which the versions of Python differ."""
    if isinstance(value, list):
        return f"[{','.join(map(_syntax, value))}]"
    if not isinstance(value, ast.AST):
        return ascii(value)
    fields = ((name, item) for name, item in ast.iter_fields(value) if item not in (None, []))
    listed = ",".join(f"{name}={_syntax(item)}" for name, item in fields)
    return f"{type(value).__name__}({listed})"


def _imported_from(statement: ast.ImportFrom, package: str) -> list[str]:
    """`from a import b` reaches the module a.b if there is one, and else the module a."""
    parts = []
    if statement.level:
        parts.append(package.rsplit(".", statement.level - 1)[0])
    if statement.module:
        parts.append(statement.module)
    home = ".".join(parts)
    names = [f"{home}.{alias.name}" for alias in statement.names]
    return [name if _path(name) else home for name in names]


def _is_docstring(statement: ast.stmt) -> bool:
    return isinstance(statement, ast.Expr) and isinstance(statement.value, ast.Constant)


@cache
def _path(module: str) -> Path | None:
    stem = SOURCE_ROOT.joinpath(*module.split("."))
    # The name must match in case too, or the class `Rows` would be rows.py on macOS.
    if not module.startswith("survnet.") or not stem.name.islower():
        return None
    for path in (stem / "__init__.py", stem.with_suffix(".py")):
        if path.is_file():
            return path
    return None
