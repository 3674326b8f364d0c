"""The line of progress."""

import numpy as np
import pytest

from survnet.cli.progress import _state
from survnet.mip.search import Search, Settings


@pytest.mark.parametrize(("bound", "gap"), [(900_000, "10.00%"), (999_998, "0.0002%")])
def test_an_open_gap_is_never_shown_as_zero(bound, gap):
    search = Search(Settings(), step=1.0)
    search.offer(np.zeros(1, np.int64), 1_000_000)
    search.raise_bound(bound)
    assert _state(search).endswith(f"gap {gap}")
