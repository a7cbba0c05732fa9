"""SciPy's BLAS. A `cimport` of it would load all of scipy.linalg, for a twentieth of a second."""

from cpython.pycapsule cimport PyCapsule_GetName, PyCapsule_GetPointer

import os
import sys
from importlib import import_module
from importlib.machinery import PathFinder
from importlib.util import module_from_spec

import scipy


def loaded_alone(name):
    """A compiled module of scipy.linalg, without that package if it is not loaded yet."""
    spec = PathFinder.find_spec(name, [os.path.join(folder, "linalg") for folder in scipy.__path__])
    if spec is None or "scipy.linalg" in sys.modules:
        return import_module(name)
    module = module_from_spec(spec)
    spec.loader.exec_module(module)
    # It has entered itself. A later import must not find it, or the package would lack its name.
    sys.modules.pop(name, None)
    return module


library = loaded_alone("scipy.linalg.cython_blas")


cdef void* routine(name) except NULL:
    capsule = library.__pyx_capi__[name]
    cdef const char* signature = PyCapsule_GetName(capsule)
    if b", int *" not in <bytes>signature:
        raise ImportError(f"SciPy's {name} is {signature.decode()}, but must take 32-bit integers")
    return PyCapsule_GetPointer(capsule, signature)


dgemm, dgemv, dsyrk = <Gemm>routine("dgemm"), <Gemv>routine("dgemv"), <Syrk>routine("dsyrk")
