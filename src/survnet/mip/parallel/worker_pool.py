"""The processes of one solve on several cores. docs/solving/cores.md has the whole picture.

The first process runs the method, and forks workers. Each talks only to the process that forked
it: designs go both ways, and bounds go up. The cores are a budget that is handed down with the
work, and that comes back when a worker ends, in whatever way. Cores that no worker has go to the
threads of shared loops.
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
from survnet.mip.parallel.worker import Check, Role, Worker
from survnet.mip.search import Search, SearchStep
from survnet.runtime.blas import one_blas_thread
from survnet.runtime.compilation.cold_start import compiler_if_free
from survnet.runtime.parallel_loop import using_spare_cores
from survnet.runtime.processes import CAN_FORK
from survnet.runtime.supervisor import deadline_updater

logger = logging.getLogger(__name__)

SHARED_LOOPS = "shared_loops"  # the name of an option
EXCHANGE_INTERVAL = 0.01  # seconds between two exchanges
START_DELAY = 0.1  # a search that is over by then needs no improver
OVERLAP_INTERVAL = 0.2  # seconds between two forks for single calls; each costs a tenth of that
MAX_WAITING_SHARE = 0.3  # of the time so far, for such a call to end
STOP_TIMEOUT = 0.2  # seconds for a subtree worker to report its design and end its own workers
# A heuristic worker gives way to a tree once it has found nothing for this share of the search.
IDLE_SHARE = 0.2
MIN_CORES_FOR_PERMANENT_HEURISTIC_WORKER = 4
SEEDS = 2**31


class WorkerPool:
    """One process's view of the others. All but `close` is for the thread that solves.

    Args:
        method: What the first process runs. Heuristic workers run the search's `improver`, if it
            names one.
    """

    def __init__(self, search: Search, cores: int, method: SearchStep, check: Check) -> None:
        self.search = search
        self.workers: list[Worker] = []
        self.wants_heuristic_workers = True
        self._cores = cores
        self._method = method
        self._improver: SearchStep | None = None
        self._check = check
        self._settings = search.settings
        self._seeds = np.random.default_rng(search.settings.seed)
        self._lock = threading.RLock()
        self._may_fork = True  # until a worker fails
        self._is_closed = False
        self._inner: WorkerPool | None = None
        self._next_exchange = 0.0
        self._last_gain = -math.inf
        self._overlapped: Worker | None = None  # the last worker of `start_heuristic`
        self._next_overlap = 0.0
        # The rest is a worker's own.
        self._own_worker: Worker | None = None
        self._own_bound: Callable[[], float] = _no_bound

    def run(self) -> None:
        """Run the method in this thread."""
        if self._cores == 1:
            self._method(self.search)
            return
        if CAN_FORK:
            self.search.workers = self
        shares_loops = self._settings.options.get(SHARED_LOOPS, True)
        with one_blas_thread(), using_spare_cores(lambda: self.spare_cores() * bool(shares_loops)):
            self._method(self.search)

    def run_subproblem(
        self,
        search: Search,
        method: SearchStep,
        to_parent: Callable[[Ints, float], tuple[Ints, float]],
    ) -> None:
        """Lend all cores to a subproblem. `to_parent` completes one of its designs for checking."""
        with self._lock:
            self.wants_heuristic_workers = False
            self.stop(self.workers)
            cores = self._cores if self._may_fork and not self._is_closed else 1
            inner = WorkerPool(
                search, cores, method, lambda *design: self._check(*to_parent(*design))
            )
            self._inner = inner
        try:
            inner.run()
        finally:
            inner.stop(inner.workers)
            inner.close()

    def exchange(self) -> None:
        """Exchange designs and bounds, if it is time to, and put idle cores to work."""
        if time.monotonic() < self._next_exchange:
            return
        self._next_exchange = time.monotonic() + EXCHANGE_INTERVAL
        with self._lock:
            if self._is_closed:
                return
            if self._own_worker is not None:
                self._own_worker.take_design(self.search)
                self._cores = max(self._cores, self._own_worker.instruction.cores)
            self._collect()
            for worker in self.workers:
                worker.send_instruction(self.search)
        if self._own_worker is None and self.wants_heuristic_workers and not self.search.closed:
            self._start_heuristic_workers()

    def start_heuristic(self, heuristic: Callable[[], object]) -> bool:
        """Fork a worker that makes this one call, and say whether that was done."""
        search = self.search
        if search.done or self._own_worker or self.spare_cores() <= 0:
            return False
        if search.elapsed < self._next_overlap or not (worker := self.fork(Role.HEURISTIC)):
            return False
        if worker.process.is_child:
            with self._exiting_on_error():
                heuristic()
            self.exit()
        self._overlapped = worker
        self._next_overlap = search.elapsed + OVERLAP_INTERVAL
        return True

    def await_heuristics(self) -> None:
        """The wait is limited, since the worker may be compiling while our clock runs."""
        end = (1 + MAX_WAITING_SHARE) * self.search.elapsed
        while self._overlapped in self.workers and not self.search.done:
            if self.search.elapsed > end:
                return
            time.sleep(EXCHANGE_INTERVAL / 2)

    def spare_cores(self) -> int:
        return self._cores - 1 - sum(worker.cores for worker in self.workers)

    def has_core_for_tree(self) -> bool:
        """Whether a core is spare, or is that of a heuristic worker which finds nothing."""
        return self._can_fork(Role.SUBTREE) and (
            self.spare_cores() > 0 or bool(self.idle_heuristic_workers())
        )

    def idle_heuristic_workers(self) -> list[Worker]:
        if self._last_gain > (1 - IDLE_SHARE) * self.search.elapsed:
            return []
        return self._heuristic_workers()[
            int(self._cores >= MIN_CORES_FOR_PERMANENT_HEURISTIC_WORKER) :
        ]

    def fork(
        self, role: Role, cores: int = 1, bound: Callable[[], float] | None = None
    ) -> Worker | None:
        """Returns in both processes, or None if it cannot be. The copy must end by `exit`.

        Args:
            bound: In the copy, gives the bound on its share. Another thread calls it.
        """
        # A fork would wait for another thread's compiling, and the answer for this lock.
        with self._lock, compiler_if_free() as is_free:
            if not (is_free and self._can_fork(role)):
                return None
            try:
                worker = Worker(role, cores, self.search, self._check)
            except OSError as error:
                self._warn(f"could not start ({error})")
                return None
            if not worker.process.is_child:
                self.workers.append(worker)
                return worker
            self.workers = []
            self._own_worker, self._cores, self._own_bound = worker, cores, bound or _no_bound
            with self._exiting_on_error():
                tick = deadline_updater(keep_phase=role is Role.SUBTREE)
                threading.Thread(target=self._serve, args=(worker, tick), daemon=True).start()
            return worker

    def stop(self, workers: list[Worker], search: Search | None = None) -> None:
        """End these workers, and give what they have found to the search."""
        with self._lock:
            workers = [worker for worker in workers if worker in self.workers]
            try:
                subtree_workers = [worker for worker in workers if worker.role is Role.SUBTREE]
                for worker in subtree_workers:
                    worker.cores = 0
                    worker.send_instruction(self.search)
                end = time.monotonic() + STOP_TIMEOUT
                processes = [worker.process for worker in subtree_workers]
                while time.monotonic() < end and not all(each.has_ended() for each in processes):
                    time.sleep(EXCHANGE_INTERVAL / 5)
                for worker in workers:
                    worker.receive_report(search or self.search)
            finally:
                for worker in workers:
                    worker.process.kill()
                    self.workers.remove(worker)

    def close(self) -> Search:
        """End all workers for good, and return a snapshot of the search with what they found."""
        with self._lock:
            self._is_closed = True
            answer = self.search.snapshot()
            self.stop(self.workers, answer)
            if self._inner is not None:
                self._inner.close()
            return answer

    def exit(self, error: BaseException | None = None) -> NoReturn:
        """End this worker, with a last report."""
        try:
            assert self._own_worker is not None
            self._lock.acquire()  # for good, so that the other thread does no more
            try:
                bound = self._own_bound()
                answer = self.close()
                if error is None:
                    self._own_worker.report(bound, answer, is_last=True)
                    os._exit(0)
            except BaseException as later_error:
                error = error or later_error
            self._own_worker.report_error(error)
        finally:
            os._exit(1)

    def _can_fork(self, role: Role) -> bool:
        if not self._settings.options.get(role.value, True):
            return False
        return self._may_fork and not self._is_closed

    def _heuristic_workers(self) -> list[Worker]:
        return [worker for worker in self.workers if worker.role is Role.HEURISTIC]

    def _start_heuristic_workers(self) -> None:
        search = self.search
        if search.improver is None or search.elapsed < START_DELAY:
            return
        if search.improver is not self._improver:
            self._improver = search.improver
            self.stop(self._heuristic_workers())
        while self.spare_cores() > 0 and self._can_fork(Role.HEURISTIC) and search.remaining > 0:
            seed = int(self._seeds.integers(SEEDS))
            worker = self.fork(Role.HEURISTIC, bound=self._whole_bound)
            if worker is None:
                return
            if worker.process.is_child:
                self._run_heuristics(search.improver, seed)

    def _whole_bound(self) -> float:
        return math.inf if self.search.closed else self.search.bound

    def _run_heuristics(self, improver: SearchStep, seed: int) -> NoReturn:
        """A heuristic worker's loop. It leaves the phase and the tree that it was forked in."""
        search = self.search
        with self._exiting_on_error():
            search.bound_with_workers = None
            search.settings = self._settings
            seeds = np.random.default_rng(seed)
            while not search.done:
                search.settings = replace(self._settings, seed=int(seeds.integers(SEEDS)))
                improver(search)
        self.exit()

    def _collect(self) -> None:
        for worker in self.workers[:]:
            has_ended = worker.process.has_ended()
            if worker.receive_report(self.search) and worker.role is Role.HEURISTIC:
                self._last_gain = self.search.elapsed
            if has_ended:
                self.workers.remove(worker)
                if worker.process.exit_code and not self._settings.watch.stopped:
                    self._warn(f"failed ({worker.error or f'status {worker.process.exit_code}'})")
                elif worker.role is Role.HEURISTIC and worker is not self._overlapped:
                    # Its search is done, so the next one's would be.
                    self.wants_heuristic_workers = False

    def _warn(self, what: str) -> None:
        self._may_fork = False
        logger.warning("A worker process %s. The search goes on without it.", what)

    def _serve(self, worker: Worker, tick: Callable[[], None]) -> None:
        """A worker's second thread. It reports even while the first is in a long kernel."""
        with self._exiting_on_error():
            while worker.instruction.cores > 0:
                time.sleep(EXCHANGE_INTERVAL)
                tick()
                with self._lock:
                    worker.receive_instruction()
                    worker.report(self._own_bound(), self.search)
        self.exit()

    @contextmanager
    def _exiting_on_error(self) -> Iterator[None]:
        """No exception may carry a worker back into the user's program."""
        try:
            yield
        except BaseException as error:
            self.exit(error)


def _no_bound() -> float:
    return -math.inf
