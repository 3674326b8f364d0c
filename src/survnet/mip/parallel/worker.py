"""A worker process, and what passes between it and the process that forked it."""

import math
import time
from collections.abc import Callable
from enum import Enum
from typing import NamedTuple

from survnet.graph.arrays import Ints
from survnet.mip.search import Search
from survnet.runtime.processes import Mailbox, Process

CHECKING_SHARE = 0.2  # of a worker's time; designs that follow each other faster are skipped

Check = Callable[[Ints, float], None]
"""Raises unless a solution is feasible and has this cost."""


class Role(Enum):
    """The value is the name of the option that switches the role on or off."""

    HEURISTIC = "heuristic_workers"  # looks for designs until its core is needed
    SUBTREE = "subtree_workers"  # searches some nodes of a tree


class Instruction(NamedTuple):
    """To a worker: the best design, and the cores that it may use. With none, it is to stop."""

    design: Ints | None
    cost: float
    cores: int


class Report(NamedTuple):
    """From a worker: nothing in its share of the problem beats `design` and is under `bound`."""

    design: Ints | None
    cost: float
    bound: float
    has_finished: bool = False
    error: str | None = None


class Worker:
    """A fork, which both sides hold. Every design that it reports has passed `check`.

    A subtree worker `has_finished` once it has searched all its nodes, whatever its bound is.
    """

    def __init__(self, role: Role, cores: int, search: Search, check: Check) -> None:
        self.role = role
        self.cores = cores
        self.bound = -math.inf
        self.has_finished = False
        self.error: str | None = None
        self.instruction = Instruction(search.best, search.objective, cores)
        self._check = check
        self._last_report = Report(search.best, search.objective, -math.inf)
        self._next_check = 0.0
        self._instructions: Mailbox[Instruction] = Mailbox()
        self._reports: Mailbox[Report] = Mailbox()
        self.process = Process()

    # The parent's side.

    def send_instruction(self, search: Search) -> None:
        instruction = Instruction(*search.incumbent(), self.cores)
        if (
            instruction.design is not self.instruction.design
            or instruction.cores != self.instruction.cores
        ):
            self.instruction = instruction
            self._instructions.post(instruction)

    def receive_report(self, search: Search) -> bool:
        """Take the last report, and say whether its design was the best so far."""
        report = self._reports.take()
        if report is None:
            return False
        # The design comes first, since the bound holds only for what is better.
        has_improved = _offer(search, report.design, report.cost)
        self.bound = max(self.bound, report.bound)
        self.has_finished, self.error = report.has_finished, report.error
        if self.role is Role.HEURISTIC:
            search.raise_bound(self.bound)
        if has_improved:
            search.statistics.add("helper_designs", 1)
        return has_improved

    # The worker's side.

    def receive_instruction(self) -> None:
        self.instruction = self._instructions.take() or self.instruction

    def take_design(self, search: Search) -> None:
        if _offer(search, self.instruction.design, self.instruction.cost):
            # The parent has this design, so it needs no check on its way back.
            self._last_report = Report(search.best, search.objective, -math.inf)

    def report(self, bound: float, search: Search, is_last: bool = False) -> None:
        """`bound` was read before the design is, so the design that it rests on is not missed."""
        design, cost = search.incumbent()
        if design is not None and design is not self._last_report.design:
            started = time.monotonic()
            if started < self._next_check and not is_last:
                return
            self._check(design, cost)
            self._next_check = started + (time.monotonic() - started) / CHECKING_SHARE
        elif bound == self._last_report.bound and not is_last:
            return
        self._last_report = Report(design, cost, bound, has_finished=is_last and self.has_finished)
        self._reports.post(self._last_report)

    def report_error(self, error: BaseException) -> None:
        self._reports.post(self._last_report._replace(error=repr(error)))


def _offer(search: Search, design: Ints | None, cost: float) -> bool:
    return design is not None and search.may_improve(cost) and search.offer(design, cost)
