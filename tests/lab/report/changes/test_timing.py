"""`survnet compare` across machines, seeds and methods, on made-up runs."""

import polars as pl
import pytest

from survnet.lab.report.changes import compare_runs
from survnet.lab.report.changes.searches import is_same_search
from tests.lab.report.changes.command import compare
from tests.support.made_up_runs import column, run, stored, texts

HERE, THERE = {"machine": {"cores": 2}}, {"machine": {"cores": 8}}
SEARCH = {"nodes": 7, "lp_iterations": 90, "cuts": {"cycle": 3}}
OTHER_SEARCH = {"nodes": 3}


def runs(label, seconds, count=6, **fields):
    """One on each instance, on an idle machine, with code that is the method's own."""
    usual = {"graph_digest": "g", "code": label, "method": label, "seed": 0, **SEARCH, **HERE}
    usual |= {"seconds": seconds, "cpu_seconds": seconds}
    return [run(label, 10, instance=str(place), **usual | fields) for place in range(count)]


def changes(a, b, labels=None):
    return compare_runs(stored("gmbv", *a), stored("gmbv", *b), ("old", "new"), labels)


def versus(*both):
    report = stored("gmbv", *(each for some in both for each in some))
    return compare_runs(report, report, ("report", "report"), ("old", "new"))


def timing(found):
    """The ratio and the verdict in the last row."""
    return tuple(texts(found.main_table)[-1][-2:])


@pytest.mark.parametrize(
    ("change", "is_same"),
    [
        ({"seconds": 9.0}, True),
        ({"lp_iterations": None}, True),
        ({"lp_iterations": 91}, False),
        ({"nodes": 8}, False),
        ({"nodes": None}, False),
        ({"cuts": {"cycle": 4}}, False),
        ({"solution": {"edges": []}}, False),
    ],
)
def test_a_search_is_its_nodes_cuts_lp_iterations_and_design(change, is_same):
    one, other = (stored("gmbv", runs("best", 1.0, 1)[0] | each) for each in ({}, change))
    pair = one.hstack(other.select(pl.all().name.prefix("other.")))
    assert pair.select(is_same_search()).item() is is_same


@pytest.mark.parametrize(
    "conditions", [THERE, {"cpu_seconds": 2.0}, {"cpu_seconds": None}, OTHER_SEARCH]
)
def test_unchanged_code_gets_no_verdict(conditions):
    found = changes(runs("best", 2.0), runs("best", 4.0, **conditions))
    assert timing(found)[1] == "same code"
    assert "slower" not in found.to_text()
    assert ("searches are identical in 6 of 6" in found.to_text()) == (conditions != OTHER_SEARCH)


def test_cpu_time_is_used_where_both_have_it():
    found = changes(runs("best", 4.0), runs("best", 8.0, cpu_seconds=2.0, code="new"))
    assert timing(found) == ("2.0× (2.0× to 2.0×)", "faster")
    assert "Times are CPU times." in found.to_text()
    assert column(found.details[0], "LP iterations", "In B") == ["540"]


@pytest.mark.parametrize(
    ("seconds", "fields", "verdict"),
    [
        (2.5, {}, "unclear"),  # the same search, so a change this small may be load
        (4.0, {}, "slower"),
        (4.0, {"cpu_seconds": None}, "not calibrated"),
        (2.5, OTHER_SEARCH, "slower"),
        (5.0, OTHER_SEARCH | {"cpu_seconds": 2.5}, "unclear"),  # a busy machine
        (9.0, OTHER_SEARCH | THERE, "not calibrated"),
        (9.0, OTHER_SEARCH | {"carried": True}, "not calibrated"),
    ],
)
def test_changed_code_without_a_calibration(seconds, fields, verdict):
    found = changes(runs("best", 2.0), runs("best", seconds, code="new", **fields))
    assert timing(found)[1] == verdict
    assert ("Or calibrate" in found.to_text()) == (verdict == "not calibrated")


@pytest.mark.parametrize(("other_seconds", "verdict"), [(4.0, "faster"), (3.0, "unclear")])
def test_a_small_gain_is_unclear_if_identical_searches_gained_too(other_seconds, verdict):
    def cpu_runs(label, seconds, **fields):
        return runs(label, seconds, cpu_seconds=seconds, **fields)

    a = cpu_runs("best", 4.0) + cpu_runs("paper", 4.0)
    b = cpu_runs("best", 3.0, code="new", **OTHER_SEARCH)
    b += cpu_runs("paper", other_seconds, code="new")
    assert timing(changes(a, b))[1] == verdict


def test_a_program_that_waits_for_others_is_timed_by_the_wall_clock():
    def program(label, seconds, cpu_seconds):
        claims = {"status": "feasible", "bound": None, "method": "program"}
        own = runs(label, seconds, cpu_seconds=cpu_seconds, code=label)
        return [each | claims | {"claimed_bound": each["objective"]} for each in own]

    both = program("busy", 1.0, 1.0) + program("waiting", 4.0, 0.01)
    assert timing(changes(both, both, ("busy", "waiting")))[0].startswith("0.25×")


def test_an_unchanged_method_calibrates_a_changed_one():
    a = runs("paper", 8.0) + runs("best", 4.0)
    control = runs("paper", 2.0, **THERE)
    changed = runs("best", 2.0, code="new", **THERE, **OTHER_SEARCH)
    for labels in (None, ("best", "best")):
        found = changes(a, control + changed, labels)
        assert timing(found) == ("0.50× (0.50× to 0.50×)", "slower")
        assert "divided by 4.0× (4.0× to 4.0×)" in found.main_table.note


def test_an_uncertain_calibration_widens_the_interval():
    control = [
        each | {"cpu_seconds": 2.0**place}
        for place, each in enumerate(runs("paper", 20.0, 5, **THERE))
    ]
    changed = runs("best", 2.0, code="new", **THERE, **OTHER_SEARCH)
    found = changes(runs("paper", 4.0) + runs("best", 4.0), control + changed)
    assert timing(found) == ("2.0× (0.50× to 8.0×)", "unclear")


def test_a_record_that_both_hold_calibrates_nothing():
    kept = runs("paper", 8.0)
    found = changes(kept + runs("best", 4.0), kept + runs("best", 2.0, code="new", **THERE))
    assert timing(found)[1] == "not calibrated"


def test_one_method_is_paired_seed_with_seed():
    a = runs("best", 2.0) + runs("best", 8.0, seed=1, repeat=1)
    b = runs("best", 4.0, seed=1, code="new") + runs("best", 50.0, seed=2, repeat=1, code="new")
    found = changes(a, b)
    assert texts(found.main_table)[0][3] == "6"
    assert timing(found) == ("2.0× (2.0× to 2.0×)", "faster")
    assert "Without a partner: 6 runs of B (gmbv 6)." in found.warnings


def seeds(label, *seconds, count=6, **fields):
    return [
        each
        for seed, time in enumerate(seconds)
        for each in runs(label, time, count, seed=seed, repeat=seed, **fields)
    ]


def test_seeds_are_no_further_instances():
    found = versus(seeds("old", 4.0, 4.0, 4.0, count=4), seeds("new", 1.0, 1.0, 1.0, count=4))
    assert timing(found) == ("too few", "–")
    assert column(found.main_table, "", "Instances") == ["4", "4"]


def test_all_seeds_of_a_new_method_stand_against_one_of_the_old():
    found = versus(runs("old", 8.0, 9), seeds("new", 1.0, 2.0, 4.0, **OTHER_SEARCH))
    assert timing(found) == ("4.0× (4.0× to 4.0×)", "faster")
    assert column(found.main_table, "", "Seeds") == ["1", "3"]
    assert column(found.main_table, "", "Proven") == ["6", "6"]
    assert column(found.main_table, "Mean", "Nodes") == ["7.0", "3.0"]
    assert "A has 1 seed and B has 3. Every run is used" in found.main_table.note


def test_a_time_out_with_one_seed_is_a_share_of_a_proof_and_a_bound_on_the_ratio():
    stopped = {"status": "feasible", "bound": 5, "seed": 1, "repeat": 1}
    found = versus(runs("old", 15.0, 5) + runs("old", 60.0, 5, **stopped), seeds("new", 3.0, 3.0))
    assert column(found.main_table, "", "Proven") == ["2.50", "5"]
    assert timing(found)[0] == "at least 10× (10× to ∞)"


def test_carried_runs_are_timed_only_if_there_are_no_others():
    carried = runs("old", 40.0, carried=True, **THERE)
    new = seeds("new", 2.0, 2.0, **OTHER_SEARCH)
    assert timing(versus(carried, new)) == ("20× (20× to 20×)", "not calibrated")
    found = versus(carried, runs("old", 4.0, seed=1, repeat=1, nodes=9), new)
    assert timing(found) == ("2.0× (2.0× to 2.0×)", "faster")
    assert column(found.main_table, "Mean", "Time (s)") == ["4.00", "2.00"]
    assert "Times leave out 6 pairs" in found.main_table.note


def test_two_methods_count_at_the_shorter_limit():
    found = versus(runs("old", 50.0), runs("new", 100.0, time_limit=300.0))
    assert column(found.main_table, "", "Proven") == ["6", "0"]


def test_a_program_is_compared_by_its_claims_which_the_other_file_may_refute():
    claims = {"method": "program", "status": "feasible", "bound": None, "nodes": None}
    program = runs("mine", 1.0, claimed_bound=10, **claims)
    program[0] |= {"objective": 11, "claimed_bound": 11, "solution": {"edges": []}}
    found = changes(runs("best", 4.0), program, ("best", "mine"))
    assert column(found.main_table, "", "Proven") == ["6", "5 claimed"]
    assert "With a false claim, so not ended: 1 run of B." in found.main_table.note
    assert not found.alarms
    assert "proof" not in found.summary[0]


@pytest.fixture
def report(tmp_path):
    both = runs("a_$1$", 4.0) + seeds("<b>%=0.2", 1.0, 2.0, **OTHER_SEARCH)
    stored("gmbv", *both, *runs("apart", 1.0, 1, parameters={"k": 1})).write_parquet(
        tmp_path / "runs.parquet"
    )
    return tmp_path


def test_two_methods_are_written_as_a_page_and_for_a_paper(report):
    outputs = "-o", report / "x.html", "-o", report / "x.tex"
    result = compare(report, "--methods", "a_$1$", "<b>%=0.2", *outputs)
    assert (result.exit_code, "B is faster" in result.output) == (0, True)
    page, table = ((report / name).read_text("utf-8") for name in ("x.html", "x.tex"))
    assert "data:image/svg+xml" in page
    assert "<b>" not in page
    assert r"a\_\$1\$ and $<$b$>$\%=0.2 on the same instances" in table
    assert (report / "x-scatter.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ([], "give a second report"),
        (["--methods", "apart", "apart"], "two different methods"),
        (["--methods", "apart", "b"], "no method 'b'; choose from 'a_$1$', '<b>%=0.2', 'apart'"),
        (["--methods", "apart", "a_$1$"], "apart and a_$1$ share no instance"),
    ],
)
def test_bad_methods_are_refused(report, arguments, words):
    result = compare(report, *arguments)
    assert (result.exit_code, words in result.stderr) == (2, True)
