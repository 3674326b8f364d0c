"""Warnings about other differences between A and B that may explain a change."""

import json
from collections.abc import Iterable

import polars as pl

from survnet.lab.report.changes.pairing import other
from survnet.lab.report.wording import counted

MAX_EXAMPLES = 3  # examples in a warning, which should stay a line or two
SETTINGS = {
    "machine": "Machines",
    "time_limit": "Time limits (s)",
    "memory_limit": "Memory limits (MB)",
    "engine": "Engines",
    "seed": "Seeds",
}


def describe(letter: str, name: str, runs: pl.DataFrame) -> str:
    last = runs["finished"].max()
    ending = f", the last from {str(last)[:16].replace('T', ' ')} UTC" if last else ""
    return f"{letter} is {name}: {counted(len(runs), 'run')}{ending}."


def warnings(
    a: pl.DataFrame, b: pl.DataFrame, tasks: pl.DataFrame, pairs: pl.DataFrame
) -> list[str]:
    found = [*_settings(pairs)]
    if changes := version_changes(pairs):
        found.append(f"Versions differ: {_some(changes)}.")
    return [*found, *_graphs(tasks), *_unpaired(a, b, pairs)]


def flagged_runs(pairs: pl.DataFrame) -> Iterable[str]:
    """Count each side's runs that are from older code, or in which a program's claim is false."""
    kinds = {"older_code": "Made by older code", "false_claim": "With a false claim, so not ended"}
    for letter, side in (("A", "other."), ("B", "")):
        for flag, words in kinds.items():
            if count := pairs.filter(side + flag)[f"{side}run"].n_unique():
                yield f"{words}: {counted(count, 'run')} of {letter}."


def _settings(pairs: pl.DataFrame) -> Iterable[str]:
    for name, subject in SETTINGS.items():
        differing = pairs.filter(pl.col(name) != other(name))
        if name == "engine":  # a failed run records the engine that was asked for
            differing = differing.filter(pl.col("status") != "error", other("status") != "error")
        if name == "seed":  # two methods' seeds get a remark of their own
            differing = differing.filter(pl.col("paired_as") != "")
        if len(differing):
            values = differing.select(other(name), name).unique(maintain_order=True)
            changes = [f"{_shown(old)} in A, {_shown(new)} in B" for old, new in values.rows()]
            yield f"{subject} differ in {counted(len(differing), 'pair')}: {_some(changes)}."


def version_changes(pairs: pl.DataFrame) -> list[str]:
    changes = set()
    for texts in pairs.select(other("versions"), "versions").drop_nulls().unique().rows():
        old, new = map(json.loads, texts)
        changes |= {
            f"{package} {old[package]} in A, {new[package]} in B"
            for package in old.keys() & new.keys()
            if old[package] != new[package]
        }
    return sorted(changes)


def _graphs(tasks: pl.DataFrame) -> Iterable[str]:
    instances = tasks.select("study", "instance", "graphs").unique(maintain_order=True)
    if different := instances.filter(graphs="different").rows():
        names = _some([f"{study} {instance}" for study, instance, _ in different])
        count = counted(len(different), "instance")
        yield (
            f"Left out, since the same name stands for another graph: {count} ({names}). "
            "Another seed, generator or file can cause this."
        )
    if alike := len(instances.filter(graphs="alike")):
        yield (
            f"Paired by name, arguments and sizes alone: {counted(alike, 'instance')}. The code "
            "that makes them differs, and older records have no digest of the graph."
        )


def _unpaired(a: pl.DataFrame, b: pl.DataFrame, pairs: pl.DataFrame) -> Iterable[str]:
    for letter, runs, paired in (("A", a, "other.run"), ("B", b, "run")):
        alone = runs.join(pairs, left_on="run", right_on=paired, how="anti")
        if len(alone):
            studies = alone["study"].value_counts().sort("study").rows()
            counts = ", ".join(f"{study} {count:,}" for study, count in studies)
            yield f"Without a partner: {counted(len(alone), 'run')} of {letter} ({counts})."


def _shown(value: str | float) -> str:
    if isinstance(value, float):
        return f"{value:g}"
    if isinstance(value, str) and value.startswith("{"):
        return "(" + ", ".join(f"{key} {item}" for key, item in json.loads(value).items()) + ")"
    return str(value)


def _some(examples: list[str]) -> str:
    rest = len(examples) - MAX_EXAMPLES
    return "; ".join(examples[:MAX_EXAMPLES]) + (f"; and {rest:,} more" if rest > 0 else "")
