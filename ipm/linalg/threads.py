"""The threads of one solve. They divide the work, and BLAS runs on one thread under each."""

from __future__ import annotations

import functools
import threading
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager, suppress
from typing import TypeVar

from ipm.linalg._team import Team
from ipm.linalg.blas import serial_blas

T = TypeVar("T")


class Workers:
    """Nothing is started or changed until it is asked for, so that small solves pay nothing."""

    def __init__(self, threads: int) -> None:
        self.threads = threads
        self._team: Team | None = None
        self._members: list[threading.Thread] = []

    def hold_blas(self) -> None:
        """Keep NumPy's and SciPy's BLAS on the calling thread, until the solve ends."""
        serial_blas.hold(self)

    def team(self, size: int) -> Team:
        """A team of at least this size, for compiled jobs."""
        if self._team is None or self._team.size < size:
            if self._team is not None:
                self._team.dismiss()  # Its jobs still run, on their caller alone.
            self._team = Team(size)
            for member in range(1, size):
                if thread := _started(functools.partial(self._team.serve, member)):
                    self._members.append(thread)
        return self._team

    def side_by_side(self, *functions: Callable[[], T]) -> list[T]:
        """Their results, in order. Only work that drops the GIL overlaps.

        Starting a thread costs about 0.1 ms. Of several exceptions, the first in order is raised.
        """
        futures: list[Future[T]] = [Future() for _ in functions]
        jobs = deque(zip(functions, futures, strict=True))
        try:
            for _ in range(1, min(self.threads, len(functions))):
                _started(lambda: _work_off(jobs))
            _work_off(jobs)
        finally:
            jobs.clear()
        return [future.result() for future in futures]

    def close(self) -> None:
        try:
            if self._team is not None:
                self._team.dismiss()
        finally:
            serial_blas.release(self)
        for thread in self._members:
            thread.join()


def _started(target: Callable[[], None]) -> threading.Thread | None:
    thread = threading.Thread(target=target, name="ipm-worker", daemon=True)
    try:
        thread.start()
    except RuntimeError:  # The system has no more threads; those there are will do.
        return None
    return thread


def _work_off(jobs: deque[tuple[Callable[[], T], Future[T]]]) -> None:
    with suppress(IndexError):  # No job is left.
        while True:
            function, future = jobs.popleft()
            try:
                future.set_result(function())
            except BaseException as fault:
                future.set_exception(fault)
                if isinstance(fault, KeyboardInterrupt):
                    raise


@contextmanager
def worker_threads(threads: int) -> Iterator[Workers]:
    """Up to `threads` threads, the caller's included, for the factorisations made inside."""
    workers = Workers(threads)
    try:
        yield workers
    finally:
        workers.close()
