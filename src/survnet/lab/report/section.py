"""The interface of a study's `section.py`: the argument of `build`, and its result."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import networkx as nx
import polars as pl

from survnet.drawing.figures import Figure
from survnet.lab.report.claims.verdicts import Claim
from survnet.lab.report.exhibits.tables import Table
from survnet.lab.runner.jobs.instances import build_instance
from survnet.lab.runner.plan.table import StudyPlan


@dataclass(frozen=True)
class StudyRuns:
    """A study's plan and its finished runs on the paper's families.

    Attributes:
        repeats: With every solver seed, as `flatten_repeats` gives them.
    """

    plan: StudyPlan
    repeats: pl.DataFrame

    @cached_property
    def runs(self) -> pl.DataFrame:
        """The runs with the first solver seed."""
        return self.repeats.filter(repeat=0)

    def family(self, *names: str) -> pl.DataFrame:
        """The runs on these kinds of instance."""
        return self.runs.filter(pl.col("family").is_in(names))

    def graph(self, name: str) -> nx.Graph:
        return build_instance(self.plan.instances[name])


@dataclass(frozen=True)
class Exhibit:
    """A numbered table or figure of results in a paper.

    Attributes:
        number: As the paper has it, such as "Table 5.3".
        shows: What it shows, in a few words of our own.
        ours: The keys of our counterparts, among the section's tables and figures.
        remark: How ours differs, or why there is none.
    """

    number: str
    shows: str
    ours: tuple[str, ...] = ()
    remark: str = ""


@dataclass(frozen=True)
class NewProofs:
    """Our counterparts of a group of instances of which the paper left some unsolved.

    The front page and the README count how many of them `best` proves.

    Attributes:
        instances: Such as "Rings, 30 nodes".
        runs: Every method's runs on them.
        proven_there: Such as "22 of 32, in 10 h".
        attribution: A sentence on where the gain comes from, if it is not all due to `best`.
    """

    instances: str
    runs: pl.DataFrame
    proven_there: str
    attribution: str = ""


@dataclass(frozen=True)
class Section:
    """A study's part of the report. It is built from any runs, or from none.

    In its sentences, captions and headings, a method's label between backticks is set as code.

    Attributes:
        paper: The authors and the year.
        tables, figures: A key names the files: tables/<study>-<key>.tex, .html and .csv, and
            figures/<study>-<key>.svg and .pdf. A table with no rows, or None, is left out.
        main_runs: The runs on the paper's own instances, or on our counterpart of each.
            The count of proofs and the speed-ups are over these.
        proven_there: How many of its instances the paper proved, and under which limit.
        problem, title: The problem's name, and the paper's title.
        findings: What these runs show that the paper does not, as short `Statement`s. The
            first is the most important, and is also on the front page.
        checks: Tests whose outcome follows from how we built the methods or instances. They
            check our own code, and give no verdict on the paper.
        exhibits: Every table and figure of results in the paper.
        paper_methods: The labels that rebuild the paper's exact methods. `best` is measured
            against the fastest of them.
        timing_caveat: What a reader of the speed-ups must know about these runs.
        disputed: Published values that our runs rule out.
        facts: Anything else that the study's template shows.
    """

    paper: str
    tables: Mapping[str, Table]
    figures: Mapping[str, Figure | None]
    claims: list[Claim]
    main_runs: pl.DataFrame
    proven_there: str
    problem: str = ""
    title: str = ""
    new_proofs: Sequence[NewProofs] = ()
    findings: Sequence[str] = ()
    checks: Sequence[Claim] = ()
    exhibits: Sequence[Exhibit] = ()
    paper_methods: Sequence[str] = ("paper",)
    timing_caveat: str = ""
    disputed: list[str] = field(default_factory=list)
    facts: dict[str, Any] = field(default_factory=dict)
