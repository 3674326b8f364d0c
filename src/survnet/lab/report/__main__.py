"""The command behind the rule `render`."""

from pathlib import Path

import click

from survnet.lab.report.page import write_report
from survnet.lab.runner.gather import read_runs
from survnet.lab.runner.plan import TargetPlan


@click.command()
@click.argument("plan", type=click.Path(exists=True, path_type=Path))
@click.argument("runs", type=click.Path(exists=True, path_type=Path))
def main(plan: Path, runs: Path) -> None:
    """Write index.html, tables/, figures/ and runs/ beside RUNS."""
    target = TargetPlan.model_validate_json(plan.read_bytes())
    frame, too_large = read_runs(runs)
    write_report(target, frame, runs.parent, too_large)
    print(f"wrote {runs.with_name('index.html')}")


if __name__ == "__main__":
    main()
