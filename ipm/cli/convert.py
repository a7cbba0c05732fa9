"""`ipm convert`."""

from __future__ import annotations

from argparse import Namespace

from ipm import formats
from ipm.cli.exits import ExitCode
from ipm.cli.outputs import check_outputs


def convert(arguments: Namespace) -> ExitCode:
    check_outputs([arguments.target], [arguments.source])
    formats.write(formats.read(arguments.source, relax=arguments.relax), arguments.target)
    return ExitCode.PROVEN
