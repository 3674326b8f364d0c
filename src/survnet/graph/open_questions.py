"""Questions that an input file leaves open. They are stored in an attribute of its graph.

A reader does not know which problem will be solved, and a column that might hold requirements does
no harm to `augment`. So the reader only records each question under a topic, and the code that
needs the answer raises an error. The questions arise in `survnet.io.tables`.
"""

from typing import Literal

import networkx as nx

from survnet.errors import UnsettledError

KEY = "unsettled"

Topic = Literal[
    # What an attribute is where the graph lacks it.
    "cost",
    "length",
    "existing",
    "requirement",
    "prize",
    "hub_cost",
    "cluster",
    # Whether the costs that the listed links have are the ones that the user meant.
    "stated costs",
    # What a link that is not listed would cost.
    "candidates",
    # Whether a blank requirement is 0.
    "blank requirement",
    # Whether the only site of requirement 2 needs only one path.
    "lone requirement",
    # Which of the roots that a table marks counts, and whether one does where none is needed.
    "root",
    # Whether alpha or the file prices the access links.
    "alpha",
    # How many ducts, which fail one at a time, a pair of sites has.
    "ducts",
    # Whether links of different pairs fail together.
    "shared duct",
    # Whether all that is listed belongs to the network.
    "retired",
]


def refuse_if_unsettled(graph: nx.Graph, *topics: Topic) -> None:
    """Raises `UnsettledError`, whose message names the file and the option that settles it."""
    for topic in topics:
        if topic in open_questions(graph):
            raise UnsettledError(open_questions(graph)[topic])


def open_questions(graph: nx.Graph) -> dict[Topic, str]:
    questions = graph.graph.get(KEY)
    return questions if isinstance(questions, dict) else {}
