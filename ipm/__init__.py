"""Interior-point methods for large sparse linear programs."""

from ipm.batch import solve_many
from ipm.central_path import central_path
from ipm.formats import FormatError, read, write
from ipm.interfaces.scipy import linprog
from ipm.program import LinearProgram
from ipm.result import Interrupted, Result, Status
from ipm.solve import solve

__all__ = [
    "FormatError",
    "Interrupted",
    "LinearProgram",
    "Result",
    "Status",
    "central_path",
    "linprog",
    "read",
    "solve",
    "solve_many",
    "write",
]
