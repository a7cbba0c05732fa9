from ipm._util.arrays import Vector
from ipm.interior.lp.problem import ScaledProblem
from ipm.interior.point import Point
from ipm.linalg.runtime._thread_pool import ThreadPool
from ipm.result import Errors

class Residuals:
    kkt: Vector
    slack: Vector
    size: Vector
    errors: Errors
    error: float
    primal_error: float
    dual_error: float
    primal_objective: float
    dual_objective: float
    objective_size: float
    gap: float
    mean_complementarity: float
    farkas_violation: float
    ray_violation: float
    def __init__(self, problem: ScaledProblem, pool: ThreadPool | None = None) -> None: ...
    def evaluate(self, point: Point) -> None: ...
