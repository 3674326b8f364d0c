"""The shell command that a report prints for the runs that would decide a test."""

import json
import shlex
from collections.abc import Sequence
from typing import Any


def snakemake_command(
    study: str,
    *,
    instances: Sequence[str] = (),
    problems: Sequence[str] = (),
    methods: Sequence[str] = (),
    cores: int = 2,
    **config: Any,
) -> str:
    """Build the command that runs a part of a study.

    Args:
        instances, problems, methods: The shell-style patterns of the config's key `only`.
        config: Other top-level keys of the config, such as the study's own block.

    >>> print(snakemake_command("star", methods=["paper"], time_limit="paper"))
    snakemake --cores 2 star --config only='{"methods": ["paper"]}' time_limit=paper
    """
    patterns = {"instances": instances, "problems": problems, "methods": methods}
    if only := {key: list(values) for key, values in patterns.items() if values}:
        config = {"only": only} | config
    settings = [
        f"{key}={shlex.quote(value if isinstance(value, str) else json.dumps(value))}"
        for key, value in config.items()
    ]
    return " ".join([f"snakemake --cores {cores} {study} --config", *settings])
