"""One folder for each study: its grid, generators, published figures and report."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from survnet.lab.runner.registry import MODULES

if TYPE_CHECKING:  # `survnet generate` comes through here, and may lack the workflow's libraries
    from survnet.lab.runner.experiment import Study


def load_studies() -> "dict[str, Study[Any]]":
    """The `STUDY` in each folder's grid.py, by the study's name."""
    return {
        name: import_module(f"{__name__}.{folder}.grid").STUDY for name, folder in MODULES.items()
    }
