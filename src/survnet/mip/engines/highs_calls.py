"""Calls to HiGHS, which returns its errors instead of raising them and then carries on."""

from collections.abc import Mapping
from typing import Any

import highspy
from scipy import sparse

from survnet.errors import EngineError
from survnet.graph.arrays import Floats, Ints

SEEDS = 2**31  # HiGHS refuses a seed outside [0, SEEDS)
TAKE_NUMBERS = "take a number in the constraints; keep them below 1e15"


def new_highs(options: Mapping[str, Any], seed: int) -> Any:
    """A silent, empty instance."""
    highs: Any = highspy.Highs()
    for name, value in {"output_flag": False, "random_seed": seed % SEEDS, **options}.items():
        set_option(highs, name, value)
    return highs


def set_option(highs: Any, name: str, value: Any) -> None:
    check(highs.setOptionValue(name, value), f"set its option {name} to {value!r}")


def check(status: highspy.HighsStatus, action: str) -> None:
    """After an error HiGHS holds another model than ours: one bad number loses a whole batch."""
    if status == highspy.HighsStatus.kError:
        raise EngineError(f"HiGHS refuses to {action}")


def entries(part: sparse.csr_array | sparse.csc_array) -> tuple[int, Ints, Ints, Floats]:
    """A matrix as `addRows` and `addCols` take it."""
    part.sum_duplicates()  # HiGHS refuses them
    return part.nnz, part.indptr[:-1], part.indices, part.data
