"""Links from a report's statements to its page of runs."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple
from urllib.parse import quote

from survnet.lab.report.exhibits.templating import without_code_marks

RUNS_PAGE = "runs.html"


class Selection(NamedTuple):
    """The runs behind a statement. `source` is the address of that statement."""

    title: str
    source: str
    runs: Sequence[str]


@dataclass
class RunLinks:
    """Collects the selection of runs behind each link. The page of runs is written from them.

    An address holds only the selection's key, since a test may rest on hundreds of runs. All
    addresses are relative to the report's folder.
    """

    selections: dict[str, Selection] = field(default_factory=dict)

    def to(self, key: str, title: str, source: str, runs: Sequence[str]) -> str:
        if len(set(runs)) == 1:
            return f"{RUNS_PAGE}#run={quote(runs[0])}"
        self.selections[key] = Selection(without_code_marks(title), source, runs)
        return f"{RUNS_PAGE}#of={quote(key)}"
