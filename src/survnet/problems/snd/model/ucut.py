"""The undirected cut model UCUT, section 5.2 of the paper, and its rooted forms."""

from dataclasses import replace

from survnet.mip.model import Model
from survnet.problems.snd.cuts.undirected import undirected_cuts
from survnet.problems.snd.instance import SndInstance
from survnet.problems.snd.model.layout import Layout
from survnet.problems.snd.model.rows import prize_collecting_rows, undirected_single_node_cuts


def ucut_model(instance: SndInstance) -> Model:
    """UCUT: (21) to (25). It starts with the cuts around single nodes, and separates the others."""
    layout = Layout(instance, directed=False)
    rows = [undirected_single_node_cuts(layout), *prize_collecting_rows(layout)]
    separator = undirected_cuts(instance)  # (22) to (24)
    return replace(layout.model(rows), lazy=separator, cuts=separator)
