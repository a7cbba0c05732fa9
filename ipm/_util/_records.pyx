"""Frozen dataclasses, made without their own `__init__`, which takes five times as long."""

from cpython.object cimport PyObject_GenericSetAttr


def frozen(kind, *values):
    """kind(*values), with a value for every field."""
    cdef tuple names = kind.__match_args__
    cdef Py_ssize_t k
    if len(values) != len(names):
        raise TypeError(f"{kind.__name__} has {len(names)} fields, but got {len(values)} values")
    record = object.__new__(kind)
    for k in range(len(names)):
        PyObject_GenericSetAttr(record, names[k], values[k])
    return record
