from ipm.arrays import Indices, Mask, Vector
from ipm.linalg._team import Team
from ipm.linalg.coupling import Coupling

class Schur:
    def __init__(self, coupling: Coupling, is_eliminated: Mask) -> None: ...
    def share(self, team: Team) -> None: ...
    def pattern(self, out_indptr: Indices, out_indices: Indices) -> int: ...
    def assemble(
        self,
        diagonal: Vector,
        sign: float,
        out_indptr: Indices,
        out_indices: Indices,
        values: Vector,
    ) -> None: ...
    def condense(self, rhs: Vector, sign: float, work: Vector, reduced: Vector) -> None: ...
    def expand(self, rhs: Vector, reduced: Vector, solution: Vector) -> None: ...
    def residual(
        self,
        n: int,
        diagonal: Vector,
        column_ridge: float,
        row_ridge: float,
        rhs: Vector,
        solution: Vector,
        size: Vector,
        out: Vector,
    ) -> tuple[float, float, float, float]: ...
