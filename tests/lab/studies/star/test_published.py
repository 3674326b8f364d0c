"""The published tables, against the totals in the paper's text."""

from survnet.lab.report.frames.published import read_published


def test_table_1_has_the_papers_totals():
    table = read_published("star")
    gain = table["previous_best"] - table["objective"]
    assert (len(table), table["proven"].sum()) == (48, 20)
    assert ((gain > 0).sum(), (gain == 0).sum(), (gain < 0).sum()) == (17, 14, 17)
    assert ((gain == 0) & table["proven"]).sum() == 11
    assert (100 * gain / table["previous_best"] - table["improvement_percent"]).abs().max() < 0.01


def test_ring_star_optima_cover_table_1():
    keys = ["instance", "alpha"]
    assert read_published("ring-star")[keys].equals(read_published("star")[keys])
