"""guess a basis → push the duals → push the primals → finish by simplex pivots."""

from __future__ import annotations

import time

import numpy as np

from ipm.arrays import Vector
from ipm.crossover._push import push_duals, push_primals
from ipm.crossover._recompute import recompute, refactorise
from ipm.crossover._simplex import dual_simplex, primal_simplex
from ipm.crossover._tableau import Tableau
from ipm.crossover.guess import guess
from ipm.crossover.slack_form import SlackForm, Vertex
from ipm.program import LinearProgram

ROUNDS = 30
TRACE = []

class JumpFailed(Exception):
    """No optimal vertex was reached. The message says why."""


def mark(name, t, n=0):
    TRACE.append((name, time.process_time(), n, *((t.pivots, t.factorisations, t.repairs, *t.stats()) if t else (0,)*6)))


@np.errstate(all="ignore")
def jump(program: LinearProgram, x: Vector, y: Vector, deadline: float) -> Vertex:
    def check_time() -> None:
        if time.perf_counter() >= deadline:
            raise JumpFailed("the time limit was reached")

    TRACE.clear()
    mark("start", None)
    form = SlackForm(program)
    if form.m + form.n == 0:
        return form.vertex(x, y, np.zeros(0, bool), 0)
    primal, dual, inactive, ratio = guess(form, form.point(x, y))
    mark("guess", None, len(inactive))
    tableau = Tableau(*form.columns, form.m, primal, dual, inactive, check_time)
    mark("lu", tableau)
    X, Z = primal.table, dual.table
    todo = np.flatnonzero(tableau.basic() & (Z[:, 0] != 0)).astype(np.int32)
    push_duals(tableau, todo)
    mark("dpush", tableau, len(todo))
    for _ in range(ROUNDS):
        todo = np.flatnonzero(~tableau.basic() & (X[:, 0] > form.lower) & (X[:, 0] < form.upper)).astype(np.int32)
        repairs = tableau.repairs
        push_primals(tableau, todo)
        mark("ppush", tableau, len(todo))
        if _: refactorise(tableau)
        if tableau.repairs != repairs:
            continue
        recompute(tableau, form.cost)
        limit = 1000 + len(X)
        if dual_simplex(tableau, limit):
            mark("dual", tableau)
        elif primal_simplex(tableau, limit):
            mark("primal", tableau)
        else:
            mark("end", tableau)
            return form.vertex(np.clip(*X.T[:3]), np.clip(*Z.T[:3]), tableau.basic(), tableau.pivots)
    raise JumpFailed("the simplex method did not settle")
