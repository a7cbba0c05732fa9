"""Printing that survives odd names, odd encodings and closed streams."""

from __future__ import annotations

import io
import os
import signal
import sys
import threading
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, redirect_stderr, suppress
from typing import Any, TextIO


@contextmanager
def plain_terminal() -> Iterator[None]:
    """Warnings become single lines, and no character or closed log can raise an error."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    with redirect_stderr(_Expendable(sys.stderr)), warnings.catch_warnings():
        if not sys.warnoptions:
            warnings.simplefilter("always", UserWarning)
        warnings.showwarning = lambda message, *_, **__: complain(f"warning: {message}")
        yield


def say(lines: Iterable[str]) -> None:
    """Print part of the answer."""
    try:
        print("\n".join(map(printable, lines)), flush=True)
    except OSError:
        _discard(sys.stdout)
        raise


def complain(message: str) -> None:
    print(f"ipm: {printable(message)}", file=sys.stderr, flush=True)


def printable(text: str) -> str:
    """With control characters spelt out: a name in a file must not command the terminal."""
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in text)


@contextmanager
def held_ctrl_c() -> Iterator[threading.Event]:
    """Note a first Ctrl-C in the event, and let the block go on. A second one stops it."""
    pressed = threading.Event()
    if signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield pressed
        return

    def note(*_: Any) -> None:
        pressed.set()
        signal.signal(signal.SIGINT, signal.default_int_handler)

    with suppress(ValueError):  # only the main thread gets signals
        signal.signal(signal.SIGINT, note)
    try:
        yield pressed
    finally:
        with suppress(ValueError):
            signal.signal(signal.SIGINT, signal.default_int_handler)


class _Expendable(io.StringIO):
    """A stream whose reader may leave: a solve is worth more than its log."""

    def __init__(self, stream: TextIO | None) -> None:
        super().__init__()
        self._stream = stream

    def write(self, text: str) -> int:
        if self._stream is not None:
            try:
                self._stream.write(text)
                self._stream.flush()
            except OSError:
                _discard(self._stream)
        return len(text)


def _discard(stream: TextIO) -> None:
    """Python flushes the stream once more at exit, and would report the same fault there."""
    with suppress(OSError), open(os.devnull, "wb") as nowhere:
        os.dup2(nowhere.fileno(), stream.fileno())
