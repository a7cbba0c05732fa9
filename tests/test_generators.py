import numpy as np
import pytest
import scipy.sparse as sp
from scipy.optimize import linprog

from ipm.generators import FAMILIES, linked_blocks, tall
from ipm.verify import measure

every_family = pytest.mark.parametrize("generate", FAMILIES.values(), ids=FAMILIES)


@every_family
@pytest.mark.parametrize("nonzeros", [1, 700, 3e4])
def test_the_planted_point_meets_the_optimality_conditions(generate, nonzeros):
    for seed in range(3):
        program, objective, x, duals = generate(nonzeros, seed=seed)
        assert measure(program, x, duals).worst < 1e-12
        assert objective == pytest.approx(program.c @ x)


@every_family
def test_an_independent_solver_finds_the_planted_value(generate):
    program, objective, _, _ = generate(5000)
    A = sp.vstack([program.A, -program.A], format="csr")
    b = np.concatenate([program.row_upper, -program.row_lower])
    bounds = np.column_stack([program.col_lower, program.col_upper])
    found = linprog(program.c, A[np.isfinite(b)], b[np.isfinite(b)], bounds=bounds)
    assert found.fun == pytest.approx(objective, rel=1e-8)


@every_family
@pytest.mark.parametrize("nonzeros", [20_000, 150_000])
def test_the_size_is_near_the_target(generate, nonzeros):
    assert generate(nonzeros).program.A.nnz == pytest.approx(nonzeros, rel=0.03)


@every_family
def test_the_seed_decides_the_program(generate):
    first, again, other = (generate(3000, seed=seed).program for seed in (1, 1, 2))
    assert np.array_equal(first.c, again.c)
    assert np.array_equal(first.A.toarray(), again.A.toarray())
    assert not np.array_equal(first.c, other.c)


@pytest.mark.parametrize("family", ["grid_flow", "staircase", "linked_blocks"])
def test_no_activity_has_a_negative_cost(family):
    assert FAMILIES[family](20_000).program.c.min() >= 0


def test_the_tall_program_has_an_interior():
    program = tall(2000).program
    m, n = program.A.shape
    with_margin = sp.hstack([-program.A, np.ones((m, 1))])
    widest = linprog(-np.eye(n + 1)[n], with_margin, -program.row_lower, bounds=(None, 10))
    assert widest.x[n] > 1e-3


def test_linking_columns_reach_every_block():
    A = linked_blocks(50_000).program.A
    assert (np.diff(A.indptr)[-20:] == A.shape[0] // 40).all()


@every_family
@pytest.mark.parametrize("nonzeros", [0, -5, float("nan"), 1e12, "many"])
def test_an_impossible_size_is_refused_by_name(generate, nonzeros):
    with pytest.raises(ValueError, match="nonzeros is"):
        generate(nonzeros)
