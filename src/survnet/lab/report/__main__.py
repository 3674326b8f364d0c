"""The command behind the rule `render`."""

from pathlib import Path

import click

from survnet.errors import InputError
from survnet.lab.report import DEFAULT_CONFIG, REFERENCE_VERDICTS
from survnet.lab.report.coverage import default_grids
from survnet.lab.report.findings import read_verdicts
from survnet.lab.report.page import write_report
from survnet.lab.runner.gather import read_runs
from survnet.lab.runner.plan import TargetPlan


@click.command()
@click.argument("plan", type=click.Path(exists=True, path_type=Path))
@click.argument("runs", type=click.Path(exists=True, path_type=Path))
@click.option(
    "--project",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    help="The Snakefile's folder, for the default grid and the reference's verdicts.",
)
def main(plan: Path, runs: Path, project: Path | None) -> None:
    """Write the report of RUNS beside it."""
    target = TargetPlan.model_validate_json(plan.read_bytes())
    frame, too_large = read_runs(runs)
    reference = grids = None
    try:
        if project and (project / REFERENCE_VERDICTS).exists():
            reference = read_verdicts(project / REFERENCE_VERDICTS)
        if project:
            grids = default_grids(project / DEFAULT_CONFIG, [each.name for each in target.studies])
    except InputError as error:
        raise click.ClickException(str(error)) from None
    write_report(target, frame, runs.parent, too_large, reference=reference, default_grids=grids)
    print(f"wrote {runs.with_name('index.html')}")


if __name__ == "__main__":
    main()
