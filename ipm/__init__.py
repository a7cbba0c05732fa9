"""Interior-point methods for large sparse linear programs."""

from ipm.batch import solve_many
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
    "linprog",
    "read",
    "solve",
    "solve_many",
    "write",
]
