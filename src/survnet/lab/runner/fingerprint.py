"""Digests of values and of code, which name the workflow's files."""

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


def module_fingerprint(module: str) -> str:
    """A digest of one module's syntax, blind to comments, docstrings and layout."""
    return _parse(module)[0]


@cache
def _parse(module: str) -> tuple[str, list[str]]:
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
            above = package.rsplit(".", node.level - 1)[0] if node.level else None
            home = ".".join(filter(None, (above, node.module)))
            names = (f"{home}.{alias.name}" for alias in node.names)
            imported += [name if _path(name) else home for name in names]
        elif isinstance(body := getattr(node, "body", None), list):
            body[:] = [statement for statement in body if not _is_docstring(statement)]
    return digest(ast.dump(tree)), [name for name in imported if name.startswith("survnet.")]


def _is_docstring(statement: ast.stmt) -> bool:
    return isinstance(statement, ast.Expr) and isinstance(statement.value, ast.Constant)


@cache
def _path(module: str) -> Path | None:
    stem = SOURCE_ROOT.joinpath(*module.split("."))
    places = (
        (stem / "__init__.py", stem.with_suffix(".py")) if module.startswith("survnet.") else ()
    )
    # The name must match in case too, or `Rows` would be rows.py on macOS.
    return next((p for p in places if p.is_file() and stem.name.islower()), None)
