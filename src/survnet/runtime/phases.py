"""Let threads run one kernel together, in phases that are too short for `parallel_map`.

Each phase has the same parts, and starts when all parts of the last are finished:

    for phase in range(count):
        part = first_part(progress, phase, own_part)
        while part >= 0:
            ...
            part = next_part(progress, phase, part)

A thread takes its own part, and then any that nobody has begun. So one thread can do it all if the
others start late or never, and the result depends only on the number of parts. A part must not
raise, since the other threads would wait for it for ever.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from survnet.runtime.jit import inner_kernel
from survnet.runtime.parallel_loop import parallel_map, thread_count

Progress = NDArray[np.int64]
"""The state of part p is at p · STRIDE: 2k until phase k begins it, and then 2k + 1."""

STRIDE = 16  # keeps the states on separate cache lines
SPINS_PER_YIELD = 2000  # a longer wait suggests that the other thread has lost its core
# Operations in one phase of one part. With fewer, threads mostly wait for each other's memory.
MIN_PART_WORK = 10_000


def part_count(kernel: Any, work: int) -> int:
    """How many parts pay for a kernel with so many operations in each phase.

    It is one until the kernel has machine code, since plain Python cannot share its arguments.
    """
    return max(1, min(thread_count(), work // MIN_PART_WORK)) if kernel.signatures else 1


def run_in_parts(kernel: Callable[..., None], parts: int, *arguments: Any) -> None:
    """Call `kernel(progress, own_part, *arguments)` on a thread for each part."""
    progress = np.zeros(parts * STRIDE, np.int64)
    parallel_map(lambda part: kernel(progress, part, *arguments), range(parts))


@inner_kernel
def first_part(progress: Progress, phase: int, own_part: int) -> int:
    """A part of the phase for this thread to do, or -1 once all its parts are finished."""
    parts = len(progress) // STRIDE
    for offset in range(parts):
        part = (own_part + offset) % parts
        is_free = _load(progress, part * STRIDE) == 2 * phase
        if is_free and _advance(progress, part * STRIDE, 2 * phase):
            return part
    for part in range(parts):
        spins = 0
        while _load(progress, part * STRIDE) < 2 * phase + 2:
            spins += 1
            if spins % SPINS_PER_YIELD == 0:
                _yield_core()
    return -1


@inner_kernel
def next_part(progress: Progress, phase: int, finished_part: int) -> int:
    """The same, after this thread has finished a part."""
    _advance(progress, finished_part * STRIDE, 2 * phase + 1)
    return first_part(progress, phase, finished_part)


# In machine code, these three are those of `compilation.compiled_phases`.


def _load(states: Progress, place: int) -> int:
    return int(states[place])


def _advance(states: Progress, place: int, expected: int) -> bool:
    """Add 1 to the state if it is as expected, and say whether it was."""
    is_expected = bool(states[place] == expected)
    states[place] += is_expected
    return is_expected


def _yield_core() -> None:
    """Let the system run another thread."""
