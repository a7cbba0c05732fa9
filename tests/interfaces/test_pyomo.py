import pyomo.environ as pyo
import pytest
from pyomo.gdp import Disjunction

import ipm.interfaces.pyomo  # noqa: F401

Condition = pyo.TerminationCondition


def blend(sense=pyo.minimize):
    m = pyo.ConcreteModel()
    m.x, m.y, m.z = pyo.Var(bounds=(0, 4)), pyo.Var(within=pyo.NonNegativeReals), pyo.Var()
    m.open = pyo.Var(within=pyo.Binary)
    m.open.fix(1)
    m.amount = pyo.Param(initialize=10, mutable=True)
    m.cost = pyo.Objective(expr=int(sense) * (m.x + 2 * m.y + 4 * m.z + 7), sense=sense)
    m.total = pyo.Constraint(expr=m.x + m.y + m.z == m.amount * m.open)
    m.part = pyo.Block()
    m.part.quality = pyo.Constraint(expr=m.y + 2 * m.z >= 7)
    m.part.balance = pyo.Constraint(expr=(-5, m.y - m.z + 2, 3))
    m.unused = pyo.Constraint(expr=m.x**2 <= 1)
    m.unused.deactivate()
    m.dual, m.rc = (pyo.Suffix(direction=pyo.Suffix.IMPORT) for _ in range(2))
    return m


def solve(model, **arguments):
    return pyo.SolverFactory("ipm").solve(model, **arguments)


def numbers(m):
    variables, rows = (m.x, m.y, m.z), (m.total, m.part.quality, m.part.balance)
    return [v.value for v in variables] + [m.rc[v] for v in variables] + [m.dual[c] for c in rows]


@pytest.mark.parametrize("sense", [pyo.minimize, pyo.maximize])
def test_values_and_suffixes_are_those_of_pyomos_highs(sense):
    ours, theirs = blend(sense), blend(sense)
    results = solve(ours)
    assert not ours.x.stale
    theirs.open.domain = pyo.Reals  # HiGHS gives no duals beside a binary, even a fixed one
    pyo.SolverFactory("highs").solve(theirs)
    pyo.assert_optimal_termination(results)
    assert numbers(ours) == pytest.approx(numbers(theirs), abs=1e-6)
    assert results.problem.upper_bound == pytest.approx(int(sense) * 28)
    assert "Termination condition: optimal" in str(results)


def test_a_solution_can_be_loaded_later():
    now, later = blend(), blend()
    solve(now)
    results = solve(later, load_solutions=False)
    assert later.x.value is None
    later.solutions.load_from(results)
    assert numbers(later) == numbers(now)


def test_a_second_solve_sees_the_changed_model():
    m, solver = blend(), pyo.SolverFactory("ipm")
    solver.solve(m)
    m.amount = 11
    solver.solve(m)
    assert pyo.value(m.cost) == pytest.approx(28 + 3)


def test_an_infeasible_model_loses_the_duals_of_an_earlier_solve():
    m = blend()
    solve(m)
    m.closed = pyo.Constraint(expr=m.open <= 0)
    assert solve(m).solver.termination_condition == Condition.infeasible
    assert len(m.dual) == 0
    assert m.x.stale


def test_an_unbounded_model_is_called_so():
    m = blend()
    m.total.deactivate()
    m.cost.sense = pyo.maximize
    assert solve(m).solver.termination_condition == Condition.unbounded


def test_a_model_needs_no_objective():
    m = blend()
    m.cost.deactivate()
    assert pyo.check_optimal_termination(solve(m))
    assert pyo.value(m.total.body) == pytest.approx(pyo.value(m.total.upper), abs=1e-6)


def test_limits_load_the_best_point_and_hold_for_one_call(capsys):
    m, solver = blend(), pyo.SolverFactory("ipm", options={"presolve": False})
    assert solver.solve(m, timelimit=0).solver.termination_condition == Condition.maxTimeLimit
    assert m.x.value is not None
    results = solver.solve(m, options={"max_iter": 1})
    assert results.solver.termination_condition == Condition.maxIterations
    assert capsys.readouterr().err == ""
    solver.options["method"] = "barrier"
    assert pyo.check_optimal_termination(solver.solve(m, tee=True))
    assert "m/t" in capsys.readouterr().err


def test_integers_are_refused_until_they_are_relaxed():
    m = blend()
    m.y.domain = pyo.NonNegativeIntegers
    with pytest.raises(ValueError, match=r"variable y .*core\.relax_integer_vars"):
        solve(m)
    pyo.TransformationFactory("core.relax_integer_vars").apply_to(m)
    solve(m)
    assert m.y.value == pytest.approx(3.5)


def either(m):
    return Disjunction(expr=[[m.x == 0], [m.y == 0]])


def one_of(m):
    m.choice = pyo.Var([1, 2], bounds=(0, 1))
    return pyo.SOSConstraint(var=m.choice, sos=1)


@pytest.mark.parametrize(
    ("component", "cause"),
    [
        (lambda m: pyo.Constraint(expr=m.x * m.y <= 1), "extra is not linear"),
        (lambda m: pyo.Objective(expr=m.x), "several active objectives"),
        (either, "is a Disjunct"),
        (one_of, "extra is a SOSConstraint"),
    ],
)
def test_what_is_not_a_linear_program_is_refused(component, cause):
    m = blend()
    m.extra = component(m)
    with pytest.raises(ValueError, match=cause):
        solve(m)


def test_an_abstract_model_is_refused():
    with pytest.raises(ValueError, match="create_instance"):
        solve(pyo.AbstractModel())
