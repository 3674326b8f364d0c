"""The star section on made-up runs, which can show cases that a real solver never gives."""

from tests.lab.report.made_up import page_of, run, section_of, texts


def table(key, *runs):
    return texts(section_of("star", *runs).tables[key])


def test_only_a_bound_rules_out_a_published_cost():
    assert table("conflicts", run("best", 2496)) == [
        ["st70", "9", "objective", "2,398", "2,496", "2,496"]
    ]
    assert table("conflicts", run("best", 2600, bound=2300)) == []


def test_savings_are_split_and_need_proofs():
    rings = run("best", 200, problem="ring-star"), run("best", 100, problem="free-ring-star")
    assert table("savings", *rings, run("best", 90))[0][-2:] == ["50.00", "10.00"]
    assert table("savings", *rings, run("best", 90, bound=80))[0][-2:] == ["50.00", "–"]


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
