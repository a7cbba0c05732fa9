import pytest
from distributed.client import FutureCancelledError

from ipm import FormatError
from ipm.cli.exits import explained


@pytest.mark.parametrize(
    ("fault", "message", "code"),
    [
        (FormatError("no ENDATA", 3, "a.mps"), "a.mps, line 3: no ENDATA", 2),
        (PermissionError(13, "Permission denied", "a.mps"), "a.mps: Permission denied", 2),
        (MemoryError(), "a.mps: out of memory", 1),
        (MemoryError("it needs 9 TB"), "a.mps: out of memory: it needs 9 TB", 1),
        (FutureCancelledError("key", "link-lost"), "a.mps: its job was cancelled: link-lost", 1),
    ],
)
def test_a_fault_names_its_file_once(fault, message, code):
    assert explained(fault, "a.mps") == (message, code)
