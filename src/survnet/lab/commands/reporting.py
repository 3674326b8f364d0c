"""The commands of the rules that follow the runs. CONFIG is the output of `freeze_config`."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

import click

from survnet.errors import InputError

if TYPE_CHECKING:
    import networkx as nx

    from survnet.lab.runner.plan.table import TargetPlan

FILE = click.Path(exists=True, path_type=Path)
PATH = click.Path(path_type=Path)


def _plan(target: str, config: Path) -> "TargetPlan":
    from survnet.lab.runner.plan.planner import plan_again
    from survnet.lab.studies import load_studies

    return plan_again(json.loads(config.read_bytes()), target, load_studies())


@click.command()
@click.argument("target")
@click.argument("config", type=FILE)
@click.argument("runs", type=PATH)
def gather(target: str, config: Path, runs: Path) -> None:
    """Write TARGET's finished runs as the table RUNS."""
    from survnet.lab.runner.paths import REPORTS, gathered_file
    from survnet.lab.runner.records.baseline import keep_replaced_runs
    from survnet.lab.runner.records.gather import gather_runs, histories, write_runs
    from survnet.runtime.files import write_atomically

    plan = _plan(target, config)
    earlier = histories(plan)
    states = [each.state(study.runs) for study, each in zip(plan.studies, earlier, strict=True)]
    finished = gather_runs(plan, earlier)
    is_final = runs.parent == REPORTS / target  # and no report of the runs so far
    if is_final:
        keep_replaced_runs(target, finished)
    write_runs(finished, runs)
    if is_final:
        write_atomically(gathered_file(target), " ".join(states))
        for history in earlier:
            history.store.manifests.confirm()
    print(f"{len(finished)} of {sum(study.run_count for study in plan.studies)} runs")


@click.command()
@click.argument("target")
@click.argument("config", type=FILE)
@click.argument("runs", type=FILE)
@click.argument("enumerated", type=FILE, required=False)
@click.option(
    "--project",
    type=FILE,
    default=".",
    help="The Snakefile's folder, for the default grid and the reference's verdicts.",
)
def report(target: str, config: Path, runs: Path, enumerated: Path | None, project: Path) -> None:
    """Write the report of RUNS beside it. ENUMERATED is the output of `enumerate`."""
    from survnet.lab.report import DEFAULT_CONFIG, REFERENCE, REFERENCE_VERDICTS
    from survnet.lab.report.claims.verdicts_file import read_verdicts
    from survnet.lab.report.pages.coverage import default_grids
    from survnet.lab.report.pages.render import write_report
    from survnet.lab.runner.records.gather import read_runs

    plan = _plan(target, config)
    frame, too_large = read_runs(runs)
    verdicts = project / REFERENCE_VERDICTS
    reference = read_verdicts(verdicts) if verdicts.exists() else None
    grids = default_grids(project / DEFAULT_CONFIG, [study.name for study in plan.studies])
    # Any other way to it could show a reader the folders of this machine.
    beside = runs.parent.with_name(REFERENCE.name)
    is_beside_reference = beside.exists() and beside.resolve() == verdicts.parent.resolve()
    write_report(
        plan,
        frame,
        runs.parent,
        too_large,
        enumerated=read_verdicts(enumerated) if enumerated else None,
        reference=reference,
        reference_address=f"../{REFERENCE.name}" if is_beside_reference else None,
        default_grids=grids,
    )
    print(f"wrote {runs.with_name('index.html')}")


@click.command("enumerate")
@click.argument("studies")
@click.argument("verdicts", type=PATH)
def enumerate_small_graphs(studies: str, verdicts: Path) -> None:
    """Test the theorems of STUDIES, such as gmbv+rings, on small graphs, and write VERDICTS."""
    from survnet.lab.report.claims.enumerated import enumerated_claims
    from survnet.lab.report.claims.verdicts_file import write_verdicts

    write_verdicts(verdicts, studies, enumerated_claims(studies.split("+")))


@click.command()
@click.argument("runs", type=FILE)
def audit(runs: Path) -> None:
    """Fail if two runs contradict each other."""
    from survnet.lab.report.audit import contradictions
    from survnet.lab.runner.records.gather import read_runs

    if found := contradictions(read_runs(runs)[0]):
        raise click.ClickException("\n".join(["runs contradict each other:", *found]))


@click.command()
@click.argument("target")
@click.argument("config", type=FILE)
@click.argument("folder", type=PATH)
def archive(target: str, config: Path, folder: Path) -> None:
    """Write TARGET's instances into FOLDER, with the best values of its finished runs."""
    from survnet.lab.report.archive import write_archive
    from survnet.lab.runner.jobs.instances import build_instance
    from survnet.lab.runner.records.gather import gather_runs

    plan = _plan(target, config)

    def graphs() -> "Iterator[tuple[str, str, nx.Graph]]":
        for instance in (each for study in plan.studies for each in study.instances.values()):
            try:
                yield instance.study, instance.name, build_instance(instance)
            except InputError as error:
                print(f"left out: {instance.name}: {error}")

    write_archive(graphs(), gather_runs(plan), folder)


@click.command("forget-errors")
def forget_errors() -> None:
    """Delete the records of the runs that ended in an error."""
    from survnet.lab.runner.paths import RESULTS
    from survnet.lab.runner.records.store import STORE, Store

    count = sum(Store(folder).forget_errors() for folder in RESULTS.glob(f"*/*/{STORE}"))
    print(f"Forgot {count} records of errors. The next run does them again.")


COMMANDS = [gather, enumerate_small_graphs, report, audit, archive, forget_errors]
