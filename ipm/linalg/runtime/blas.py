"""BLAS's thread count is process-wide: the first solve to start lowers it, the last restores it."""

from __future__ import annotations

import ctypes
import functools
import importlib
import os
import threading
from collections.abc import Callable
from contextlib import suppress
from types import ModuleType
from typing import Any, NamedTuple

from ipm.linalg.runtime import _blas

# The public functions that get and set the count, under each name that a build may give them.
_PUBLIC_CALLS = [
    (f"{prefix}openblas_get_num_threads{suffix}", f"{prefix}openblas_set_num_threads{suffix}")
    for prefix in ("scipy_", "")
    for suffix in ("", "64_", "_64")
] + [("MKL_Get_Max_Threads", "MKL_Set_Num_Threads")]
# What `openblas_get_parallel` returns for a build on POSIX threads.
_PTHREADS = 1


class ThreadCount(NamedTuple):
    """The thread count of one BLAS. `reset` goes no higher than the count has been before."""

    library: object
    get: Callable[[], int]
    set: Callable[[int], object]
    reset: Callable[[int], object]


def public_count(linked: ctypes.CDLL) -> ThreadCount | None:
    """Through the library's own functions, which any thread may call.

    threadpoolctl 3.8 ignores every thread but the first to set a limit.
    """
    for getter, setter in _PUBLIC_CALLS:
        if hasattr(linked, getter):
            get, set_ = linked[getter], linked[setter]
            reset: Callable[[int], object] = set_
            # After a fork, OpenBLAS's function also starts threads, which spin for a tenth of a
            # second on the solve's cores. Otherwise it only assigns this variable.
            with suppress(AttributeError, ValueError):  # Another BLAS, or a build that hides it.
                if linked[getter.replace("num_threads", "parallel")]() == _PTHREADS:
                    variable = ctypes.c_int.in_dll(linked, "blas_cpu_number")
                    reset = functools.partial(setattr, variable, "value")
            return ThreadCount(ctypes.cast(get, ctypes.c_void_p).value, get, set_, reset)
    return None


def count_of(controller: Any) -> ThreadCount:
    """For a library that threadpoolctl has found."""
    get, set_ = controller.get_num_threads, controller.set_num_threads
    return public_count(controller.dynlib) or ThreadCount(controller.filepath, get, set_, set_)


@functools.cache
def _counts_behind(extension: ModuleType) -> list[ThreadCount]:
    """Of the BLAS that a compiled module is linked with, or failing that of each one loaded."""
    if count := public_count(ctypes.CDLL(extension.__file__)):
        return [count]
    from threadpoolctl import ThreadpoolController  # Its search takes as long as a small solve.

    return list(map(count_of, ThreadpoolController().select(user_api="blas").lib_controllers))


def _numpys_own() -> list[ThreadCount]:
    shared = {count.library for count in scipy_blas.counts()}
    found = _counts_behind(importlib.import_module("numpy._core._multiarray_umath"))
    return [count for count in found if count.library not in shared]


class SerialBlas:
    """Keeps some libraries on one thread while anyone holds them. They are found on first use."""

    def __init__(self, counts: Callable[[], list[ThreadCount]]) -> None:
        self.counts = counts
        self._lock = threading.Lock()
        self._holders: dict[object, int] = {}
        self._original: list[tuple[ThreadCount, int]] = []
        if hasattr(os, "register_at_fork"):
            os.register_at_fork(after_in_child=self._forget_other_threads)

    def hold(self, holder: object) -> None:
        with self._lock:
            if not self._holders:
                self._original = [(count, n) for count in self.counts() if (n := count.get()) > 1]
                for count, _ in self._original:
                    count.reset(1)
            self._holders[holder] = threading.get_ident()

    def release(self, holder: object) -> None:
        with self._lock:
            self._holders.pop(holder, None)
            self._restore_if_free()

    def _restore_if_free(self) -> None:
        while self._original and not self._holders:
            count, threads = self._original.pop()
            count.reset(threads)

    def _forget_other_threads(self) -> None:
        self._lock = threading.Lock()
        survivor = threading.get_ident()
        self._holders = {key: ident for key, ident in self._holders.items() if ident == survivor}
        self._restore_if_free()


# A factorisation needs only SciPy's. NumPy's wheels bring a second copy.
scipy_blas = SerialBlas(functools.partial(_counts_behind, _blas.library))
numpy_blas = SerialBlas(_numpys_own)
