"""A line on standard output for each finished job. Snakemake's own log goes to standard error."""

import logging
import time
from dataclasses import dataclass

from snakemake_interface_logger_plugins.common import LogEvent


@dataclass(frozen=True)
class Step:
    """A job's output, and the number of runs that it has yet to do."""

    output: str
    runs: int

    @property
    def work(self) -> int:
        """Starting a job takes about as long as a short run."""
        return 1 + self.runs


class Progress(logging.Handler):
    """Listens to Snakemake's log. `steps` has the jobs that will run, by Snakemake's job id."""

    def __init__(self, steps: dict[int, Step]) -> None:
        super().__init__()
        self._waiting = dict(steps)
        self._runs = sum(step.runs for step in steps.values())
        self._runs_done = 0
        self._work_done = 0
        self._started = time.monotonic()

    def emit(self, record: logging.LogRecord) -> None:
        event = getattr(record, "event", None)
        if event not in (LogEvent.JOB_FINISHED, LogEvent.JOB_ERROR):
            return
        id_field = "job_id" if event == LogEvent.JOB_FINISHED else "jobid"
        step = self._waiting.pop(getattr(record, id_field, -1), None)
        if step is None:
            return
        if event == LogEvent.JOB_ERROR:
            self._show(f"FAILED: {step.output}")
        else:
            self._runs_done += step.runs
            self._work_done += step.work
            self._show(step.output)

    def _show(self, text: str) -> None:
        runs = f"{self._runs_done:,} of {self._runs:,} runs"
        print(f"[{runs}, {self._time_left()} left] {text}", flush=True)

    def _time_left(self) -> str:
        """At the pace so far."""
        pace = (time.monotonic() - self._started) / max(self._work_done, 1)
        seconds = pace * sum(step.work for step in self._waiting.values())
        if seconds < 90:
            return f"about {seconds:.0f} s"
        if seconds < 90 * 60:
            return f"about {seconds / 60:.0f} min"
        return f"about {seconds / 3600:.1f} h"
