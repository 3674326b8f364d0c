"""Where the workflow's files go, below its working folder."""

import re
from collections.abc import Iterable, Iterator
from pathlib import Path

GENERATED = Path("instances/generated")
DOWNLOADS = Path("instances/downloads")
RESULTS = Path("results")
REPORTS = Path("reports")
RUNS = "runs.parquet"
RECIPES = "recipes.jsonl"
MAX_PART_LENGTH = 60  # characters, so that a few parts fit into a file name of 255


def slug(*parts: object) -> str:
    """The parts as one file name, with a dot between them and none within them."""
    return ".".join(re.sub(r"[^A-Za-z0-9_+-]+", "_", str(part))[:MAX_PART_LENGTH] for part in parts)


def file_name(text: str) -> str:
    """The text as a file name that is safe in a shell and in a Snakemake pattern."""
    safe = re.sub(r"^\.|[^A-Za-z0-9_+.@-]+", "_", text)
    return safe[: 2 * MAX_PART_LENGTH]


def distinct_file_names(names: Iterable[str]) -> Iterator[str]:
    """Names that would share a file, even on a disk that ignores case, are numbered."""
    taken = set()
    for name in map(file_name, names):
        candidate = name
        number = 1
        while candidate.lower() in taken:
            number += 1
            candidate = f"{name}-{number}"
        taken.add(candidate.lower())
        yield candidate


def gathered_file(target: str) -> Path:
    """The file with a digest of the records that the target's report was last gathered from."""
    return RESULTS / "configs" / f"{target}.gathered"


def runs_file(path: str | Path) -> Path:
    """The path itself, or the runs in it if it is a report folder."""
    location = Path(path).expanduser()
    return location / RUNS if location.is_dir() else location
