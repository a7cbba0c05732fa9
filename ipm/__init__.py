"""Interior-point methods for large sparse linear programs."""

from ipm.formats import FormatError, read
from ipm.program import LinearProgram
from ipm.result import Interrupted, Result, Status

__all__ = [
    "FormatError",
    "Interrupted",
    "LinearProgram",
    "Result",
    "Status",
    "read",
]
