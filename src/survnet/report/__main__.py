"""The command behind the rule `render`."""

from pathlib import Path

import click
import polars as pl

from survnet.report.page import write_report
from survnet.study.plan import TargetPlan


@click.command()
@click.argument("plan", type=click.Path(exists=True, path_type=Path))
@click.argument("runs", type=click.Path(exists=True, path_type=Path))
def main(plan: Path, runs: Path) -> None:
    """Write index.html, tables/ and figures/ beside RUNS."""
    target = TargetPlan.model_validate_json(plan.read_bytes())
    write_report(target, pl.read_parquet(runs, glob=False), runs.parent)
    print(f"wrote {runs.with_name('index.html')}")


if __name__ == "__main__":
    main()
