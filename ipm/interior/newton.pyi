from typing import Protocol

from ipm._util.arrays import Vector
from ipm.interior.point import Direction, Point
from ipm.linalg.kkt.protocol import NewtonSystem

class _RightHandSides(Protocol):
    kkt: Vector
    slack: Vector
    size: Vector

class NewtonEquations:
    system: NewtonSystem
    point: Point
    residuals: _RightHandSides
    tolerance: float
    lam: Vector
    def __init__(self, system: NewtonSystem, point: Point, residuals: _RightHandSides) -> None: ...
    def diagonals(self) -> tuple[Vector, Vector]: ...
    def new_direction(self) -> Direction: ...
    def solve(self, direction: Direction, excess: tuple[Vector, Vector] | None = None) -> None: ...
