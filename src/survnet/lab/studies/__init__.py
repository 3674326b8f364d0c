"""One package for each study. A study repeats one paper's experiments, in these modules:

grid, generators  the instances, and which methods run on them
published/        the paper's published values, as CSV
section           `build`, which assembles the study's part of the report from the rest
measures          the quantities that the paper measures, as polars expressions
tables, figures   our counterparts of the paper's tables and figures
claims, *_claims  the paper's claims, and the tests of each
deciding_runs     the commands whose runs decide those tests
findings          what our runs show that the paper does not
polyhedra/        the paper's theorems, tested by enumeration on small graphs
"""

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
