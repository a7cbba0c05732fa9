from typing import Protocol

import scipy.sparse as sp

from ipm._util.arrays import Indices, Mask, Vector
from ipm.interior.inequalities import Inequalities
from ipm.interior.point import Point
from ipm.linalg.kkt.matrix import KKTMatrix
from ipm.linalg.kkt.protocol import NewtonSystem

LEAST_SHIFT: float

class _ScaledProgram(Protocol):
    n: int
    m: int
    c: Vector
    K: KKTMatrix
    equalities: Indices
    b: Vector
    inequalities: Inequalities
    is_remote: Mask

def nearest_bounds(problem: _ScaledProgram) -> Vector: ...
def mehrotra_point(
    problem: _ScaledProgram, system: NewtonSystem, anchor: Vector, Q: sp.csc_array | None = None
) -> Point: ...
