"""The star section on made-up runs, which can show cases that a real solver never gives."""

import networkx as nx
import pytest

from survnet.lab.report.frames.runs import flatten_repeats
from survnet.lab.report.section import StudyRuns
from survnet.lab.studies.star import figures
from survnet.lab.studies.star.grid import StarGrid, batches
from survnet.lab.studies.star.measures import by_case
from tests.lab.studies.star.runs import NO_RING, TABLE_1, lp_runs, on
from tests.support.made_up_runs import column, page_of, run, section_of, stored, texts


def table(key, *runs):
    return texts(section_of("star", *runs).tables[key])


def test_only_a_bound_rules_out_a_published_cost():
    assert table("conflicts", run("best", 2496)) == [
        ["st70", "9", "objective", "2,398", "2,496", "2,496"]
    ]
    assert table("conflicts", run("best", 2600, bound=2300)) == []


def test_savings_are_split_and_need_proofs():
    rings = run("best", 200, problem="ring-star"), run("best", 100, problem="free-ring-star")
    assert table("savings", *rings, run("best", 90, solution=NO_RING)) == [
        ["st70", "9", "200", "100", "90", "4", "50.00", "10.00"]
    ]
    unproven = run("best", 90, bound=80, solution=NO_RING)
    assert table("savings", *rings, unproven)[0][-2:] == ["50.00", "–"]


def test_an_optimal_star_that_is_a_ring_settles_the_free_ring():
    runs = run("best", 200, problem="ring-star"), run("best", 100)
    assert table("savings", *runs) == [["st70", "9", "200", "100", "100", "3", "50.00", "0.00"]]


def test_table_1_has_the_papers_method_and_our_best_result():
    runs = [
        run("best", 2496, seconds=6.0),
        run("paper", 2600, bound=1950, nodes=7),
        run("paper-lp", 9999, bound=1, exact=False),
    ]
    published = ["2,398", "2,184", "1,142,705", "TL", "2,513"]
    assert table("table1", *runs) == [
        ["st70", "9", *published, "2,600", "25.00", "7", "60.00", "2,496", "6.00", "0.68"]
    ]
    assert table("other-methods", *runs) == [["st70", "9", "2,496", "0.00", "–", "6.00"]]


def test_the_grasp_table_pairs_the_two_runs():
    warm = run("paper", 2496, nodes=3, counts={"grasp_objective": 2500})
    cold = run("paper-no-grasp", 2600, bound=1300, nodes=9)
    assert table("grasp", warm, cold) == [
        ["st70", "9", "2,500", "2,496", "0.00", "3", "1.00", "2,600", "50.00", "9", "60.00"]
    ]


def test_a_ring_star_stands_beside_its_published_optimum():
    assert table("ring-star", run("best", 2610, problem="ring-star")) == [
        ["st70", "9", "2,610", "Labbe2004", "2,610", "2,610", "1.00"]
    ]


def test_lp_gaps_leave_out_an_lp_that_was_cut_short():
    runs = lp_runs(TABLE_1[0], 90, 98) + lp_runs(TABLE_1[1], 90, None)
    assert table("hub-pair-cuts", *runs) == [
        ["eil51", "3", "100", "90.0", "10.00", "98.0", "2.00", "0"]
    ]


def test_no_runs_decide_nothing():
    section = section_of("star")
    assert {each.verdict for each in section.claims} == {"undecided"}
    assert section.findings == []
    assert all(key in section.tables for each in section.exhibits for key in each.ours)


def test_the_findings_tell_a_better_shape_from_a_better_ring():
    pr76 = {"instance": "pr76", "parameters": {"alpha": 3}}
    section = section_of(
        "star",
        run("best", 2496),
        run("best", 319476, solution=NO_RING, **pr76),
        run("best", 324477, problem="free-ring-star", **pr76),
    )
    assert section.findings == [
        "Our runs rule out these values of Table 1: st70, α = 9 (objective).",
        "Our star beats the previous best of Table 1 on 2 instances: "
        "on 1 no ring can match it, and on 1 a ring does.",
        "Allowing any 2-connected shape lowers the cost on 1 of 2 instances, by at most 1.54%.",
    ]
    assert column(section.tables["savings"], "Cost", "Free ring") == ["2,496", "324,477"]


def test_both_savings_are_over_the_same_instances():
    both = run("best", 200, problem="ring-star"), run("best", 100)
    savings = section_of("star", *both, on(TABLE_1[0], "best", 1278)).facts["savings"]
    assert [each.cases["case"].to_list() for each in savings] == [["st70, α = 9"]] * 2


@pytest.mark.parametrize(
    ("key", "other"),
    [("grasp", {"label": "paper-no-grasp"}), ("star-and-ring", {"problem": "free-ring-star"})],
)
def test_gaps_after_different_limits_are_not_set_side_by_side(key, other):
    stopped = run("paper", 100, bound=80)
    assert len(table(key, stopped, stopped | other)) == 1
    assert table(key, stopped | {"time_limit": 3600.0}, stopped | other) == []


def test_a_count_of_proofs_states_its_limit(tmp_path):
    runs = run("best", 2496, time_limit=300.0), run("paper", 2496), run("paper-no-grasp", 2496)
    page = " ".join(page_of("star", tmp_path, *runs).split())
    assert "proven optimal</strong>, within 300 s each" in page
    assert "1 with its warm start and 1 without, within 60 s" in page


def test_new_proofs_need_more_than_the_papers_and_credit_the_rebuild():
    best = [on(row, "best", row["objective"]) for row in TABLE_1]
    assert section_of("star", *best[:20]).new_proofs == []
    (alone,) = section_of("star", *best, on(TABLE_1[0], "paper", 1278)).new_proofs
    assert (alone.proven_there, alone.attribution) == ("20 of 48, in 1 h on 7 threads", "")
    (shared,) = section_of("star", *best, run("paper", 2398)).new_proofs
    assert shared.attribution.startswith("Within 60 s, our rebuild also proves 1 of those")


def test_the_main_runs_are_the_stars_of_table_1():
    others = run("best", 9, parameters={"alpha": 4}), run("best", 9, problem="ring-star")
    main_runs = section_of("star", run("best", 2496), *others).main_runs
    assert main_runs["run"].to_list() == ["star.st70.star.9.best"]


def test_a_star_that_beats_every_ring_is_drawn_beside_the_cheapest(monkeypatch):
    monkeypatch.setattr(StudyRuns, "graph", lambda *_: nx.complete_graph([1, 2, 3, 4]))
    monkeypatch.setattr(figures, "picture", lambda panels, _: panels)
    runs = stored(
        "star",
        run("best", 100, solution=NO_RING),
        run("paper", 120, bound=90, problem="free-ring-star"),
        run("best", 110, problem="free-ring-star"),
        on(TABLE_1[0], "best", 1278),
    )
    drawn = figures.stars_beside_rings(StudyRuns(None, runs), by_case(flatten_repeats(runs)))
    assert list(drawn) == ["beats-ring-st70-9"]
    star, ring = drawn["beats-ring-st70-9"]
    assert ring.title == "Free ring, α = 9\ncost 110, optimal"
    assert star.layers[-1].links == [[1, 4], [2, 4]]
    assert star.marks[0].nodes == [1, 2]


def test_tsplib_cases_narrow_a_method_by_instance_and_alpha():
    grid = StarGrid(
        methods={"star": ["best", "paper@scip"], "free-ring-star": ["best"]},
        alphas=[3, 9],
        tsplib=["eil51", "st70"],
        tsplib_cases={"paper*": ["eil51/3"], "free-ring-star/*": ["*/9"]},
        point_counts=[],
        point_replicates=1,
        networks=[],
    )

    def planned(problem, method):
        return [
            (source.name, case.parameters["alpha"])
            for batch in batches(grid, seed=0)
            for source in batch.sources
            for case in batch.cases
            if case.problem == problem and case.takes(method)
        ]

    assert planned("star", "paper") == [("eil51", 3)]
    assert planned("free-ring-star", "best") == [("eil51", 9), ("st70", 9)]
    assert len(planned("star", "best")) == 4


def test_a_fractional_alpha_finds_no_published_row():
    runs = [run("best", 9, parameters={"alpha": alpha}) for alpha in (3, 3.5)]
    assert [row[1:3] for row in table("table1", *runs)] == [["3", "2,025"], ["3.5", "–"]]


def test_a_contradicted_ring_star_is_shown_with_its_solution(tmp_path):
    page = page_of("star", tmp_path, run("best", 2600, problem="ring-star"))
    assert "st70, α = 9: the published optimum is 2610" in page
    assert "Ring: 1–2, 2–3, 1–3." in page
    assert "contradict none" in page_of("star", tmp_path, run("best", 2610, problem="ring-star"))


def test_a_page_of_nothing_but_errors(tmp_path):
    methods = [run(label, None) for label in ("best", "paper", "paper-no-grasp")]
    text = page_of("star", tmp_path, *methods, run("best", None, problem="ring-star"))
    assert "4 with an error" in text
    assert "killed by &lt;SIGSEGV&gt;" in text


def test_a_page_with_no_runs_names_the_missing_files(tmp_path):
    page = page_of("star", tmp_path, missing={"tsplib/<gone>.tsp": "404"})
    assert "tsplib/&lt;gone&gt;.tsp" in page
