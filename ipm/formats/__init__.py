"""Model and solution files."""

from ipm.formats.errors import FormatError
from ipm.formats.reading import parse, read

__all__ = ["FormatError", "parse", "read"]
