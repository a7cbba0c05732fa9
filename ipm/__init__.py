"""Interior-point methods for large sparse linear programs."""

from ipm.batch import solve_many
from ipm.central_path import central_path
from ipm.formats import FormatError, read, write
from ipm.interfaces.scipy import linprog
from ipm.nonlinear import minimax, minimize, newton_kkt, root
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
    "minimax",
    "minimize",
    "newton_kkt",
    "read",
    "root",
    "solve",
    "solve_many",
    "write",
]
