"""Fingerprints of the code that a run can execute, which tell the workflow what to run again.

A fingerprint is a digest of the module-level definitions that are reachable from some roots in a
static dependency graph. The analysis is conservative: when in doubt, it includes a definition.
Comments, docstrings, layout and the version of Python have no effect.

    sources         finds the source files, including a user's modules outside the package
    definitions     computes a statement's digest, and the names that it uses
    outline         splits a module into definitions and side effects
    graph           resolves each name, through imports, to the definitions it may refer to
    reachability    searches that graph from the roots
    libraries       names the distributions that can change a result
    values          describes a live object, such as a method with its bound arguments
    catalogue       lists all problems and methods, which `introspection` finds in a subprocess
    fingerprints    chooses the roots of a run
    cache           keeps the results in the user's cache folder

The Snakefile imports this package, so it imports neither numba, numpy, networkx nor polars.
"""

from survnet.lab.runner.code.catalogue import MethodEntry, find_entry, find_methods
from survnet.lab.runner.code.digests import Code, digest
from survnet.lab.runner.code.fingerprints import (
    definition_code,
    preprocessing_code,
    program_code,
    run_code,
)
from survnet.lab.runner.code.sources import source_path

__all__ = [
    "Code",
    "MethodEntry",
    "definition_code",
    "digest",
    "find_entry",
    "find_methods",
    "preprocessing_code",
    "program_code",
    "run_code",
    "source_path",
]
