"""Digests of values and of code, which name the workflow's files."""

import ast
import hashlib
import json
from functools import cache
from pathlib import Path
from typing import Any

from survnet.problems.registry import PACKAGES

SOURCE_ROOT = Path(__file__).parents[2]
# Listing one more problem changes nothing about the others.
IGNORED = {"survnet", "survnet.problems.registry"}


def digest(*values: Any) -> str:
    """A short name for JSON values."""
    return hashlib.sha256(json.dumps(values, sort_keys=True).encode()).hexdigest()[:12]


@cache
def problem_fingerprint(problem: str) -> str:
    # Engines are imported by name, where no import statement shows them.
    engines = sorted((SOURCE_ROOT / "survnet/mip").rglob("[!_]*.py"))
    return code_fingerprint(
        f"survnet.problems.{PACKAGES[problem]}",
        "survnet.problems.pipeline",
        *(".".join(path.relative_to(SOURCE_ROOT).with_suffix("").parts) for path in engines),
    )


@cache
def code_fingerprint(*modules: str) -> str:
    """A digest of these modules and all of survnet that they import, blind to comments."""
    found: dict[str, str] = {}
    waiting = list(modules)
    while waiting:
        module = waiting.pop()
        if module not in found and module not in IGNORED and (parsed := _parse(module)):
            found[module], imported = parsed
            waiting += imported
    return digest(found)


@cache
def _parse(module: str) -> tuple[str, list[str]] | None:
    """The digest of a module's syntax tree and what it imports; None if it is no module."""
    stem = SOURCE_ROOT.joinpath(*module.split("."))
    path = stem / "__init__.py" if stem.is_dir() else stem.with_suffix(".py")
    if not path.is_file():
        return None
    tree = ast.parse(path.read_bytes(), path)
    imported = []
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            imported += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom) and node.module:
            imported += [node.module, *(f"{node.module}.{alias.name}" for alias in node.names)]
    return digest(ast.dump(tree)), [name for name in imported if name.startswith("survnet.")]
