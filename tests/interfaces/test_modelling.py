import importlib
import sys
from dataclasses import replace

import pytest

import ipm
from ipm.interfaces.modelling import has_point, tool_status
from ipm.result import Errors, Status


@pytest.mark.parametrize("tool", ["cvxpy", "pulp", "pyomo", "linopy"])
def test_a_missing_tool_says_what_to_install(tool, monkeypatch):
    for name in [tool, *sys.modules]:
        if name.partition(".")[0] == tool:
            monkeypatch.setitem(sys.modules, name, None)
        elif name.startswith(f"ipm.interfaces.{tool}"):
            monkeypatch.delitem(sys.modules, name)
    with pytest.raises(ImportError, match=f'pip install "{tool}"'):
        importlib.import_module(f"ipm.interfaces.{tool}")


def test_only_a_nearly_optimal_point_passes_for_an_inaccurate_answer():
    solved = ipm.solve(ipm.LinearProgram([1], [[1]], [1]))
    near, far = (
        replace(solved, status=Status.INACCURATE, errors=Errors(0, 0, gap)) for gap in (1e-5, 0.1)
    )
    assert (tool_status(near), has_point(near)) == (Status.INACCURATE, True)
    assert (tool_status(far), has_point(far)) == (Status.NUMERICAL_ERROR, False)
