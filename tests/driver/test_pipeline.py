"""What is tried when the first run does not end in an answer."""

import numpy as np
import pytest

import ipm
from ipm.driver.evidence import Evidence
from ipm.driver.goals import Optimality
from ipm.interior.lp import termination
from ipm.options import Options
from ipm.presolve import Presolved
from ipm.result import Basis
from tests import planted
from tests.planted import METHODS, assert_proven


@pytest.fixture
def large(monkeypatch):
    """No program counts as small, so none is settled by a crossover from afar."""
    monkeypatch.setattr("ipm.driver.workspace.SMALL", -1)
    monkeypatch.setattr("ipm.driver.pipeline.NEARLY_OPTIMAL", -1)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("make", "status", "phase"),
    [(planted.infeasible, "infeasible", "feasibility"), (planted.unbounded, "unbounded", "ray")],
)
def test_an_auxiliary_program_finds_what_the_iterates_hide(
    large, monkeypatch, method, make, status, phase
):
    monkeypatch.setattr(Optimality, "offer_certificates", lambda *_: False)
    program = make(np.random.default_rng(3))
    result = ipm.solve(program, method=method, presolve=False)
    assert result.status == status and phase in {record.phase for record in result.history}
    assert_proven(program, result)


@pytest.mark.parametrize("method", METHODS)
def test_a_restart_without_presolve_survives_a_faulty_postsolve(large, monkeypatch, method):
    restore = Presolved.restore
    monkeypatch.setattr(Presolved, "restore", lambda *given: [v + 1 for v in restore(*given)])
    program, value = planted.optimal(np.random.default_rng(3))
    result = ipm.solve(program, method=method)
    assert (result.status, result.objective) == ("optimal", pytest.approx(value))


@pytest.mark.parametrize("method", METHODS)
def test_a_small_program_without_an_exact_point_ends_at_a_vertex(monkeypatch, method):
    monkeypatch.setattr(termination, "project", lambda *_: (None, np.inf))
    result = ipm.solve(ipm.read("datasets/diet.mps"), method=method)
    assert "crossover" in result.timings and max(result.errors) < 1e-13


def test_a_large_program_without_an_exact_point_still_has_its_clear_zeros(large, monkeypatch):
    program = ipm.LinearProgram([1, 1, 300], [[1, 2, 1], [2, 1, 1]], 3, np.inf, 0)
    monkeypatch.setattr(termination, "project", lambda *_: (None, np.inf))
    result = ipm.solve(program, presolve=False)
    assert result.status == "optimal" and result.x[2] == 0


def test_a_vertex_with_a_poor_gap_still_refutes_another_objective():
    """z ≤ 0 forbids any x, but z = 1e-9 hides that from the test of a point."""
    program = ipm.LinearProgram([-1, 0], [[-1, 1e9], [0, -1]], 0, np.inf, 0, 1)
    evidence = Evidence(program, Options())
    evidence.offer_point(np.array([1, 1e-9]), np.zeros(2))
    assert evidence.is_optimal
    basis = Basis(np.zeros(2, np.int8), np.ones(2, np.int8))
    assert evidence.offer_vertex(np.zeros(2), np.array([0.999, 1e9]), basis) is not None
    assert not evidence.is_optimal
