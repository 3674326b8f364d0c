import pytest

from survnet.lab.report.exhibits import layout
from survnet.lab.report.exhibits.tables import Cell, Column, Table, number_cell

TABLE = Table(
    "R&D <b>",
    [Column("Name", numeric=False), Column("α", "Ours"), Column("Gap (%)", "Ours")],
    [
        [
            Cell("<script>a_b\\input{x}"),
            number_cell(1234.0, mark="better"),
            number_cell(-0.5, mark="conflict"),
        ]
    ],
)


def test_html_is_escaped_and_marked():
    html = TABLE.to_html()
    assert "<script>" not in html
    assert "R&amp;D &lt;b&gt;" in html
    assert 'better">1,234<' in html
    assert "−0.50†" in html


def test_a_column_without_a_value_is_left_out_and_named():
    rows = [[Cell("a"), number_cell(None), number_cell(value)] for value in (None, 2)]
    table = Table("Gaps", TABLE.columns, rows, note="Means.").without_empty_columns()
    assert [column.heading for column in table.columns] == ["Name", "Gap (%)"]
    assert table.rows[1] == [Cell("a"), Cell("2")]
    assert table.note == "Means. Left out, since no row has a value: Ours: α."
    assert TABLE.without_empty_columns() == TABLE


def test_latex_is_escaped_and_marked():
    latex = " ".join(TABLE.to_latex("star-a_b").split())
    assert r"\begin{longtable}{lrr} \caption{R\&D $<$b$>$}\label{tab:star-a_b}" in latex
    assert r"\cmidrule(lr){2-3} Name & $\alpha$ & Gap (\%) \\" in latex
    assert r"a\_b\textbackslash{}input\{x\} & \textbf{1,234} & $-$0.50\textsuperscript" in latex


def test_a_ragged_table_is_refused():
    with pytest.raises(ValueError, match="2 cells"):
        Table("t", [Column("a"), Column("b")], [[Cell("1")]])


def wide_table(method_count):
    columns = [Column("Instance", numeric=False)]
    for method in range(method_count):
        columns += [Column(heading, f"method {method}") for heading in ("Cost", "Bound", "Nodes")]
    rows = [[Cell(name), *[Cell("1,234,567")] * (3 * method_count)] for name in ("a", "b")]
    return Table("Wide", columns, rows)


@pytest.mark.parametrize(
    ("method_count", "is_sideways", "parts"), [(3, False, 1), (4, True, 1), (8, True, 2)]
)
def test_a_wide_table_is_turned_and_then_split_under_one_number(method_count, is_sideways, parts):
    latex = wide_table(method_count).to_latex("wide")
    assert (r"\begin{landscape}" in latex) == is_sideways
    assert latex.count(r"\begin{longtable}") == parts
    assert latex.count(r"\addtocounter{table}{-1}") == parts - 1
    assert latex.count(r"\label{tab:wide}") == 1
    assert r"\tiny" not in latex


def test_the_parts_of_a_table_fit_repeat_its_key_and_keep_groups_whole():
    table = wide_table(9)
    parts = table.parts(layout.PORTRAIT)
    assert [column for part in parts for column in part.columns[1:]] == table.columns[1:]
    for part in parts:
        assert layout.min_width(part.extents) <= layout.PORTRAIT
        assert [row[0].text for row in part.rows] == ["a", "b"]
        assert {last - first + 1 for _, first, last in part.groups[1:]} == {3}


def test_prose_shares_the_line_and_a_long_word_may_break():
    columns = [Column(heading, numeric=False) for heading in ("Name", "File", "Error")]
    table = Table("Errors", columns, [[Cell("a"), Cell("x_" * 60), Cell("it failed " * 40)]])
    widths = layout.column_widths(table.extents, layout.PORTRAIT)
    assert sum(widths) + 3 * layout.PADDING == pytest.approx(layout.PORTRAIT)
    assert r"x\allowbreak{}\_\allowbreak{}x" in table.to_latex()


def test_a_papers_number_is_not_taken_for_the_captions_own():
    latex = Table("Table A.2: 2-vertex-connected graphs", [Column("n")], [[Cell("1")]]).to_latex()
    assert r"\caption{After the paper's Table A.2: 2-vertex-connected graphs}" in latex


def test_a_csv_has_plain_numbers_its_marks_and_no_formula():
    columns = [Column("Name", numeric=False), Column("Cost", "`best`")]
    rows = [
        [Cell("=1+1"), Cell("−1,234.50", "unproven")],
        [Cell("1,000"), Cell("–")],
        [Cell("a"), Cell("4/5")],
    ]
    assert Table("T", columns, rows).to_csv().splitlines() == [
        "Name,best: Cost,best: Cost (mark)",
        "'=1+1,-1234.50,unproven",
        '"1,000",,',
        "a,4/5,",
    ]


def test_our_backticks_are_code_and_a_users_stay_text():
    rows = [[Cell("`a`"), Cell("paper_1", is_code=True), Cell("by `best`", has_code=True)]]
    table = Table("On `best` <", [Column("`x`"), Column("y"), Column("z")], rows)
    html, latex = table.to_html(), table.to_latex()
    for part in ("On <code>best</code> &lt;", ">`a`<", "by <code>best</code>", "<code>x</code>"):
        assert part in html
    for part in (r"On \texttt{best}", r"`a` & {\ttfamily paper\_1} & by \texttt{best}"):
        assert part in latex
