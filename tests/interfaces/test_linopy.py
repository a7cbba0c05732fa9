import linopy
import numpy as np
import pandas as pd
import pytest
import xarray as xr

from ipm.interfaces.linopy import solve

HOURS = pd.Index(range(3), name="hour")


def hourly(*values):
    return xr.DataArray(list(values), coords=[HOURS])


def dispatch(sense="min", scaling=1.0):
    """With masked and removed entries, which leave gaps in linopy's labels."""
    m = linopy.Model()
    m.add_variables(name="dropped")
    sun = m.add_variables(0, 4, [HOURS], name="sun", mask=hourly(False, True, True))
    gas = m.add_variables(0, coords=[HOURS], name="gas", scaling=scaling)
    oil = m.add_variables(0, coords=[HOURS], name="oil")
    m.remove_variables("dropped")
    m.add_constraints(gas.sum() >= 99, name="dropped")
    supply = sun.fillna(0) + gas + oil
    m.add_constraints(supply == hourly(5, 3, 12), name="demand", scaling=scaling)
    m.add_constraints(gas <= hourly(np.inf, 9, 6), name="pipe", mask=hourly(True, False, True))
    m.add_constraints(oil.sum() >= 1, name="contract")
    m.remove_constraints("dropped")
    cost = sun.sum() + 3 * gas.sum() + 7 * oil.sum()
    m.add_objective(cost if sense == "min" else -cost, sense=sense)
    return m


@pytest.mark.parametrize(("sense", "scaling"), [("min", 1.0), ("max", 10.0)])
def test_values_and_duals_are_those_of_linopys_highs(sense, scaling):
    ours, theirs = dispatch(sense, scaling), dispatch(sense, scaling)
    assert solve(ours) == theirs.solve("highs", io_api="direct") == ("ok", "optimal")
    assert ours.objective.value == pytest.approx(theirs.objective.value)
    xr.testing.assert_allclose(ours.solution, theirs.solution, atol=1e-5)
    xr.testing.assert_allclose(ours.dual.fillna(0), theirs.dual.fillna(0), atol=1e-5)


def test_an_infeasible_model_loses_the_answer_of_an_earlier_solve():
    m = dispatch()
    solve(m)
    m.add_constraints(m.variables["oil"].sum() <= 0)
    assert solve(m) == ("warning", "infeasible")
    assert np.isnan(m.objective.value)
    assert "solution" not in m.variables["oil"].data


def test_a_model_needs_no_constraints():
    m = linopy.Model()
    x = m.add_variables(lower=2)
    m.add_objective(3 * x)
    solve(m)
    assert m.objective.value == pytest.approx(6)
    m.objective.sense = "max"
    assert solve(m) == ("warning", "unbounded")


def test_a_limit_loads_the_best_point():
    m = dispatch()
    assert solve(m, time_limit=0, presolve=False) == ("ok", "time_limit")
    assert solve(m, max_iter=1, presolve=False) == ("ok", "iteration_limit")
    assert np.isfinite(m.solution["gas"]).all()


def test_integers_are_refused_until_they_are_relaxed():
    m = linopy.Model()
    units = m.add_variables(lower=0.5, name="units", integer=True)
    m.add_objective(1 * units)
    with pytest.raises(ValueError, match=r"variable units .* model\.variables\.relax\(\)"):
        solve(m)
    m.variables.relax()
    solve(m)
    assert m.objective.value == pytest.approx(0.5)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda m, x: m.add_objective(x * x), "quadratic"),
        (lambda m, x: m.add_variables(1, 2, semi_continuous=True), "semi-continuous"),
        (lambda m, x: m.add_sos_constraints(x, sos_type=1, sos_dim="hour"), "SOS"),
    ],
)
def test_what_is_not_a_linear_program_is_refused(change, cause):
    m = linopy.Model()
    change(m, m.add_variables(0, 1, [HOURS]))
    with pytest.raises(ValueError, match=cause):
        solve(m)
