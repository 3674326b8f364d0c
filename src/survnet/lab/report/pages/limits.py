"""A study's time limits and numbers of replicates, which each of its pages states once."""

from fnmatch import filter as matching

import polars as pl

from survnet.lab.report.frames.runs import distinct
from survnet.lab.report.wording import limit_text
from survnet.lab.runner.plan.table import StudyPlan


def limits(study: StudyPlan, runs: pl.DataFrame) -> str:
    """State the study's time limits, or return an empty text if there are no runs."""
    sentences = _limits_by_instance(runs, list(study.grid.get("instance_limits", {})))
    if len(runs.filter(pl.col("time_limit").n_unique().over("task") > 1)):
        sentences.append("Paired times and profiles count both runs at the shorter limit.")
    has_rivals = runs["label"].n_unique() > 1
    if has_rivals and study.grid.get("replicated") and runs["replicate"].n_unique() > 1:
        sentences.append("Methods differ in their number of replicates.")
    return " ".join(sentences)


def _limits_by_instance(runs: pl.DataFrame, patterns: list[str]) -> list[str]:
    """A sentence for the usual instances, and one for each pattern. The last match counts."""
    sentences = []
    for pattern in reversed(patterns):
        is_matched = pl.col("instance").is_in(matching(distinct(runs, "instance"), pattern))
        if len(own := runs.filter(is_matched)):
            sentences.append(f"Time limits on {pattern}: {_by_method(own)}.")
        runs = runs.filter(~is_matched)
    return [f"Time limits: {_by_method(runs)}.", *sentences] if len(runs) else sentences


def _by_method(runs: pl.DataFrame) -> str:
    """List the limits, as in "`best` 300 s, the others 20 s". The most common one comes last."""
    labels: dict[str, list[str]] = {}
    longest_first = runs.sort("time_limit", descending=True, maintain_order=True)
    for (label,), own in longest_first.group_by("label", maintain_order=True):
        labels.setdefault(limit_text(own["time_limit"]), []).append(f"`{label}`")
    *special, usual = sorted(labels, key=lambda limit: len(labels[limit]))
    named = [f"{' and '.join(labels[limit])} {limit}" for limit in special]
    return ", ".join([*named, f"{'the others' if special else 'all methods'} {usual}"])
