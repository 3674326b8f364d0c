"""Turns the table of runs into a report: its tables, figures, verdicts and pages.

A study's `section.py` builds a `section.Section` with the first four packages. The others add
what every study gets. Each package's `__init__.py` lists its modules.

    frames/      the runs and the papers' published values, as polars frames
    statistics/  means, gaps and confidence intervals
    exhibits/    tables and charts, and their rendering as HTML, LaTeX and CSV
    claims/      a paper's claims, their statistical tests, and the verdicts
    comparison/  the tables and figures that compare a study's methods
    pages/       the report's pages; `pages.render.write_report` is the entry point
    changes/     `survnet compare`: what changed between two sets of runs
    templates/   Jinja templates, the style sheet and the pages' scripts

`audit` looks for runs that contradict each other, and `archive` exports the instances; each is the
rule of that name. `saved_report` renders a report again from its own folder. `wording` formats
counts and limits, and `laureana_thesis` has what two studies of one thesis share.

The Snakefile imports this file, so it must not import anything slow.
"""

from pathlib import Path

from survnet.lab.runner.code import definition_code, digest
from survnet.lab.runner.plan.planner import read_config

# These lie in the Snakefile's folder.
DEFAULT_CONFIG = Path("config.yaml")
REFERENCE = Path("reports/reference")
REFERENCE_VERDICTS = REFERENCE / "verdicts.json"


def report_fingerprint() -> str:
    """A digest of the code, templates and published figures that a report is made with."""
    return definition_code("survnet.lab.commands.reporting:report").digest


def project_fingerprint(project: Path) -> str:
    """A digest of what a report reads in the Snakefile's folder.

    As inputs of the rule, these files would count by their dates, and none could be absent.
    """
    defaults = read_config(project / DEFAULT_CONFIG)
    reference = project / REFERENCE_VERDICTS
    verdicts = reference.read_text("utf-8", "replace") if reference.is_file() else None
    return digest(repr(defaults), verdicts)
