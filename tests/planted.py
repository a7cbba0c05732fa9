"""Small programs whose status is known by construction, and checks that use nothing from ipm."""

import numpy as np
import scipy.optimize
from hypothesis import strategies as st

from ipm import LinearProgram

INF = np.inf
METHODS = ["primal-dual", "barrier"]
seeds = st.integers(0, 2**32 - 1).map(np.random.default_rng)


def matrix(rng, m, n, deficient=False):
    A = rng.integers(-4, 5, (m, n)) * (rng.random((m, n)) < rng.uniform(0.3, 1))
    if deficient and m > 1 and n > 1:
        A[-1] = rng.integers(-1, 2, m - 1) @ A[:-1]
        A[:, -1] = A[:, :-1] @ rng.integers(-1, 2, n - 1)
    return A.astype(float)


def bounds_around(rng, value, kinds, degenerate):
    """Bounds that `value` meets, and multipliers that are complementary to them."""
    size = len(value)
    kind = rng.choice(kinds, size)
    side = rng.choice([-1, 0, 1], size, p=[0.4, 0.2, 0.4] if degenerate else None)
    lower = value - np.where(side > 0, 0, rng.integers(1, 5, size))
    upper = value + np.where(side < 0, 0, rng.integers(1, 5, size))
    lower = np.select([kind == "equal", np.isin(kind, ["lower", "both"])], [value, lower], -INF)
    upper = np.select([kind == "equal", np.isin(kind, ["upper", "both"])], [value, upper], INF)
    is_active = ((side > 0) & (lower == value)) | ((side < 0) & (upper == value))
    return lower, upper, is_active * side * rng.integers(0 if degenerate else 1, 3, size)


def optimal(rng, general=True, degenerate=False, deficient=False, size=9):
    """A program with an optimum, and its value."""
    m, n = rng.integers(1, size, 2)
    A, x = matrix(rng, m, n, deficient), rng.integers(-5, 6, n).astype(float)
    every = ["lower", "lower", "upper", "both", "equal", "free"]
    row_lower, row_upper, y = bounds_around(rng, A @ x, every if general else ["lower"], degenerate)
    col_lower, col_upper, z = bounds_around(rng, x, every if general else ["free"], degenerate)
    c = A.T @ y + z
    return LinearProgram(c, A, row_lower, row_upper, col_lower, col_upper), c @ x


def infeasible(rng, general=True):
    """A new row contradicts a combination of the others. The costs may be unbounded too."""
    p, _ = optimal(rng, general)
    A, m = p.A.toarray(), p.A.shape[0]
    sign = np.select([np.isfinite(p.row_lower), np.isfinite(p.row_upper)], [1, -1], 0)
    y = sign * rng.integers(0, 3, m)
    least = y @ np.select([y > 0, y < 0], [p.row_lower, p.row_upper], 0)
    return changed(
        p,
        c=rng.integers(-3, 4, len(p.c)),
        A=np.vstack([A, -y @ A]),
        row_lower=np.append(p.row_lower, -least + rng.choice([0.01, 1, 10])),
        row_upper=np.append(p.row_upper, INF),
    )


def unbounded(rng, general=True):
    """A new free column undoes a move of the others, at a profit."""
    p, _ = optimal(rng, general)
    A = p.A.toarray()
    d = rng.integers(-2, 3, len(p.c))
    d *= np.where(d > 0, np.isinf(p.col_upper), np.isinf(p.col_lower))
    spare = rng.integers(0, 2, len(A)) * np.isinf(p.row_upper)
    return changed(
        p,
        c=np.append(p.c, -p.c @ d - rng.choice([0.01, 1, 10])),
        A=np.column_stack([A, spare - A @ d]),
        col_lower=np.append(p.col_lower, -INF),
        col_upper=np.append(p.col_upper, INF),
    )


def changed(program, **fields):
    names = ("c", "A", "row_lower", "row_upper", "col_lower", "col_upper", "offset", "maximize")
    return LinearProgram(**{name: getattr(program, name) for name in names} | fields)


def in_other_units(program, rng, decades=2):
    """Rows and columns shuffled, and each multiplied by a factor of up to 10^±decades."""
    m, n = program.A.shape
    rows, cols = rng.permutation(m), rng.permutation(n)
    r, s = 10 ** rng.uniform(-decades, decades, m), 10 ** rng.uniform(-decades, decades, n)
    return changed(
        program,
        c=(program.c * s)[cols],
        A=(program.A * r[:, None] * s).tocsc()[rows][:, cols],
        row_lower=(program.row_lower * r)[rows],
        row_upper=(program.row_upper * r)[rows],
        col_lower=(program.col_lower / s)[cols],
        col_upper=(program.col_upper / s)[cols],
    )


def scipy_answer(p):
    """SciPy's status and value. Its presolve can confuse unbounded with infeasible."""
    A = p.A.toarray()
    G, h = np.vstack([A, -A]), np.concatenate([p.row_upper, -p.row_lower])
    bounds = np.column_stack([p.col_lower, p.col_upper])
    found = scipy.optimize.linprog(
        p.c, G[h < INF], h[h < INF], bounds=bounds, options={"presolve": False}
    )
    return {0: "optimal", 2: "infeasible", 3: "unbounded"}.get(found.status), found.fun


def assert_within(value, lower, upper, tol):
    assert (value >= lower - tol).all() and (value <= upper + tol).all()


def support(multiplier, lower, upper, tol):
    """The least of multiplier·v over lower ≤ v ≤ upper, which must be finite."""
    bound = np.where(multiplier > 0, lower, upper)
    finite = np.isfinite(bound)
    assert np.abs(multiplier[~finite]).max(initial=0) <= tol
    return multiplier[finite] @ bound[finite]


def assert_proven(p, result, tol=1e-5):
    """The result's evidence supports its status, for a minimisation with data near 1."""
    A, x, proof = p.A.toarray(), result.x, result.certificate
    if result.status == "infeasible":
        margin = support(proof, p.row_lower, p.row_upper, 0)
        assert margin + support(-proof @ A, p.col_lower, p.col_upper, 1e-8) > 0
        return
    scale = 1 + np.abs(x).max()
    assert_within(A @ x, p.row_lower, p.row_upper, tol * scale)
    assert_within(x, p.col_lower, p.col_upper, tol * scale)
    if result.status == "unbounded":
        assert p.c @ proof < 0
        rows, cols = (A @ proof, p.row_lower, p.row_upper), (proof, p.col_lower, p.col_upper)
        for move, *limits in (rows, cols):
            assert_within(move, *(np.where(np.isfinite(b), 0, b) for b in limits), 1e-8)
        return
    assert result.status == "optimal"
    y = result.duals
    bound = support(y, p.row_lower, p.row_upper, tol)
    bound += support(p.c - y @ A, p.col_lower, p.col_upper, tol * (1 + np.abs(y).max(initial=0)))
    assert abs(p.c @ x - bound) <= tol * (1 + abs(bound))
