"""Hand a large model to an engine in parts, so that a solve can stop in between."""

from collections.abc import Iterator

import numpy as np

from survnet.mip.engines.program import Program
from survnet.mip.rows import Rows

PART_SIZE = 100_000  # coefficients
ROW_WEIGHT = 20  # an engine takes as long over a row itself as over this many coefficients


def parts_until_stopped(rows: Rows, program: Program) -> Iterator[Rows]:
    """Consecutive parts of `rows`. If the program should stop, the rest is left out."""
    work = np.cumsum(np.diff(rows.matrix.indptr) + ROW_WEIGHT)
    starts = np.flatnonzero(np.diff(work // PART_SIZE)) + 1
    for part in np.split(np.arange(len(rows)), starts):
        if program.should_stop:
            return
        yield rows.take(part) if len(starts) else rows
