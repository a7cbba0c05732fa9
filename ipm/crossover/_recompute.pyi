from ipm.arrays import Vector
from ipm.crossover._tableau import Tableau

def recompute(tableau: Tableau, cost: Vector) -> None: ...
