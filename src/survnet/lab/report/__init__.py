"""Tables, figures and the page that shows them. The Snakefile imports this file, and only this."""

from pathlib import Path

from survnet.lab.runner.fingerprint import code_fingerprint, digest
from survnet.lab.runner.registry import MODULES


def report_fingerprint() -> str:
    """A digest of the code, templates and published figures that a report is made with."""
    package = Path(__file__).parents[2]
    patterns = "**/templates/*.*", "lab/studies/*/*.j2", "lab/studies/*/published/*.csv"
    assets = sorted(path for pattern in patterns for path in package.glob(pattern))
    modules = [f"survnet.lab.studies.{module}.section" for module in MODULES.values()]
    modules.append("survnet.lab.report.__main__")
    return digest(code_fingerprint(*modules), [path.read_text("utf-8") for path in assets])
