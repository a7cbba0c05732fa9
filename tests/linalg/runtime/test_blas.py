import ctypes
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest

from ipm.linalg.runtime import blas
from ipm.linalg.runtime.blas import SerialBlas, numpy_blas, scipy_blas
from ipm.linalg.runtime.threads import worker_threads


@pytest.fixture
def blas_threads():
    """Reads the thread counts of NumPy's and SciPy's BLAS, which start at three."""
    counts = scipy_blas.counts() + numpy_blas.counts()
    if not counts:
        pytest.skip("this BLAS has no thread count to set")
    before = [count.get() for count in counts]
    for count in counts:
        count.set(3)
    yield lambda: {count.get() for count in counts}
    for count, threads in zip(counts, before, strict=True):
        count.set(threads)


def test_the_callers_blas_threads_return_even_after_an_error(blas_threads):
    with pytest.raises(ZeroDivisionError), worker_threads(2) as workers:
        workers.hold_blas(numpys_too=True)
        assert blas_threads() == {1}
        raise ZeroDivisionError
    assert blas_threads() == {3}


def test_blas_is_held_until_the_last_of_overlapping_solves_ends(blas_threads):
    with worker_threads(1) as longer:
        with worker_threads(1) as shorter:
            shorter.hold_blas(numpys_too=True)
            longer.hold_blas(numpys_too=True)
        assert blas_threads() == {1}
    assert blas_threads() == {3}


def test_any_thread_can_restore_a_blas_that_hides_its_variable(blas_threads, monkeypatch):
    def hidden(*_):
        raise ValueError("undefined symbol")

    monkeypatch.setattr(ctypes, "c_int", SimpleNamespace(in_dll=hidden))
    serial = SerialBlas(lambda: blas._counts_behind.__wrapped__(blas._blas.library))
    serial.hold("first")
    assert 1 in blas_threads()
    with ThreadPoolExecutor(1) as other:
        other.submit(serial.hold, "last").result()
        serial.release("first")
        other.submit(serial.release, "last").result()
    assert blas_threads() == {3}


def test_where_the_linker_cannot_be_asked_every_loaded_blas_is_found(blas_threads):
    found = {count.library for count in blas._counts_behind(sys.modules["ipm._cython_utility"])}
    assert found >= {count.library for count in scipy_blas.counts() + numpy_blas.counts()}


@pytest.mark.skipif(sys.platform != "linux", reason="counts threads in /proc")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_holding_blas_starts_no_threads_in_a_forked_process(blas_threads):
    if any(count.reset is count.set for count in scipy_blas.counts()):
        pytest.skip("this BLAS can only be set through its own function")
    if (child := os.fork()) == 0:
        try:
            with worker_threads(1) as workers:
                workers.hold_blas()
        finally:
            os._exit(len(os.listdir("/proc/self/task")))
    assert os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]) == 1


def test_a_solve_loads_blas_alone_and_leaves_scipy_whole():
    code = (
        "import sys, ipm\n"
        "assert ipm.solve(ipm.generators.tall(5000, seed=0).program).status == 'optimal'\n"
        "assert 'scipy.linalg' not in sys.modules\n"
        "import scipy.linalg.cython_blas\n"
        "assert scipy.linalg.cython_blas.__pyx_capi__ and scipy.linalg.norm([3, 4]) == 5\n"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
