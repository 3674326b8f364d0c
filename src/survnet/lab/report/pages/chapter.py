"""All that a report knows about one study."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from importlib import import_module
from types import ModuleType

import polars as pl

from survnet.lab.report.claims.reference import ShownClaim, with_reference
from survnet.lab.report.claims.verdicts import Claim
from survnet.lab.report.comparison.methods import (
    STRESS_FAMILIES,
    comparison_figures,
    comparison_tables,
)
from survnet.lab.report.comparison.proofs import new_proofs, proven_here
from survnet.lab.report.comparison.seeds import seeds_table
from survnet.lab.report.frames.evidence import Statement
from survnet.lab.report.frames.programs import IS_PROGRAM
from survnet.lab.report.frames.runs import IS_OWN, flatten_repeats
from survnet.lab.report.pages.coverage import Coverage, RunKey, coverage, rounds_covered
from survnet.lab.report.pages.limits import limits
from survnet.lab.report.pages.machines import provenance
from survnet.lab.report.pages.overview import errors_table, false_claims_table
from survnet.lab.report.section import Section, StudyRuns
from survnet.lab.runner.plan.table import StudyPlan
from survnet.lab.runner.registry import MODULES

# No paper's table or claim has the user's own instances and programs, or the stress tests.
IS_EXTRA = IS_OWN | IS_PROGRAM | pl.col("family").is_in(STRESS_FAMILIES)


@dataclass(frozen=True)
class Chapter:
    """A study in the report.

    Attributes:
        runs: With every solver seed.
        too_large: The number of runs that Gurobi's licence refused.
        section: With the shared tables and figures, and without empty ones or columns.
        shared: The keys of the tables and figures that every study has.
        limits: Its time limits, and any caveat on its times, in sentences.
        provenance: Which runs were timed on another machine or made by older code, if any.
    """

    plan: StudyPlan
    runs: pl.DataFrame
    too_large: int
    section: Section
    shared: list[str]
    claims: list[ShownClaim]
    coverage: Coverage | None
    rounds: Coverage
    limits: str
    provenance: str

    @property
    def heading(self) -> str:
        return self.section.problem or self.section.paper

    @property
    def citation(self) -> str:
        """The paper's authors and title, or nothing for a study that is not from a paper."""
        section = self.section
        return f"{section.paper}: {section.title}." if section.title else ""

    @property
    def template(self) -> str:
        return f"{MODULES[self.plan.name]}/section.html.j2"

    @property
    def errors(self) -> int:
        return len(self.runs.filter(status="error"))

    @property
    def false_claims(self) -> int:
        return len(self.runs.filter("false_claim"))

    @property
    def unfinished(self) -> int:
        return max(0, self.plan.run_count - len(self.runs) - self.too_large)

    @property
    def open_runs(self) -> int:
        """The number of runs of `best` that ended without a proof."""
        return len(self.runs.filter(~pl.col("ended"), pl.col("status") != "error", label="best"))

    @cached_property
    def proven_here(self) -> Statement:
        return proven_here(self.section)

    @cached_property
    def new_proofs(self) -> list[Statement]:
        return new_proofs(self.section)


def section_module(study: str) -> ModuleType:
    """Import the study's section.py by name, since studies import the report."""
    return import_module(f"survnet.lab.studies.{MODULES[study]}.section")


def build_chapter(
    study: StudyPlan,
    stored: pl.DataFrame,
    too_large: int,
    reference: Sequence[Claim],
    default_grid: set[RunKey] | None,
    enumerated: Sequence[Claim],
    judges_claims: bool,
) -> Chapter:
    """Build a chapter from `stored`, the study's rows of runs.parquet, which may be empty."""
    runs = flatten_repeats(stored)
    first_seed = runs.filter(repeat=0)
    section: Section = section_module(study.name).build(StudyRuns(study, runs.filter(~IS_EXTRA)))
    section = replace(section, claims=[*section.claims, *enumerated])
    if not judges_claims:
        section = replace(section, claims=[], checks=[], findings=[], new_proofs=[])
    tables = {
        **comparison_tables(first_seed, section),
        "seeds": seeds_table(runs),
        "false-claims": false_claims_table(runs),
        "errors": errors_table(runs),
    }
    figures = comparison_figures(first_seed)
    section = replace(
        section,
        tables={
            key: table.without_empty_columns()
            for key, table in {**section.tables, **tables}.items()
            if table.rows
        },
        figures={key: figure for key, figure in {**section.figures, **figures}.items() if figure},
    )
    compared = first_seed.filter(~pl.col("family").is_in(STRESS_FAMILIES))
    return Chapter(
        plan=study,
        runs=runs,
        too_large=too_large,
        section=section,
        shared=[*tables, *figures],
        claims=with_reference(section.claims, reference),
        coverage=coverage(first_seed, default_grid),
        rounds=rounds_covered([study], runs),
        limits=f"{limits(study, compared)} {section.timing_caveat}".strip(),
        provenance=provenance(runs),
    )
