"""A real terminal, and a phase that is slow for as long as the test looks at it."""

import io
import os
import select
import subprocess
import sys

import pytest

import ipm
from ipm.report.log import log_streams
from tests.cli.processes import ROOT, environment

pty = pytest.importorskip("pty")

# Each phase is held up until a byte comes. PyDLL keeps the GIL meanwhile, as CHOLMOD does.
SLOW = """
import ctypes, sys
from ipm._util import stopwatch

def hold_up(phase):
    if phase in slow:
        slow.remove(phase)
        ctypes.PyDLL(None).read(0, ctypes.create_string_buffer(1), 1)

class Watchers(list):
    def append(self, watch):
        self.extend([watch, hold_up])

slow = {"read", "presolve", "analyse", "crossover"}
stopwatch.watchers = Watchers()
import ipm.cli, ipm.report.progress
ipm.report.progress.QUIET_SECONDS = 0
sys.exit(ipm.cli.main())
"""


def test_each_slow_phase_is_named_on_a_terminal():
    screen, terminal = pty.openpty()
    command = [sys.executable, "-c", SLOW, "solve", ROOT / "datasets/diet.mps", "--vertex"]
    streams = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": terminal}
    with subprocess.Popen(command, env=environment(), **streams) as process:
        shown = b""
        for word in (b"reading", b"presolve", b"ordering", b"crossover"):
            while b"\r" + word + b"... " not in shown:
                assert select.select([screen], [], [], 120)[0], shown
                shown += os.read(screen, 4096)
            os.write(process.stdin.fileno(), b"\n")
        assert process.stdout.read().startswith(b"Status:     optimal")
    os.close(screen), os.close(terminal)
    # The line is wiped before the log goes on.
    assert b"\r" + b" " * 40 + b"\rProgram: " in shown


def test_the_log_goes_to_the_streams_of_its_context(capsys):
    streams = io.StringIO(), io.StringIO()
    token = log_streams.set(streams)
    ipm.solve(ipm.LinearProgram([1], [[1]], 1), verbose=True)
    log_streams.reset(token)
    assert all(stream.getvalue().startswith("Program: ") for stream in streams)
    assert capsys.readouterr().err == ""
