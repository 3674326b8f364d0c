"""The target `ablation`, from its config to the table in the docs."""

from fnmatch import filter as matching
from pathlib import Path

import polars as pl
import pytest
import yaml

from survnet.errors import InputError
from survnet.lab.manual import ablation
from survnet.lab.runner.records.gather import write_runs
from tests.support.miniature import config, plan, planner, run

FAMILIES = {"small": ["points6-*"], "large": ["points7-*"], "unused": ["points8-*"]}
SWITCHES = {"pricing": ["small"], "node_cuts": ["small", "large"], "rounding": []}
STAR = {
    "point_counts": [6, 7, 8],
    "ablate": {"star": {"families": FAMILIES, "switches": SWITCHES}},
}


def test_every_pattern_of_the_default_config_matches_an_instance():
    raw = config(download_from="https://example.invalid/{file}")  # planning downloads nothing
    for study in planner(raw).target("ablation").studies:
        assert {each.setup.time_limit for each in study.runs} >= {raw["ablation_time_limit"]}
        for problem, block in study.grid["ablate"].items():
            names = [each.instance.name for each in study.runs if each.setup.problem == problem]
            for family in set().union(*block["switches"].values()):
                for pattern in block["families"][family]:
                    assert matching(names, pattern), (problem, pattern)


@pytest.mark.parametrize(
    ("switches", "message"),
    [({"pricing": ["absent"]}, "no family 'absent'"), ({"prizing": ["small"]}, "prizing")],
)
def test_an_unknown_family_or_switch_is_refused(switches, message):
    with pytest.raises(InputError, match=message):
        plan({"ablate": {"star": {"families": FAMILIES, "switches": switches}}})


def test_a_switch_that_no_longer_exists_stops_only_the_ablation():
    stale = {"ablate": {"star": {"families": FAMILIES, "switches": {"removed": ["small"]}}}}
    targets = planner(config({"ablation": stale}))
    assert targets.target("star").studies[0].runs
    with pytest.raises(InputError, match="no option 'removed'"):
        targets.target("ablation")


def test_each_switch_runs_on_its_families_and_gets_a_row_for_each():
    target = plan(STAR)
    runs = run(target)
    assert sorted(runs.select("label", "instance", "options").rows()) == [
        ("best", "points6-1", "{}"),
        ("best", "points7-1", "{}"),
        ("best-no-node-cuts", "points6-1", '{"node_cuts": false}'),
        ("best-no-node-cuts", "points7-1", '{"node_cuts": false}'),
        ("best-no-pricing", "points6-1", '{"pricing": false}'),
    ]

    is_best = pl.col("label") == "best"
    is_stopped = (pl.col("label") == "best-no-pricing") | (pl.col("instance") == "points7-1")
    made_up = runs.with_columns(
        status=pl.when(is_stopped).then(pl.lit("time_limit")).otherwise("status"),
        seconds=pl.when(is_best).then(2.0).otherwise(3.0),
        gap=pl.when(is_best).then(0.01).otherwise(0.05),
        time_limit=10.0,
    )
    write_runs(made_up, Path("report/runs.parquet"))
    Path("report/config.yaml").write_text(yaml.safe_dump(target.config, sort_keys=False))
    ablation.ship(Path("report"), Path("shipped"))
    assert ablation.table(Path("shipped")).splitlines()[2:] == [
        "| `star` | `pricing` | small | 1 | 1 | 0 | ≥ 5.00 | | |",
        "| `star` | `node_cuts` | small | 1 | 1 | 1 | 1.50 | | |",
        "| `star` | `node_cuts` | large | 1 | 0 | 0 | | 1.00% | 5.00% |",
    ]
