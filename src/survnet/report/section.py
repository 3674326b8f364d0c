"""What a study's report module is given, and what its `build` returns."""

from dataclasses import dataclass, field
from typing import Any

import networkx as nx
import polars as pl

from survnet.report.figures import Figure
from survnet.report.tables import Table
from survnet.study.instances import load_instance
from survnet.study.plan import StudyPlan


@dataclass(frozen=True)
class StudyRuns:
    """A study's plan and its finished runs, of which there is at least one."""

    plan: StudyPlan
    runs: pl.DataFrame

    def graph(self, name: str) -> nx.Graph:
        return next(
            load_instance(job.batch, instance)
            for job in self.plan.jobs
            for instance in job.batch.instances
            if instance.source.name == name
        )


@dataclass(frozen=True)
class Section:
    """Tables and figures by key, and further `facts` for the study's template.

    The key names the files: tables/<study>-<key>.tex and .html, figures/<study>-<key>.svg and
    .pdf. A table with no rows is left out.
    """

    tables: dict[str, Table] = field(default_factory=dict)
    figures: dict[str, Figure] = field(default_factory=dict)
    facts: dict[str, Any] = field(default_factory=dict)
