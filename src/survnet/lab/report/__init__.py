"""Tables, figures and the pages that show them. The Snakefile imports this file, and only this.

What a study's `section.py`, `tables.py`, `figures.py` and `claims.py` are written with:

    section     what `build` is given, and what it returns
    runs        the flat frame of runs and its columns; pairing two methods
    published   a paper's figures, joined to the runs
    measures    polars expressions: means, gaps, the best run's value
    columns     `tabulate`, and the kinds of column
    charts      line, step and scatter charts
    verdicts    claims, and the tests by which they are judged
    intervals   paired time ratios, and other estimates with their intervals

`comparison`, `overview`, `coverage`, `findings`, `machines` and `run_list` make what every study
gets, `chapter` puts it together, and `page` writes it all. `layout` fits a table to a page or a
screen. `kept` makes a report again from its own folder.
"""

from pathlib import Path

import yaml

from survnet.lab.runner.fingerprint import code_fingerprint, digest
from survnet.lab.runner.registry import MODULES

# These lie in the Snakefile's folder.
DEFAULT_CONFIG = Path("config.yaml")
REFERENCE = Path("reports/reference")
REFERENCE_VERDICTS = REFERENCE / "verdicts.json"


def report_fingerprint() -> str:
    """A digest of the code, templates and published figures that a report is made with."""
    package = Path(__file__).parents[2]
    patterns = "**/templates/*.*", "lab/studies/*/*.j2", "lab/studies/*/published/*.csv"
    assets = sorted(path for pattern in patterns for path in package.glob(pattern))
    studies = [f"survnet.lab.studies.{module}" for module in MODULES.values()]
    modules = [f"{study}.{part}" for study in studies for part in ("grid", "section")]
    modules.append("survnet.lab.report.__main__")
    return digest(code_fingerprint(*modules), [path.read_text("utf-8") for path in assets])


def project_fingerprint(project: Path) -> str:
    """A digest of what a report reads in the Snakefile's folder.

    As inputs of the rule, these files would count by their dates, and none could be absent.
    """
    defaults = yaml.safe_load((project / DEFAULT_CONFIG).read_bytes())
    reference = project / REFERENCE_VERDICTS
    verdicts = reference.read_text("utf-8", "replace") if reference.is_file() else None
    return digest(repr(defaults), verdicts)
