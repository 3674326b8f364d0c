"""Best effort against brute force from its definition, and what an infeasible answer names."""

import json
from itertools import combinations, count

import networkx as nx
import pytest
import topohub
from click.testing import CliRunner

import survnet
from survnet.cli import main
from survnet.core.best_effort import solving
from survnet.core.definition import Design
from survnet.core.pipeline import judge
from survnet.core.registry import find_problem
from survnet.errors import InputError, InvalidDesignError
from survnet.mip.search import Search, Watch
from tests.support.designs import ENGINES, a_root, euclidean_graph, seeded, with_shuffled_names

PROBLEMS = ("augment", "2econ", "2ncon", "2rsn")


def ordinary_options(problem, graph):
    """Only `augment` keeps the existing links, unless a test says otherwise."""
    return {"engine": "scip", "keep_existing": problem == "augment"} | a_root(problem, graph)


def solve(problem, graph, **options):
    return survnet.solve(
        problem, graph, best_effort=True, **ordinary_options(problem, graph) | options
    )


def path_count(links, u, v, nodes_fail):
    """0, 1 or 2 disjoint paths, by listing all simple paths. `links` may hold a pair twice."""

    def paths(node, visited, used):
        if node == v:
            yield visited - {u, v}, used
            return
        for k, link in enumerate(links):
            for tail, head in (link, link[::-1]):
                if tail == node and head not in visited:
                    yield from paths(head, visited | {head}, used | {k})

    found = list(paths(u, {u}, set()))
    for (inner, used), (other_inner, other_used) in combinations(found, 2):
        if not (used & other_used or (nodes_fail and inner & other_inner)):
            return 2
    return min(1, len(found))


def definition(problem, graph):
    """A test of whether a set of links gives each pair min(what it asks, what all links allow)."""
    need = {v: 2 if problem == "augment" else graph.nodes[v].get("requirement", 2) for v in graph}
    if problem == "2rsn":
        root = max(need, key=need.get)
        asked = {(v, root): need[v] for v in graph if v != root}
    else:
        asked = {(u, v): min(need[u], need[v]) for u, v in combinations(graph, 2)}
    nodes_fail = problem != "2econ"
    everything = list(graph.edges())
    due = {pair: min(k, path_count(everything, *pair, nodes_fail)) for pair, k in asked.items()}
    return lambda links: all(
        path_count(links, *pair, nodes_fail) >= k for pair, k in due.items() if k
    )


def designs(graph, keeps_existing):
    """Each subset of the links that can be bought: its cost, itself, and the network it gives."""
    links = list(graph.edges(data=True))
    kept = [(u, v) for u, v, data in links if keeps_existing and data["existing"]]
    offered = [link for link in links if not (keeps_existing and link[2]["existing"])]
    for size in range(len(offered) + 1):
        for chosen in combinations(offered, size):
            bought = [(u, v) for u, v, _ in chosen]
            yield sum(data["cost"] for _, _, data in chosen), bought, bought + kept


def brute_force(problem, graph, keeps_existing):
    """Tries every valid set of links. Fewer links give no more paths, so an invalid set ends it."""
    is_valid = definition(problem, graph)
    links = list(graph.edges(data=True))
    kept = [(u, v) for u, v, data in links if keeps_existing and data["existing"]]

    def cheapest(bought, first_undecided):
        if not is_valid([(u, v) for u, v, _ in bought] + kept):
            return float("inf")
        fewer = [
            cheapest(bought[:k] + bought[k + 1 :], k) for k in range(first_undecided, len(bought))
        ]
        return min([sum(data["cost"] for _, _, data in bought), *fewer])

    return cheapest([link for link in links if not (keeps_existing and link[2]["existing"])], 0)


def ragged_graph(rng, max_links):
    """Small meshes and spurs that hang on each other by a node, by a bridge or not at all."""
    graph = nx.empty_graph(1)
    while True:
        shape = [nx.path_graph(2), nx.cycle_graph(3), nx.diamond_graph(), nx.complete_graph(4)]
        piece = shape[rng.choice(4, p=[0.3, 0.2, 0.35, 0.15])]
        if graph.number_of_edges() + piece.number_of_edges() > max_links:
            break
        names = {v: len(graph) + v - 1 for v in piece}
        names[0] = len(graph) + len(piece) - 1 if rng.random() < 0.12 else rng.integers(len(graph))
        graph.add_edges_from((int(names[u]), int(names[v])) for u, v in piece.edges)
    unit = [1, 0.25, 2**0.5][rng.integers(3)]
    for _, _, data in graph.edges(data=True):
        data.update(cost=unit * int(rng.integers(10)), existing=bool(rng.random() < 0.25))
    if rng.random() < 0.7:
        for data in graph.nodes.values():
            data["requirement"] = int(rng.choice(3, p=[0.25, 0.2, 0.55]))
    return with_shuffled_names(graph, rng)


def with_second_ducts(rng):
    graph = nx.MultiGraph(ragged_graph(rng, max_links=7))
    pairs = list(graph.edges())
    for k in rng.integers(len(pairs), size=3):
        graph.add_edge(*pairs[k], cost=int(rng.integers(10)), existing=bool(rng.random() < 0.25))
    return graph


def meshes_in_a_row(sizes):
    """Complete graphs on random points, each joined to the next by one link."""
    rng = seeded("row")
    graph = nx.disjoint_union_all([euclidean_graph(rng, size, side=1000) for size in sizes])
    for k in range(1, len(sizes)):
        graph.add_edge(sum(sizes[:k]) - 1, sum(sizes[:k]), cost=7)
    nx.set_edge_attributes(graph, False, "existing")
    return graph


def priced(links, *lone_sites):
    graph = nx.Graph([tuple(link) for link in links.split()])
    graph.add_nodes_from(lone_sites)
    nx.set_edge_attributes(graph, 1, "cost")
    nx.set_edge_attributes(graph, False, "existing")
    return graph


@pytest.mark.parametrize("problem", PROBLEMS)
def test_the_optimum_is_that_of_brute_force(problem):
    for seed in range(40):
        graph = ragged_graph(seeded(problem, seed), max_links=11)
        result = solve(problem, graph, engine=ENGINES[seed % 2])
        optimum = brute_force(problem, graph, problem == "augment")
        assert (result.status, result.objective) == ("optimal", pytest.approx(optimum)), seed
        ordinary = survnet.solve(problem, graph, **ordinary_options(problem, graph))
        assert (ordinary.status == "infeasible") == bool(result.details["exposed"]), seed
        assert ordinary.details.get("exposed", []) == result.details["exposed"], seed


@pytest.mark.parametrize("keep", [False, True])
@pytest.mark.parametrize("problem", ["2econ", "2ncon", "2rsn"])
def test_with_ducts_and_kept_links(problem, keep):
    for seed in range(15):
        graph = with_second_ducts(seeded("ducts", problem, keep, seed))
        result = solve(problem, graph, keep_existing=keep)
        optimum = brute_force(problem, graph, keep)
        assert (result.status, result.objective) == ("optimal", pytest.approx(optimum)), seed
        assert set(result.details["exposed"]) <= set(graph)


def test_augment_counts_two_ducts_as_one_link():
    for seed in range(15):
        graph = with_second_ducts(seeded("ducts", seed))
        simple = nx.create_empty_copy(nx.Graph(graph))
        links = graph.edges(data=True)
        simple.add_edges_from(sorted(links, key=lambda e: (e[2]["existing"], -e[2]["cost"])))
        optimum = brute_force("augment", simple, True)
        assert solve("augment", graph).objective == pytest.approx(optimum), seed


@pytest.mark.parametrize("problem", PROBLEMS)
def test_the_checker_accepts_just_what_the_definition_does(problem):
    for seed in range(8):
        graph = ragged_graph(seeded("check", problem, seed), max_links=8)
        is_valid = definition(problem, graph)
        parameters = {"best_effort": True, "keep_existing": problem == "augment"}
        parameters |= a_root(problem, graph)
        for cost, bought, network in designs(graph, problem == "augment"):
            try:
                judged = judge(problem, graph, Design(bought), parameters)
            except InvalidDesignError:
                judged = None
            assert judged == (pytest.approx(cost) if is_valid(network) else None), (seed, bought)


@pytest.mark.parametrize("problem", PROBLEMS)
def test_every_exact_method_agrees(problem):
    graph = meshes_in_a_row([5, 1, 6])
    exact = [name for name, method in find_problem(problem).methods.items() if method.exact]
    results = [solve(problem, graph, method=name) for name in exact]
    assert {(each.status, each.objective) for each in results} == {
        ("optimal", results[0].objective)
    }


@pytest.mark.parametrize("problem", PROBLEMS)
def test_a_feasible_network_gets_the_ordinary_answer(problem):
    graph = meshes_in_a_row([12])
    ordinary = survnet.solve(problem, graph, **ordinary_options(problem, graph))
    result = solve(problem, graph)
    assert (result.status, result.edges) == ("optimal", ordinary.edges)
    assert result.details == ordinary.details | {"exposed": [], "unreachable": []}


@pytest.mark.parametrize(
    ("problem", "cost", "exposed"),
    [
        ("augment", 11, "efghiz"),
        ("2ncon", 11, "efghiz"),
        ("2econ", 11, "ghiz"),
        ("2rsn", 9, "efghiz"),
    ],
)
def test_rings_behind_a_cut_vertex_and_a_bridge_and_a_site_without_links(problem, cost, exposed):
    result = solve(problem, priced("ab bc cd da de ef fd fg gh hi ig", "z"))
    assert (result.status, result.objective) == ("optimal", cost)
    assert (result.details["exposed"], result.details["unreachable"]) == (list(exposed), ["z"])


def test_a_root_on_a_spur_is_pointed_out(caplog):
    graph = priced("ab bc cd db")
    assert "the root lies on no ring" in survnet.solve("2rsn", graph, root="a").reason
    assert solve("2rsn", graph, root="b").details["exposed"] == ["a"]
    assert not caplog.text
    assert solve("2rsn", graph).details["exposed"] == ["b", "c", "d"]
    assert "The root 'a' lies on no ring" in caplog.text


def test_parts_without_a_first_answer_start_from_all_their_links(monkeypatch):
    graph = meshes_in_a_row([5, 6, 7])
    optimum = solve("2ncon", graph).objective
    monkeypatch.setattr(solving, "CONSTRUCTION_SECONDS", -1)
    result = solve("2ncon", graph, time_limit=0)
    assert result.bound < optimum < result.objective


def test_a_part_that_ran_out_of_its_share_starts_again(monkeypatch):
    graph = meshes_in_a_row([14, 15])
    optimum = solve("2ncon", graph).objective
    solve_part, tried = solving._solve_part, []

    def none_for_the_first(results, k, method, search, seconds):
        tried.append(k)
        return solve_part(results, k, method, search, seconds if len(tried) > 1 else 0)

    monkeypatch.setattr(solving, "_solve_part", none_for_the_first)
    result = solve("2ncon", graph, time_limit=600)
    assert (result.status, result.objective, tried) == ("optimal", optimum, [0, 1, 0])


def test_in_a_tree_every_site_is_exposed():
    assert solve("2ncon", priced("ab bc")).details["exposed"] == ["a", "b", "c"]


@pytest.mark.parametrize("problem", [*PROBLEMS, "2ecmbv", "rings"])
def test_an_infeasible_answer_names_all_exposed_sites(problem):
    graph = priced("ab bc ca")
    graph.add_edges_from((("b", f"spur {k}") for k in range(25)), cost=1, existing=False)
    options = {"max_ring": 9} if problem == "rings" else a_root(problem, graph)
    result = survnet.solve(problem, graph, engine="scip", **options)
    assert result.details["exposed"] == [f"spur {k}" for k in range(25)]
    assert "'spur 19' and 5 more" in result.reason
    assert ("--best-effort" in result.reason) == (problem in PROBLEMS)


@pytest.mark.parametrize("problem", PROBLEMS)
def test_a_stopped_solve_has_a_design_and_a_valid_bound(problem, monkeypatch):
    graph = meshes_in_a_row([9, 14, 11])
    optimum = solve(problem, graph).objective
    early = [solve(problem, graph, time_limit=0)]
    raise_bound = Search.raise_bound
    for last in (1, 3, 6, 12):  # Ctrl-C comes with this bound
        watch, calls = Watch(), count(1)

        def interrupting(search, bound, watch=watch, calls=calls, last=last):
            raise_bound(search, bound)
            watch.stopped |= next(calls) == last

        monkeypatch.setattr(Search, "raise_bound", interrupting)
        early.append(solve(problem, graph, _watch=watch))
    assert early[0].status == early[1].status == "feasible"
    for result in early:
        assert 0 < result.bound <= optimum <= result.objective
        assert result.details["exposed"]


def test_a_gap_limit_holds_for_the_sum_of_the_parts():
    graph = meshes_in_a_row([9, 14, 11])
    result = solve("2ncon", graph, gap=0.2)
    assert result.bound <= solve("2ncon", graph).objective <= result.objective
    assert result.gap <= 0.2


@pytest.mark.parametrize("fee", [10**9, 10**14])
def test_a_large_fee_on_every_link_does_not_blur_the_parts(fee):
    graph = meshes_in_a_row([4, 4])
    for _, _, data in graph.edges(data=True):
        data["cost"] += fee
    result = solve("2ncon", graph)
    assert (result.status, result.objective) == ("optimal", brute_force("2ncon", graph, False))


@pytest.mark.parametrize("name", ["abilene", "zib54", "ta2"])
def test_sndlib_networks_with_a_spur(name):
    graph = nx.node_link_graph(topohub.get(f"sndlib/{name}"), edges="edges")
    for _, _, data in graph.edges(data=True):
        data.update(cost=data["dist"], existing=False)
    result = solve("2econ", graph)
    assert result.status == "optimal"
    assert result.details["exposed"] == [v for v in graph if graph.degree[v] == 1]
    # With no link in place, these two are one problem, solved by different models.
    assert solve("augment", graph).objective == solve("2ncon", graph).objective >= result.objective


def test_other_problems_refuse_it():
    with pytest.raises(InputError, match="not for 2rpcsn"):
        solve("2rpcsn", priced("ab"))
    with pytest.raises(InputError, match="best_effort is 'no'"):
        survnet.solve("2ncon", priced("ab"), best_effort="no")


def test_the_commands_list_the_exposed_sites_and_check_the_design(tmp_path):
    links, stored, table = (str(tmp_path / name) for name in ("in.csv", "out.json", "out.csv"))
    (tmp_path / "in.csv").write_text("source,target,cost\na,b,1\nb,c,1\nc,a,1\nc,d,5\n")

    def run(*words):
        return CliRunner().invoke(main, words)

    assert run("solve", "2ncon", links).exit_code == 1
    solved = run("solve", "2ncon", links, "--best-effort", "-o", stored, "-o", table)
    assert (solved.exit_code, "exposed (1): d" in solved.stdout) == (0, True)
    assert json.loads((tmp_path / "out.json").read_text())["exposed"] == ["d"]
    assert run("check", "2ncon", links, stored).exit_code == 0
    assert run("check", "2ncon", links, table).exit_code == 1
    assert run("check", "2ncon", links, table, "--best-effort").exit_code == 0
