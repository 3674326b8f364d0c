"""When a loop of cuts or of first-order iterations gains too little to go on."""

from collections.abc import Sequence

ROOT_ROUNDS = 6  # over which a root's progress is judged, since single rounds often make none
# A root's progress is measured against the gap, kept within these shares of the LP's value.
# Otherwise a poor incumbent would end the cutting at once, and a nearly closed gap never would.
MIN_GAP = 1e-3
MAX_GAP = 0.1


def has_tailed_off(
    values: Sequence[float], rounds: int, min_progress: float, bound: float | None = None
) -> bool:
    """Whether the LP's values in the last `rounds` rounds lie within `min_progress`.

    Args:
        bound: For a first-order LP, whose bound lags behind its value and must be as close.

    >>> has_tailed_off([1.0, 5.0, 5.1], rounds=2, min_progress=0.2)
    True
    """
    recent = [*values[-rounds:], *([] if bound is None else [bound])]
    return len(values) >= rounds and max(recent) - min(recent) <= min_progress


def root_has_tailed_off(
    values: Sequence[float],
    objective: float,
    share: float,
    unit: float = 0.0,
    bound: float | None = None,
) -> bool:
    """Whether a root's last rounds closed less than a positive `share` of the gap to `objective`.

    Args:
        unit: A typical cost, which stands in for the size of an LP value that is near zero.
        bound: As for `has_tailed_off`.
    """
    if share == 0 or len(values) <= ROOT_ROUNDS:
        return False
    size = max(abs(values[-1]), unit)
    gap = min(max(objective - values[-1], MIN_GAP * size), MAX_GAP * size)
    return has_tailed_off(values, ROOT_ROUNDS, share * gap, bound)
