"""Common sets of instances, on which to compare methods that did not all run on every instance."""

from collections.abc import Collection
from dataclasses import dataclass

import polars as pl

from survnet.lab.report.frames.runs import distinct, under_one_limit
from survnet.lab.report.wording import counted


@dataclass(frozen=True)
class Subset:
    """Some tasks of one problem, and the runs of each method that ran on all of them.

    Attributes:
        name: Such as "27 instances", or "27 instances that dflow ran on" if there are others.
        runs: Censored at the shortest time limit on each task.
    """

    problem: str
    name: str
    runs: pl.DataFrame

    @property
    def title(self) -> str:
        return f"{self.problem}: {self.name}"

    @property
    def labels(self) -> list[str]:
        return distinct(self.runs, "label")


def subsets(runs: pl.DataFrame) -> list[Subset]:
    """For each problem, the instances of each of its methods. The largest set comes first."""
    found = []
    for (problem,), own in runs.group_by("problem", maintain_order=True):
        by_label = own.group_by("label", maintain_order=True).agg("task")
        ran_on = {label: frozenset(tasks) for label, tasks in by_label.rows()}
        owners = _task_sets(ran_on)
        for tasks in sorted(owners, key=len, reverse=True):
            labels = [label for label in ran_on if tasks <= ran_on[label]]
            chosen = own.filter(pl.col("task").is_in(list(tasks)), pl.col("label").is_in(labels))
            name = counted(len(tasks), "instance")
            if len(owners) > 1:
                name += f" that {owners[tasks]} ran on"
            found.append(Subset(problem, name, under_one_limit(chosen)))
    return found


def comparable_subsets(all_subsets: list[Subset]) -> list[Subset]:
    """Drop each subset with a single method, if that method is compared on another subset."""
    shared = [subset for subset in all_subsets if len(subset.labels) > 1]
    rivals = {(subset.problem, label) for subset in shared for label in subset.labels}
    return [
        subset
        for subset in all_subsets
        if len(subset.labels) > 1 or (subset.problem, subset.labels[0]) not in rivals
    ]


def is_shared(labels: Collection[str], *groups: str) -> pl.Expr:
    """Whether a run is by one of these methods, on a task that all of them ran on.

    A method with no run at all is disregarded. With `groups`, so is one with no run in the group.
    """
    is_chosen = pl.col("label").is_in(labels)
    methods = pl.col("label").filter(is_chosen).n_unique()
    return is_chosen & (methods.over("task") == (methods.over(groups) if groups else methods))


def on_shared_tasks(runs: pl.DataFrame, labels: Collection[str], *groups: str) -> pl.DataFrame:
    """Select the runs that meet `is_shared`, censored at the shortest limit on each task."""
    return under_one_limit(runs.filter(is_shared(labels, *groups)))


def with_shared_marked(runs: pl.DataFrame, labels: Collection[str], *groups: str) -> pl.DataFrame:
    """Keep all runs, but flag those of `on_shared_tasks` as `shared` and censor them at `limit`."""
    runs = runs.with_columns(shared=is_shared(labels, *groups)).with_row_index("place")
    limited = pl.concat([under_one_limit(runs.filter("shared")), runs.filter(~pl.col("shared"))])
    limit = pl.when("shared").then("time_limit").min().over("task")
    return limited.sort("place").with_columns(limit=limit)


def _task_sets(ran_on: dict[str, frozenset[str]]) -> dict[frozenset[str], str]:
    """Map each method's set of tasks to the first method that has it.

    A method whose set is neither a subset nor a superset of another's would be compared with no
    other. So its largest intersection with another set is added.
    """
    owners: dict[frozenset[str], str] = {}
    for label, tasks in ran_on.items():
        owners.setdefault(tasks, label)
    for label, tasks in ran_on.items():
        others = {other: ran_on[other] for other in ran_on if other != label}
        if not any(tasks <= theirs or theirs <= tasks for theirs in others.values()):
            shared = {other: tasks & theirs for other, theirs in others.items() if tasks & theirs}
            if shared:
                rival = max(shared, key=lambda other: len(shared[other]))
                owners.setdefault(shared[rival], f"{label} and {rival}")
    return owners
