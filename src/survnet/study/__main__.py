"""The commands behind the workflow's rules. Each imports only what its job needs."""

import os
from pathlib import Path

import click

from survnet.study.jobs import InstanceJob, PreprocessJob, SolveJob

THREAD_VARIABLES = (
    *("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"),
    *("VECLIB_MAXIMUM_THREADS", "NUMBA_NUM_THREADS"),
)


@click.group()
def main() -> None:
    """Run one job of the workflow. JOB is its description in JSON."""
    os.environ.update(dict.fromkeys(THREAD_VARIABLES, "1"))  # read when numpy is first imported


@main.command()
@click.argument("job")
def instance(job: str) -> None:
    from survnet.study.instances import make_instances

    make_instances(InstanceJob.model_validate_json(job))


@main.command()
@click.argument("job")
def preprocess(job: str) -> None:
    from survnet.study.preprocess import preprocess_batch

    preprocess_batch(PreprocessJob.model_validate_json(job))


@main.command()
@click.argument("job")
def solve(job: str) -> None:
    from survnet.study.solve import solve_batch

    solve_batch(SolveJob.model_validate_json(job))


@main.command()
@click.argument("plan", type=click.Path(exists=True, path_type=Path))
@click.argument("runs", type=click.Path(path_type=Path))
def gather(plan: Path, runs: Path) -> None:
    from survnet.study.gather import write_runs
    from survnet.study.plan import TargetPlan

    write_runs(TargetPlan.model_validate_json(plan.read_bytes()), runs)


if __name__ == "__main__":
    main()
