"""The line that a job prints when it has done some runs.

The rule `start` writes the time and the number of runs left into a file, and each job adds its
own number. Nothing else depends on that file.
"""

import time
from pathlib import Path


def progress_line(counts_file: Path, runs: int, output: Path) -> str:
    """The runs done, and the time left at the pace so far."""
    with counts_file.open("a") as file:
        print(runs, file=file)
    started, total, *counts = map(int, counts_file.read_text().split())
    done = min(sum(counts), total)
    seconds = (time.time() - started) * (total - done) / max(done, 1)
    return f"[{done:,} of {total:,} runs, about {_duration(seconds)} left] {output}"


def _duration(seconds: float) -> str:
    if seconds < 90:
        return f"{seconds:.0f} s"
    if seconds < 90 * 60:
        return f"{seconds / 60:.0f} min"
    return f"{seconds / 3600:.1f} h"
