"""Which runs share a job, and in what order the jobs start.

A job takes a few seconds to load the solver and its kernels, which is longer than most runs. So
neighbouring batches are merged, as long as their jobs stay small enough to spread over the cores.

The runs are ordered in rounds. Round k has the k-th replicate of every scenario, so a workflow
that is stopped early has a balanced sample.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from survnet.lab.runner.experiment import Batch
from survnet.lab.runner.runs import Run, Setup

MAX_RUNS = 32  # in a job of the first round; in round k, a job may have k times as many
MAX_SECONDS = 3 * 3600.0  # for the sum of the time limits of a job's runs
MIN_JOBS = 8  # for each method of a study, unless they would be shorter than SHORT_JOB_SECONDS
SHORT_JOB_SECONDS = 300.0

# The batches of a round get priorities from this down to 0, since they come from easy to hard.
# The jobs of `best`, which is the cheapest method, get this much more.
PRIORITY_RANGE = 100
ROUND_PRIORITY = 3 * PRIORITY_RANGE  # each round gets this much more than the next
MAX_ROUNDS = 1000  # later ones share the lowest priorities


@dataclass(frozen=True)
class BatchRuns:
    """The runs of one of a study's batches, in one round. Rounds count from 0."""

    name: str
    round: int
    is_own: bool
    runs: list[Run]


def in_rounds(batches: Iterable[Batch]) -> list[Batch]:
    """Batches of one replicate each: the first of every scenario, then the second, and so on."""
    rounds: dict[int, list[Batch]] = {}
    for batch in batches:
        for replicate in sorted({source.replicate for source in batch.sources}):
            name = f"round{replicate + 1}-{batch.name}" if replicate else batch.name
            sources = [source for source in batch.sources if source.replicate == replicate]
            rounds.setdefault(replicate, []).append(replace(batch, name=name, sources=sources))
    return [batch for replicate in sorted(rounds) for batch in rounds[replicate]]


def merged(parts: Iterable[BatchRuns]) -> Iterator[list[BatchRuns]]:
    """Group consecutive batches. The user's files are never grouped with a study's instances."""
    group: list[BatchRuns] = []
    counts: Counter[Setup] = Counter()
    for part in parts:
        added = Counter(run.setup for run in part.runs)
        if group and not (part.is_own == group[0].is_own and _fits(counts + added, group[0].round)):
            yield group
            group, counts = [], Counter()
        group.append(part)
        counts += added
    if group:
        yield group


def max_job_seconds(setup: Setup, run_count: int) -> float:
    """The most that the time limits of a job may add up to, for a method with this many runs.

    Methods other than `best` often reach their limits, so they get enough jobs for several cores.
    """
    if setup.label == "best":
        return MAX_SECONDS
    share = run_count * setup.time_limit / MIN_JOBS
    return min(max(share, SHORT_JOB_SECONDS), MAX_SECONDS)


def split_into_jobs(parts: dict[str, list[Run]], seconds: float) -> Iterator[tuple[str, list[Run]]]:
    """Split one method's runs on a merged batch into named jobs of about this many seconds."""
    names: list[str] = []
    runs: list[Run] = []
    for name, added in parts.items():
        if runs and added and worst_seconds([*runs, *added]) > seconds:
            yield span_name(names), runs
            names, runs = [], []
        names.append(name)
        runs += added
    yield span_name(names), runs


def span_name(names: list[str]) -> str:
    return names[0] if len(names) == 1 else f"{names[0]}..{names[-1]}"


def worst_seconds(runs: list[Run]) -> float:
    """The time that these runs of one method take if each reaches its limit."""
    return len(runs) * runs[0].setup.time_limit


def priority(index: int, rounds: list[int]) -> int:
    """The priority of `best` on the batch with this index, given each batch's first round."""
    peers = rounds.count(rounds[index])
    earlier_peers = rounds[:index].count(rounds[index])
    in_round = 2 * PRIORITY_RANGE - PRIORITY_RANGE * earlier_peers // peers
    return ROUND_PRIORITY * max(MAX_ROUNDS - rounds[index], 0) + in_round


def _fits(counts: Counter[Setup], first_round: int) -> bool:
    """Whether these runs may form one batch. A job has one limit, so a method needs one setup."""
    if len({(setup.problem, setup.label) for setup in counts}) < len(counts):
        return False
    return all(
        count <= MAX_RUNS * (first_round + 1) and count * setup.time_limit <= MAX_SECONDS
        for setup, count in counts.items()
    )
