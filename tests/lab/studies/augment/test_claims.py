"""The claims on augmentation, from made-up runs whose answer is known."""

import shlex
from collections import Counter

import pytest
import yaml

from survnet.lab.report.frames.runs import flatten_repeats
from survnet.lab.runner.plan.variants import choices
from survnet.lab.studies.augment import deciding_runs
from survnet.lab.studies.augment.claims import checks, judge
from survnet.lab.studies.augment.grid import AugmentGrid, batches
from survnet.lab.studies.augment.measures import with_measures
from tests.support.made_up_runs import CONFIG, EARLIER, run, stored
from tests.support.published import published_rows

HOLDS, NOT_SEEN = "holds", "not seen in our rebuild"
TABLE_2 = published_rows("augment-solved", "instance")
TABLE_3 = published_rows("augment-open", "instance")
AT_NODE_LIMIT = {"bound": 100, "counts": {"node_limit_reached": 1}}


def derived(label, instance, objective=100, bound=None, **fields):
    usual = {"family": "tsplib", "instance": instance, "scenario": instance}
    return run(label, objective, bound, **usual | {"preprocess_seconds": 0.5} | fields)


def on(instances, label, **fields):
    return [derived(label, instance, **fields) for instance in instances]


def on_trees(label, **fields):
    return [
        derived(label, f"{graph}-tree{tree + 1}", scenario=graph, replicate=tree, **fields)
        for graph in TABLE_2
        if graph.endswith("-sp")
        for tree in range(10)
    ]


def drawn(label, count=20, objective=100, group="A1", **fields):
    names = (f"{group}-{k}" for k in range(count))
    return [run(label, objective, instance=name, scenario=group, **fields) for name in names]


def claims(*runs):
    runs = with_measures(flatten_repeats(stored("augment", *runs)))
    derived_runs = runs.filter(family="tsplib")
    found = [*judge(runs.filter(family="random"), derived_runs), *checks(derived_runs)]
    return {claim.key: claim for claim in found}


def verdicts(*runs):
    return {key: claim.verdict for key, claim in claims(*runs).items()}


@pytest.mark.parametrize(
    ("bound", "theorem", "others"), [(100, HOLDS, HOLDS), (90, "does not hold", NOT_SEEN)]
)
def test_claims_on_random_graphs(bound, theorem, others):
    found = verdicts(
        *drawn("paper-bc", seconds=1 if bound == 100 else 4),
        *drawn("memetic", bound=0, seconds=2, exact=False),
        *drawn("ucut-lp", bound=bound, counts={"lp_bound": bound - 0.5}),
        *drawn("dcut-lp", counts={"lp_bound": 99.5}),
    )
    assert found["equal-bounds"] == theorem
    assert found["tight-on-random"] == found["faster-than-memetic"] == others


@pytest.mark.parametrize(
    ("cost", "verdict"), [(1000, HOLDS), (1002, "holds in part"), (1010, NOT_SEEN)]
)
def test_the_memetic_gaps_are_held_against_those_of_their_groups(cost, verdict):
    runs = []
    for group in ("A1", "R2"):
        runs += drawn("best", 100, 1000, group)
        runs += drawn("memetic", 100, cost, group, bound=0, seconds=2, exact=False)
    assert verdicts(*runs)["memetic-gaps"] == verdict


@pytest.mark.parametrize(
    ("bound", "limit", "verdict"), [(100, 60, HOLDS), (90, 60, "undecided"), (90, 3600, NOT_SEEN)]
)
def test_a_short_run_does_not_refute_what_a_long_one_solved(bound, limit, verdict):
    graphs = ["pr439", "pcb442", "d2103-2", "d2103-5", "d2103-10"]
    found = verdicts(*on(graphs, "paper", bound=bound, time_limit=limit))
    assert found["complete-graphs"] == found["small-gaps"] == verdict


def with_root(label, column, time_column, **fields):
    """Runs whose root LP has the work and the time of two columns of the paper's Table 2."""

    def root(row):
        work = {"root_lp_columns": row[column], "cut_loop_iterations": 10}
        return work | {"root_lp_seconds": row[time_column]}

    return [derived(label, name, counts=root(row), **fields) for name, row in TABLE_2.items()]


@pytest.mark.parametrize(
    ("work", "time", "verdict"),
    [
        ("bcp_seconds", "bcp_seconds", HOLDS),
        ("bcp_seconds", "bc_seconds", "holds in part"),
        ("bc_seconds", "bc_seconds", NOT_SEEN),
    ],
)
def test_the_papers_own_times_pass_for_pricing_and_no_effect_fails(work, time, verdict):
    found = verdicts(
        *with_root("paper-bc", "bc_seconds", "bc_seconds"),
        *with_root("paper-no-heuristic", work, time),
    )
    assert found["pricing"] == found["density"] == verdict


def test_runs_from_before_a_test_was_stated_do_not_judge_it():
    claim = claims(
        *with_root("paper-bc", "bc_seconds", "bc_seconds", finished=EARLIER),
        *with_root("paper-no-heuristic", "bcp_seconds", "bcp_seconds", finished=EARLIER),
    )["pricing"]
    assert claim.verdict == "undecided"
    assert [test.earlier.passed for test in claim.tests] == [True, True]


@pytest.mark.parametrize(("seconds", "verdict"), [(2, HOLDS), (5, NOT_SEEN)])
def test_halving_is_judged_by_the_mean_over_the_seeds(seconds, verdict):
    claim = claims(
        *on(TABLE_2, "paper", seconds=2),
        *on(TABLE_2, "paper", seconds=seconds, repeat=1, seed=1),
        *on(TABLE_2, "paper-bc", seconds=5),
        *on(TABLE_2, "paper-bc", seconds=5, repeat=1, seed=1),
    )["time-halved"]
    assert claim.verdict == verdict
    assert len(claim.tests[0].runs) == 4 * len(TABLE_2)


@pytest.mark.parametrize(("effort", "verdict"), [(30, HOLDS), (20, NOT_SEEN)])
def test_claims_on_whole_trees(effort, verdict):
    start = {"counts": {"memetic_seconds": 0.5}}
    found = verdicts(
        *on_trees("paper-no-engine-cuts", nodes=20, seconds=20, **start),
        *on_trees("paper-bc-no-engine-cuts", nodes=effort),
        *on_trees("bcp-no-edge-cuts", seconds=effort, **start),
    )
    assert found["smaller-trees"] == found["edge-cuts-first"] == verdict


@pytest.mark.parametrize(
    ("plain", "all_links", "high", "holding"),
    [
        (104, 104, 104, {"heuristic-early", "threshold", "all-links-no-gain", "high-threshold"}),
        (104, 101, 101, {"heuristic-early"}),
        (101, 101, 104, {"all-links-no-gain", "high-threshold"}),
    ],
)
def test_gaps_after_a_few_nodes(plain, all_links, high, holding):
    costs = {"plain": plain, "bcp": 101, "p0": all_links, "p0.8": high}
    runs = []
    for name, cost in costs.items():
        runs += on_trees(f"{name}-10-nodes", objective=cost, **AT_NODE_LIMIT)
    found = verdicts(*runs)
    for key in ("heuristic-early", "threshold", "all-links-no-gain", "high-threshold"):
        assert found[key] == (HOLDS if key in holding else NOT_SEEN)


@pytest.mark.parametrize(
    ("columns", "counts", "passed"),
    [
        (("plain_gap", "bcp_gap", "strong_gap"), {"node_limit_reached": 1}, True),
        (("bcp_gap", "bcp_gap", "bcp_gap"), {"node_limit_reached": 1}, False),
        (("plain_gap", "bcp_gap", "strong_gap"), {}, None),
        (("bcp_gap",) * 3, {"node_limit_reached": 1, "memetic_cut_short": 1}, None),
    ],
)
def test_the_papers_own_gaps_pass_unless_the_clock_stopped_the_runs(columns, counts, passed):
    found = claims(
        *(
            derived(f"{label}-500-nodes", name, 100 + row[column], 100, counts=counts)
            for label, column in zip(("plain", "bcp", "strong"), columns, strict=True)
            for name, row in TABLE_3.items()
        )
    )
    assert found["heuristic-gaps"].tests[-1].passed is passed
    assert found["strong-start-gaps"].tests[-1].passed is passed


@pytest.mark.parametrize(("cost", "passed"), [(102, True), (110, False)])
def test_gaps_at_a_short_time_limit_count_both_ways(cost, passed):
    found = claims(
        *on(TABLE_3, "paper-no-engine-cuts", objective=cost, bound=100),
        *on(TABLE_3, "paper-no-heuristic-no-engine-cuts", objective=104, bound=100),
    )
    assert found["heuristic-gaps"].tests[0].passed is passed


@pytest.mark.parametrize(("seconds", "passed"), [(9, True), (1, False)])
def test_the_check_of_the_strong_start(seconds, passed):
    runs = *on(TABLE_2, "paper", seconds=3), *on(TABLE_2, "paper-strong", seconds=seconds)
    assert claims(*runs)["strong-start-slows"].tests[0].passed is passed


def grid_of(experiment):
    settings = dict(word.split("=", 1) for word in shlex.split(experiment.command) if "=" in word)
    return AugmentGrid(**CONFIG["augment"] | yaml.safe_load(settings["augment"]))


def test_the_commands_define_every_variant_with_valid_options():
    experiments = [
        each for each in vars(deciding_runs).values() if isinstance(each, deciding_runs.Experiment)
    ]
    labels = {choice.label for each in experiments for choice in choices(grid_of(each))["augment"]}
    assert set(deciding_runs.VARIANTS) <= labels


def test_only_the_listed_methods_run_on_further_trees():
    def further_trees(grid):
        *_, batch = batches(grid, seed=0)
        return Counter(source.scenario for source in batch.sources), batch.cases[0].methods

    assert further_trees(AugmentGrid(**CONFIG["augment"]))[1] == ("best",)
    trees, methods = further_trees(grid_of(deciding_runs.EARLY_GAPS))
    assert trees["pcb442-sp"] == 19
    assert "paper-no-engine-cuts" in methods
