"""Tables, figures and the page that shows them. The Snakefile imports this file, and only this."""

from pathlib import Path

from survnet.study.fingerprint import code_fingerprint, digest
from survnet.study.registry import MODULES


def report_fingerprint() -> str:
    """A digest of the code, templates and published figures that a report is made with."""
    package = Path(__file__).parents[1]
    assets = sorted([*package.glob("report/templates/*.*"), *package.glob("study/published/*.csv")])
    modules = [f"survnet.report.{module}" for module in ("__main__", *MODULES.values())]
    return digest(code_fingerprint(*modules), [path.read_text("utf-8") for path in assets])
