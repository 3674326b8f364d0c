"""The processes of one solve on several cores. docs/solving/cores.md has the whole picture.

The first process runs the method, and forks helpers. Each talks only to the process that forked
it: designs go both ways, and bounds go up. The cores are a budget that is handed down with the
work, and that comes back when a helper ends, in whatever way.
"""

import logging
import math
import os
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import NoReturn

import numpy as np

from survnet.graph.arrays import Ints
from survnet.mip.parallel.worker import Check, Helper, Role
from survnet.mip.search import Improver, Search
from survnet.runtime.blas import one_blas_thread
from survnet.runtime.numba_internals import compiler_if_free
from survnet.runtime.supervisor import timekeeper

logger = logging.getLogger(__name__)

TICK = 0.01  # seconds between two exchanges
HEAD_START = 0.1  # a search that is over by then needs no helpers
PATIENCE = 0.2  # for a part that is told to stop, to hand in its design and end its own helpers
# An improver gives way to a tree once it has had no design taken for this share of the search.
IDLE_SHARE = 0.2
CORES_FOR_A_LASTING_IMPROVER = 4
SEEDS = 2**31


class Crew:
    """One process's view of the others. All but `dismiss` is for the thread that solves.

    Args:
        method: What the first process runs. So do improvers, until the search names an `improver`.
    """

    def __init__(self, search: Search, cores: int, method: Improver, check: Check) -> None:
        self.search = search
        self.helpers: list[Helper] = []
        self.wants_improvers = True
        self._cores = cores
        self._method = self._improver = method
        self._check = check
        self._settings = search.settings
        self._seeds = np.random.default_rng(search.settings.seed)
        self._lock = threading.RLock()
        self._may_fork = True  # until a helper fails
        self._is_dismissed = False
        self._inner: Crew | None = None
        self._next_exchange = 0.0
        self._last_gain = -math.inf
        # The rest is a helper's own.
        self._me: Helper | None = None
        self._own_bound: Callable[[], float] = _no_bound

    def lead(self) -> None:
        """Run the method in this thread."""
        if self._cores == 1:
            self._method(self.search)
            return
        self.search.crew = self
        with one_blas_thread():
            self._method(self.search)

    def lead_inner(
        self, search: Search, method: Improver, whole: Callable[[Ints, float], tuple[Ints, float]]
    ) -> None:
        """Lend all cores to the search of a subproblem. `whole` completes a design for checking."""
        with self._lock:
            self.wants_improvers = False
            self.stop(self.helpers)
            cores = self._cores if self._may_fork and not self._is_dismissed else 1
            inner = Crew(search, cores, method, lambda *design: self._check(*whole(*design)))
            self._inner = inner
        try:
            inner.lead()
        finally:
            inner.stop(inner.helpers)
            inner.dismiss()

    def exchange(self) -> None:
        """Trade designs and bounds, if it is time to, and put idle cores to work."""
        if time.monotonic() < self._next_exchange:
            return
        self._next_exchange = time.monotonic() + TICK
        with self._lock:
            if self._is_dismissed:
                return
            if self._me is not None:
                self._me.take_design(self.search)
                self._cores = max(self._cores, self._me.order.cores)
            self._collect()
            for helper in self.helpers:
                helper.instruct(self.search)
        if self._me is None and self.wants_improvers and not self.search.closed:
            self._keep_improvers_busy()

    def delegate(self, task: Callable[[], object]) -> bool:
        """Start an errand, if need be on an improver's core, and say whether it has started."""
        with self._lock:
            if not self._can_fork(Role.ERRAND):
                return False
            self._collect()
            if self.spare_cores() <= 0:
                self.stop(self._improvers()[-1:])
        helper = self.fork(Role.ERRAND) if self.spare_cores() > 0 else None
        if helper is None or not helper.process.is_copy:
            return helper is not None
        with self._leaving_on_error():
            task()
        self.leave()

    def spare_cores(self) -> int:
        return self._cores - 1 - sum(helper.cores for helper in self.helpers)

    def has_core_for_tree(self) -> bool:
        """Whether a core is spare, or is that of an improver which finds nothing."""
        return self._can_fork(Role.PART) and (self.spare_cores() > 0 or bool(self.idle_improvers()))

    def idle_improvers(self) -> list[Helper]:
        if self._last_gain > (1 - IDLE_SHARE) * self.search.elapsed:
            return []
        return self._improvers()[int(self._cores >= CORES_FOR_A_LASTING_IMPROVER) :]

    def fork(
        self, role: Role, cores: int = 1, bound: Callable[[], float] | None = None
    ) -> Helper | None:
        """Returns in both processes, or None if it cannot be. The copy must end by `leave`.

        Args:
            bound: In the copy, gives the bound on its share. Another thread calls it.
        """
        # A fork would wait for another thread's compiling, and the answer for this lock.
        with self._lock, compiler_if_free() as is_free:
            if not (is_free and self._can_fork(role)):
                return None
            try:
                helper = Helper(role, cores, self.search, self._check)
            except OSError as error:
                self._warn(f"could not start ({error})")
                return None
            if not helper.process.is_copy:
                self.helpers.append(helper)
                return helper
            self.helpers = []
            self._me, self._cores, self._own_bound = helper, cores, bound or _no_bound
            with self._leaving_on_error():
                tick = timekeeper(keep_phase=role is not Role.IMPROVER)
                threading.Thread(target=self._serve, args=(helper, tick), daemon=True).start()
            return helper

    def stop(self, helpers: list[Helper], search: Search | None = None) -> None:
        """End these helpers, and give what they have found to the search."""
        with self._lock:
            helpers = [helper for helper in helpers if helper in self.helpers]
            try:
                parts = [helper for helper in helpers if helper.role is Role.PART]
                for part in parts:
                    part.cores = 0
                    part.instruct(self.search)
                end = time.monotonic() + PATIENCE
                while time.monotonic() < end and not all(p.process.has_ended() for p in parts):
                    time.sleep(TICK / 5)
                for helper in helpers:
                    helper.hear(search or self.search)
            finally:
                for helper in helpers:
                    helper.process.kill()
                    self.helpers.remove(helper)

    def dismiss(self) -> Search:
        """End all helpers for good, and return a snapshot of the search with what they found."""
        with self._lock:
            self._is_dismissed = True
            answer = self.search.snapshot()
            self.stop(self.helpers, answer)
            if self._inner is not None:
                self._inner.dismiss()
            return answer

    def leave(self, error: BaseException | None = None) -> NoReturn:
        """End this helper, with a last report."""
        try:
            assert self._me is not None
            self._lock.acquire()  # for good, so that the other thread does no more
            try:
                bound = self._own_bound()
                answer = self.dismiss()
                if error is None:
                    self._me.report(bound, answer, is_last=True)
                    os._exit(0)
            except BaseException as later_error:
                error = error or later_error
            self._me.report_error(error)
        finally:
            os._exit(1)

    def _can_fork(self, role: Role) -> bool:
        if not self._settings.options.get(role.value, True):
            return False
        return self._may_fork and not self._is_dismissed and self.search.elapsed >= HEAD_START

    def _improvers(self) -> list[Helper]:
        return [helper for helper in self.helpers if helper.role is Role.IMPROVER]

    def _keep_improvers_busy(self) -> None:
        search = self.search
        if search.improver is not None and search.improver is not self._improver:
            self._improver = search.improver
            self.stop(self._improvers())
        while self.spare_cores() > 0 and self._can_fork(Role.IMPROVER) and search.remaining > 0:
            seed = int(self._seeds.integers(SEEDS))
            helper = self.fork(Role.IMPROVER, bound=self._whole_bound)
            if helper is None:
                return
            if helper.process.is_copy:
                self._improve(seed)

    def _whole_bound(self) -> float:
        return math.inf if self.search.closed else self.search.bound

    def _improve(self, seed: int) -> NoReturn:
        """An improver's life. It is free of the phase and the tree that it was forked in."""
        search = self.search
        with self._leaving_on_error():
            search.widen_bound = None
            search.settings = self._settings
            seeds = np.random.default_rng(seed)
            while not search.done:
                search.settings = replace(self._settings, seed=int(seeds.integers(SEEDS)))
                self._improver(search)
        self.leave()

    def _collect(self) -> None:
        for helper in self.helpers[:]:
            has_ended = helper.process.has_ended()
            if helper.hear(self.search) and helper.role is not Role.PART:
                self._last_gain = self.search.elapsed
            if has_ended:
                self.helpers.remove(helper)
                if helper.process.exit_code and not self._settings.watch.stopped:
                    self._warn(f"failed ({helper.error or f'status {helper.process.exit_code}'})")
                elif helper.role is Role.IMPROVER:
                    self.wants_improvers = False  # its search is done, so the next one's would be

    def _warn(self, what: str) -> None:
        self._may_fork = False
        logger.warning("A helper process %s. The search goes on without it.", what)

    def _serve(self, me: Helper, tick: Callable[[], None]) -> None:
        """A helper's second thread. It keeps in touch however long the first is in a kernel."""
        with self._leaving_on_error():
            while me.order.cores > 0:
                time.sleep(TICK)
                tick()
                with self._lock:
                    me.listen()
                    me.report(self._own_bound(), self.search)
        self.leave()

    @contextmanager
    def _leaving_on_error(self) -> Iterator[None]:
        """No exception may carry a helper back into the user's program."""
        try:
            yield
        except BaseException as error:
            self.leave(error)


def _no_bound() -> float:
    return -math.inf
