"""How long a run and a job may take."""

from collections.abc import Sequence

from survnet.lab.runner.runs import Run

# Total seconds that a job may wait for Gurobi's licence. Another job may hold it for a whole batch.
LICENCE_TIMEOUT = 12 * 3600.0
COMPILING_MINUTES = 10


def hang_timeout(time_limit: float) -> float:
    """Seconds after which a run counts as hung. Reading and checking lie outside its limit."""
    return 1.25 * time_limit + 30


def job_minutes(runs: Sequence[Run]) -> int:
    """The longest that a job with these runs can take. A cluster kills it then."""
    seconds = sum(hang_timeout(run.setup.time_limit) for run in runs)
    waiting = LICENCE_TIMEOUT if any(run.setup.engine == "gurobi" for run in runs) else 0
    return int((seconds + waiting) / 60) + COMPILING_MINUTES
