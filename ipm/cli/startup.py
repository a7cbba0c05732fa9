"""Loading NumPy and SciPy in the command's own process, without the parts that it does not use."""

from __future__ import annotations

import gc
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from importlib import import_module
from importlib.machinery import ModuleSpec
from importlib.util import find_spec, module_from_spec
from typing import Any

# Importing scipy.sparse loads every part of NumPy.
DEFERRED = tuple(f"numpy.{part}" for part in ("ctypeslib", "f2py", "ma", "polynomial", "testing"))
# OpenBLAS starts a thread on each core as it is loaded, and by default each spins for 0.1 s.
# This is the base-2 logarithm of the clock cycles to spin for.
SPIN_SETTING, SHORT_SPIN = "OPENBLAS_THREAD_TIMEOUT", "4"


@contextmanager
def lean_imports() -> Iterator[None]:
    """For the imports in the block. A process that has loaded NumPy is another program's."""
    if "numpy" in sys.modules:
        yield
        return
    with ExitStack() as undo:
        if SPIN_SETTING not in os.environ:
            os.environ[SPIN_SETTING] = SHORT_SPIN
            undo.callback(os.environ.pop, SPIN_SETTING)
        # What the imports create lives to the end, so a search for garbage in it is wasted.
        gc.disable()
        undo.callback(gc.enable)
        undo.callback(gc.freeze)
        for name in DEFERRED:
            if (spec := find_spec(name)) and name not in sys.modules:
                undo.callback(_stand_in(spec))
        yield


def _stand_in(spec: ModuleSpec) -> Callable[[], None]:
    """Enter an empty package as imported, and return the function that withdraws it.

    Whoever still holds it afterwards, or asks it for a name before, gets the real package's.
    """
    stand_in = module_from_spec(spec)
    parent, _, child = spec.name.rpartition(".")

    def withdraw() -> None:
        if sys.modules.get(spec.name) is stand_in:
            del sys.modules[spec.name]
            delattr(sys.modules[parent], child)

    def forward(name: str) -> Any:
        withdraw()
        return getattr(import_module(spec.name), name)

    vars(stand_in)["__getattr__"] = forward
    sys.modules[spec.name] = stand_in
    setattr(sys.modules[parent], child, stand_in)
    return withdraw
