import pytest

from survnet.lab.report.tables import Cell, Column, Table, number_cell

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


def test_latex_is_escaped_and_marked():
    latex = " ".join(TABLE.to_latex().split())
    assert r"\begin{longtable}{lrr} \caption*{R\&D $<$b$>$}" in latex
    assert r"\cmidrule(lr){2-3} Name & $\alpha$ & Gap (\%) \\" in latex
    assert r"a\_b\textbackslash{}input\{x\} & \textbf{1,234} & $-$0.50\textsuperscript" in latex


def test_a_ragged_table_is_refused():
    with pytest.raises(ValueError, match="2 cells"):
        Table("t", [Column("a"), Column("b")], [[Cell("1")]])
