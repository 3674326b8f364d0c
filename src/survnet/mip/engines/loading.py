"""Load a large model into an engine in chunks, so that a solve can stop in between."""

from collections.abc import Iterator

import numpy as np

from survnet.mip.engines.program import Program
from survnet.mip.rows import Rows

CHUNK_SIZE = 100_000  # coefficients
ROW_WEIGHT = 20  # an engine takes as long over a row itself as over this many coefficients


def row_chunks(rows: Rows, program: Program) -> Iterator[Rows]:
    """Consecutive chunks of `rows`. If the program should stop, the rest is left out."""
    work = np.cumsum(np.diff(rows.matrix.indptr) + ROW_WEIGHT)
    starts = np.flatnonzero(np.diff(work // CHUNK_SIZE)) + 1
    for part in np.split(np.arange(len(rows)), starts):
        if program.should_stop:
            return
        yield rows.take(part) if len(starts) else rows
