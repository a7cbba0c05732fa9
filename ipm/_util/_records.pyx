"""Frozen dataclasses, made without their own `__init__`, which takes five times as long."""

from cpython.object cimport PyObject_GenericSetAttr


def frozen(kind, *values, **named):
    """kind(*values, **named), where every field is given."""
    cdef tuple names = kind.__match_args__
    cdef Py_ssize_t k
    if len(values) + len(named) != len(names):
        raise TypeError(f"{kind.__name__} needs exactly the fields {', '.join(names)}")
    record = object.__new__(kind)
    for k in range(len(names)):
        PyObject_GenericSetAttr(record, names[k], values[k] if k < len(values) else named[names[k]])
    return record
