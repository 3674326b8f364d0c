"""The commands behind the workflow's rules. Each imports only what its job needs."""

import os
from pathlib import Path

import click

THREAD_VARIABLES = (
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
    "NUMBA_NUM_THREADS",
)
FILE = click.Path(exists=True, path_type=Path)


@click.group()
def main() -> None:
    """Run one job of the workflow. JOB and PLAN are files that the Snakefile wrote."""
    os.environ.update(dict.fromkeys(THREAD_VARIABLES, "1"))  # read when numpy is first imported


@main.command()
@click.argument("job", type=FILE)
def instance(job: Path) -> None:
    from survnet.lab.runner.instances import make_instances
    from survnet.lab.runner.jobs import InstanceJob

    make_instances(InstanceJob.model_validate_json(job.read_bytes()))


@main.command()
@click.argument("job", type=FILE)
def preprocess(job: Path) -> None:
    from survnet.lab.runner.jobs import PreprocessJob
    from survnet.lab.runner.preprocess import preprocess_batch

    preprocess_batch(PreprocessJob.model_validate_json(job.read_bytes()))


@main.command()
@click.argument("job", type=FILE)
def solve(job: Path) -> None:
    from survnet.lab.runner.jobs import SolveJob
    from survnet.lab.runner.solve import solve_batch

    solve_batch(SolveJob.model_validate_json(job.read_bytes()))


@main.command()
@click.argument("plan", type=FILE)
@click.argument("runs", type=click.Path(path_type=Path))
def gather(plan: Path, runs: Path) -> None:
    from survnet.lab.runner.gather import write_runs
    from survnet.lab.runner.plan import TargetPlan

    write_runs(TargetPlan.model_validate_json(plan.read_bytes()), runs)


@main.command()
@click.argument("runs", type=FILE)
def audit(runs: Path) -> None:
    """Fail if two runs contradict each other."""
    import polars as pl

    from survnet.lab.report.audit import contradictions

    if found := contradictions(pl.read_parquet(runs, glob=False)):
        raise click.ClickException("\n".join(["runs contradict each other:", *found]))


@main.command("forget-errors")
def forget() -> None:
    from survnet.lab.runner.journal import forget_errors

    print(f"Forgot {forget_errors()} records of errors. The next run does them again.")


if __name__ == "__main__":
    main()
