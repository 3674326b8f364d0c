"""What a study's report module is given, and what its `build` returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import networkx as nx
import polars as pl

from survnet.drawing.figures import Figure
from survnet.lab.report.claims import Claim
from survnet.lab.report.tables import Table
from survnet.lab.runner.instances import load_instance
from survnet.lab.runner.plan import StudyPlan


@dataclass(frozen=True)
class StudyRuns:
    """A study's plan and its finished runs on the paper's families, as `flatten` gives them."""

    plan: StudyPlan
    runs: pl.DataFrame

    def family(self, *names: str) -> pl.DataFrame:
        """The runs on these kinds of instance."""
        return self.runs.filter(pl.col("family").is_in(names))

    def graph(self, name: str) -> nx.Graph:
        return next(
            load_instance(job, instance)
            for job in self.plan.jobs
            for instance in job.instances
            if instance.source.name == name
        )


@dataclass(frozen=True)
class Section:
    """A study's part of the report.

    Attributes:
        tables, figures: A key names the files: tables/<study>-<key>.tex and .html, and
            figures/<study>-<key>.svg and .pdf. A table with no rows, or None, is left out.
        main_runs: The runs on the paper's own instances, or on ours made in their place.
        proven_there: How many of its instances the paper proved, and under which limit.
        disputed: Published values that our runs rule out.
        facts: Anything else that the study's template shows.
    """

    paper: str
    tables: Mapping[str, Table]
    figures: Mapping[str, Figure | None]
    claims: list[Claim]
    main_runs: pl.DataFrame
    proven_there: str
    disputed: list[str] = field(default_factory=list)
    facts: dict[str, Any] = field(default_factory=dict)
