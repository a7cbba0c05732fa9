"""Reading a model file, whose content tells its format."""

from __future__ import annotations

import io
import os
import re
import warnings
from collections.abc import Iterator
from typing import BinaryIO

from ipm.formats.atomic import StrPath
from ipm.formats.errors import Doubts, FormatError, located
from ipm.formats.mps import read_mps
from ipm.formats.text import text_blocks
from ipm.program import LinearProgram


def read(path: StrPath, *, relax: bool = False) -> LinearProgram:
    """The program in an MPS or LP file, which may be compressed with gzip, bzip2 or xz."""
    with open(os.fspath(path), "rb") as file:
        return _read(file if file.seekable() else io.BytesIO(file.read()), os.fsdecode(path), relax)


def parse(data: bytes, name: str, *, relax: bool = False) -> LinearProgram:
    """As `read`, from a file's bytes. Its `name` serves only in messages."""
    return _read(io.BytesIO(data), name, relax)


def _read(file: BinaryIO, name: str, relax: bool) -> LinearProgram:
    doubts: Doubts = []
    try:
        program = read_mps(lambda: text_blocks(file), next(text_blocks(file), b""), relax, doubts)
    except FormatError as fault:
        raise FormatError(fault.cause, fault.line, name) from None
    for cause, line in doubts:
        warnings.warn(located(cause, line, name), stacklevel=3)
    return program
