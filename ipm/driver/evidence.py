"""What a solve has found so far, in the user's variables."""

from __future__ import annotations

import math
from functools import cached_property

import numpy as np

from ipm._util.arrays import Vector
from ipm.driver.certificates import (
    Certificates,
    extreme_farkas,
    farkas_certificates,
    ray_certificates,
)
from ipm.driver.rounding import rerounded
from ipm.options import Options
from ipm.program import LinearProgram
from ipm.result import Basis
from ipm.simplex import Verdict
from ipm.verify import ROUNDING, Assessment, assess, basis_fault, outside, products


class Evidence:
    """Keeps the best point and the checked certificates of a minimisation."""

    def __init__(self, program: LinearProgram, options: Options) -> None:
        self.program, self._options = program, options
        # Until a method has started, the best point is the one within the bounds nearest zero.
        nearest = np.minimum(np.maximum(0.0, program.col_lower), program.col_upper)
        self.point = nearest, np.zeros(len(program.row_lower))
        self.assessment: Assessment | None = None  # of `point`, once one has been offered
        self.error = math.inf
        self.is_exact = False  # whether the optimum, or a ray's feasible point, is so to rounding
        self.feasible_x: Vector | None = None
        self.farkas: Vector | None = None
        self.ray: Vector | None = None
        self.basis: Basis | None = None

    @property
    def is_conclusive(self) -> bool:
        if self.farkas is not None:
            return True
        if self.ray is not None:
            return self.feasible_x is not None
        return self.is_optimal

    @property
    def has_certificate(self) -> bool:
        return self.farkas is not None or self.ray is not None

    @property
    def is_optimal(self) -> bool:
        return not self.has_certificate and self.error <= self._options.acceptable_tol

    def offer_point(self, x: Vector, y: Vector, is_exact: bool = False) -> Assessment:
        """Keep the point if it is the best so far. An exact one that passes always is."""
        found, options = assess(self.program, x, y), self._options
        is_exact &= found.errors.worst <= options.tol and found.error <= options.acceptable_tol
        if is_exact or (found.error <= self.error and found.error < math.inf and not self.is_exact):
            self._keep(found, is_exact, None)
        return found

    def offer_vertex(self, x: Vector, y: Vector, basis: Basis) -> str | None:
        """Replace the point by an optimal vertex, or return what is wrong with it."""
        found, tol = assess(self.program, x, y), self._options.acceptable_tol
        if max(found.errors.dual, found.infeasibility, found.objective_error) <= tol < found.error:
            found = rerounded(self.program, found, basis, tol)
        if not found.error <= tol:
            if self._is_refuted_by(found):
                self._keep(found, False, None)
            return f"the vertex has an error of {found.error:.1e}"
        if (fault := basis_fault(self.program, x, found.y, basis, tol)) is None:
            self._keep(found, True, basis)
        return fault

    def _is_refuted_by(self, vertex: Assessment) -> bool:
        """A vertex that is feasible on both sides has the true objective, whatever its gap."""
        point, tol = self.assessment, self._options.acceptable_tol
        if (
            point is None
            or self.is_exact
            or not max(vertex.infeasibility, vertex.errors.dual) <= tol
        ):
            return False
        return abs(vertex.objective - point.objective) > (tol + vertex.error) * (
            1 + abs(vertex.objective)
        )

    def _keep(self, found: Assessment, is_exact: bool, basis: Basis | None) -> None:
        self.point, self.assessment, self.error = (found.x, found.y), found, found.error
        self.is_exact, self.basis = is_exact, basis

    def offer_feasible(self, x: Vector, is_exact: bool = False) -> bool:
        """Keep x if it is feasible. Its size excuses only rounding: it may be far along a ray."""
        program, options = self.program, self._options
        x = np.clip(x, program.col_lower, program.col_upper)
        Ax, row_size, _, _ = products(program, x, None)
        allowed = np.minimum(options.tol * (1 + np.abs(Ax)), options.acceptable_tol)
        violation = outside(Ax, program.row_lower, program.row_upper)
        if is_feasible := (violation <= allowed + ROUNDING * row_size).all():
            self.feasible_x = x
            self.is_exact = is_exact and self.ray is not None
        return bool(is_feasible)

    def offer_farkas(self, y: Vector) -> bool:
        if (found := self._farkas_certificates.from_iterate(y)) is not None:
            self.farkas = found
        return self.farkas is not None

    def offer_ray(self, d: Vector) -> bool:
        if (found := self._ray_certificates.from_iterate(d)) is not None:
            self.ray = found
        return self.ray is not None

    def accepts(self, verdict: Verdict, certificate: Vector) -> bool:
        """Take a certificate from the simplex method, if it passes."""
        offer = self.offer_ray if verdict == Verdict.UNBOUNDED else self.offer_farkas
        return offer(certificate)

    def thin_farkas(self, deadline: float) -> None:
        """An interior certificate uses every row that it can. Keep only those of one conflict."""
        assert self.farkas is not None
        if (y := extreme_farkas(self.program, self.farkas, deadline)) is not None:
            self.offer_farkas(y)

    @cached_property
    def _farkas_certificates(self) -> Certificates:
        return farkas_certificates(self.program, self._options.acceptable_tol)

    @cached_property
    def _ray_certificates(self) -> Certificates:
        return ray_certificates(self.program, self._options.acceptable_tol)
