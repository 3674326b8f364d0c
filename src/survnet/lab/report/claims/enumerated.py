"""The claims that are tested by enumeration on small graphs, and so need no runs.

A study has some if it has a module `polyhedra` with a function `claims`. The workflow calls those
in one job of its own, so that a report is rendered again without them.
"""

from collections.abc import Iterable
from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING

from survnet.lab.runner.code import definition_code
from survnet.lab.runner.plan.table import TargetPlan
from survnet.lab.runner.registry import MODULES

if TYPE_CHECKING:  # the Snakefile imports this file, and should not wait for polars
    from survnet.lab.report.claims.verdicts_file import Claims


def enumerating_studies(plan: TargetPlan) -> list[str]:
    if not (plan.common.enumeration and judges_claims(plan)):
        return []
    return [study.name for study in plan.studies if study.runs and find_spec(_module(study.name))]


def judges_claims(plan: TargetPlan) -> bool:
    """Whether the report has verdicts. The benchmark's sample is not made to test a paper."""
    return plan.target not in ("benchmark", "ablation")


def enumeration_fingerprint(studies: Iterable[str]) -> str:
    writer = "survnet.lab.report.claims.verdicts_file:write_verdicts"
    return definition_code(*(f"{_module(study)}:claims" for study in studies), writer).digest


def enumerated_claims(studies: Iterable[str]) -> "Claims":
    return {study: import_module(_module(study)).claims() for study in studies}


def _module(study: str) -> str:
    return f"survnet.lab.studies.{MODULES[study]}.polyhedra"
