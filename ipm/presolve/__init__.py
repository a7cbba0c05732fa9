"""Make a linear program smaller before it is solved, and carry the answer back."""

from ipm.presolve.presolved import Presolved
from ipm.presolve.rounds import presolve

__all__ = ["Presolved", "presolve"]
