"""Interior-point methods for large sparse linear programs."""

from ipm.program import LinearProgram
from ipm.result import Interrupted, Result, Status

__all__ = [
    "Interrupted",
    "LinearProgram",
    "Result",
    "Status",
]
