"""Declaring, checking and passing the options of a method."""

import json
from dataclasses import asdict
from pathlib import Path

import networkx as nx
import pytest
from click.testing import CliRunner
from pydantic import TypeAdapter

import survnet
from survnet.cli import main
from survnet.core.definition import Method
from survnet.core.methods import method_options
from survnet.core.options import Option, checked_options
from survnet.core.registry import PACKAGES, find_problem
from survnet.errors import InputError
from survnet.lab.generators.ordinary import mesh

VALLEY = Path(__file__).parents[2] / "instances" / "valley.json"
DECLARED = {
    "cuts": Option(True, "A switch."),
    "rounds": Option(10, "A count.", minimum=1),
    "share": Option(1.0, "A share.", minimum=0, maximum=1),
    "rule": Option("weak", "A name.", choices=("weak", "strong")),
}


def test_text_and_values_get_the_declared_type():
    given = {"cuts": "False", "rounds": "3", "share": 1, "rule": "strong"}
    values = checked_options(DECLARED, given)
    assert values == {"cuts": False, "rounds": 3, "share": 1.0, "rule": "strong"}
    assert [type(value) for value in values.values()] == [bool, int, float, str]
    assert checked_options(DECLARED, {"share": "0.2"}) == {"share": 0.2}


@pytest.mark.parametrize(
    ("name", "value", "message"),
    [
        ("cut", True, "no option 'cut'; choose from cuts, rounds, share, rule"),
        ("cuts", "maybe", "cuts must be true or false, not 'maybe'"),
        ("cuts", 1, "cuts must be true or false"),
        ("rounds", 0, "rounds must be an integer of at least 1, not 0"),
        ("rounds", 2.5, "rounds must be an integer"),
        ("rounds", True, "rounds must be an integer"),
        ("share", "nan", "share must be a number from 0 to 1"),
        ("share", None, "share must be a number from 0 to 1"),
        ("rule", "Weak", "rule must be one of weak, strong"),
    ],
)
def test_a_wrong_option_is_named_with_what_it_takes(name, value, message):
    with pytest.raises(InputError, match=message):
        checked_options(DECLARED, {name: value})


def test_an_option_survives_json():
    adapter = TypeAdapter(Option)
    for option in DECLARED.values():
        back = adapter.validate_json(adapter.dump_json(option))
        assert back == option == adapter.validate_python(asdict(option))
        assert type(back.default) is type(option.default)


def run(*arguments):
    return CliRunner().invoke(main, [str(argument) for argument in arguments])


def test_a_method_gets_its_options_as_arguments(monkeypatch):
    def solve_mine(instance, search, cuts, rounds):
        calls.append((cuts, rounds))

    calls = []
    mine = Method(solve_mine, options={name: DECLARED[name] for name in ("cuts", "rounds")})
    methods = find_problem("2ecmbv").methods
    monkeypatch.setitem(methods, "mine", mine)
    monkeypatch.setitem(methods, "brief", mine.with_options(rounds=1))
    survnet.solve("2ecmbv", nx.cycle_graph(4), method="mine")
    result = survnet.solve("2ecmbv", nx.cycle_graph(4), method="brief", options={"cuts": "false"})
    assert calls == [(True, 10), (False, 1)]
    assert result.options == result.to_dict()["options"] == {"cuts": False}


@pytest.mark.parametrize(("problem", "best_effort"), [("2ncon", True), ("2rpcsn", False)])
def test_options_reach_the_subproblems(problem, best_effort, monkeypatch):
    """Those of best effort's parts, and those of each root."""

    def recording_reduce(instance):
        reduced.append(instance)
        return reduce(instance)

    def iterations(**options):
        reduced.clear()
        options |= {"rounding": False, "local_search": False, "dual_ascent": False}
        result = survnet.solve(problem, graph, options=options, best_effort=best_effort)
        assert result.status == "optimal"
        return result.objective, result.statistics.lp_iterations

    graph = mesh(14, 1, 3, 5, prizes=problem == "2rpcsn")
    for data in graph.nodes.values():
        data["prize"] = 9 * data.get("prize", 0)
    graph.add_edge(0, "spur", cost=1)
    graph.nodes["spur"]["requirement"] = 2
    preprocessors = find_problem(problem).preprocessors
    reduce, reduced = preprocessors["reduced"], []
    monkeypatch.setitem(preprocessors, "reduced", recording_reduce)
    optimum, priced = iterations()
    assert reduced
    assert iterations(preprocessing="default")[0] == optimum
    assert not reduced
    same_optimum, unpriced = iterations(pricing=False)
    assert same_optimum == optimum
    assert 0 < unpriced != priced


@pytest.mark.parametrize("problem", PACKAGES)
def test_every_default_is_a_value_of_its_option(problem):
    found = find_problem(problem)
    for name in found.methods:
        declared = method_options(found, name)
        defaults = {key: option.default for key, option in declared.items()}
        assert checked_options(declared, defaults) == defaults


def test_the_command_records_its_options_and_check_reads_the_result(tmp_path):
    design = tmp_path / "design.json"
    given = "--option", "rounding=false", "--option", "tailing_off = 0.5"
    assert run("solve", "star", VALLEY, *given, "-o", design).exit_code == 0
    assert json.loads(design.read_text())["options"] == {"rounding": False, "tailing_off": 0.5}
    assert run("check", "star", VALLEY, design).exit_code == 0
    assert "options" not in json.loads(run("solve", "star", VALLEY, "--json").stdout)


@pytest.mark.parametrize(
    ("assignments", "message"),
    [
        (["rounding"], "--option takes NAME=VALUE"),
        (["grasp=false"], "no option 'grasp'; choose from preprocessing, "),
        (["preprocessing=all"], "must be one of default, none, not 'all'"),
        (["rounding=true", "rounding=false"], "--option rounding takes one value"),
    ],
)
def test_the_command_refuses_a_wrong_option(assignments, message):
    refused = run("solve", "star", VALLEY, *(f"--option={each}" for each in assignments))
    assert refused.exit_code == 2
    assert message in refused.stderr


def test_options_must_be_a_mapping():
    with pytest.raises(InputError, match="options must map names to values"):
        survnet.solve("2ecmbv", nx.cycle_graph(4), options=["reverse_delete=false"])


def test_the_listing_shows_variants_and_defaults():
    def words(*arguments):
        return " ".join(run("methods", *arguments).stdout.split())

    assert "paper-bc paper with pricing=false, primal_heuristic=false paper-" in words("augment")
    assert "paper-no-preprocessing paper with preprocessing=default" in words("gmbv")
    assert "dense_sets=false Separate (5.8)" in words("2ecmbv", "paper-basic")
    assert "threshold=0.2 The primal heuristic's p." in words("augment", "paper-p0.2")
    unknown = run("methods", "rings", "mine")
    assert unknown.exit_code == 2
    assert "rings has no method 'mine'; choose from best" in unknown.stderr
