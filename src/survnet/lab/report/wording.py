"""Counts and time limits as they appear in a report's sentences and cells."""

from collections.abc import Iterable


def counted(count: int, noun: str) -> str:
    """
    >>> counted(1, "run"), counted(1200, "run")
    ('1 run', '1,200 runs')
    """
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def range_text(values: Iterable[float]) -> str:
    """The smallest and the largest value, or an empty text if there are none.

    >>> range_text([20, 20]), range_text([3600, 20, 60])
    ('20', '20 to 3,600')
    """
    ordered = sorted(values)
    ends = ordered[:1] + ordered[-1:]
    return " to ".join(dict.fromkeys(f"{end:,g}" for end in ends))


def limit_text(limits: Iterable[float]) -> str:
    """The range of some time limits, such as "20 to 300 s"."""
    return f"{range_text(limits)} s"
