"""Model and solution files."""

from ipm.formats.errors import FormatError
from ipm.formats.reading import parse, read
from ipm.formats.writing import write

__all__ = ["FormatError", "parse", "read", "write"]
