"""Smooth convex problems, minimax, and Newton's method itself."""

from ipm.nonlinear.convex import minimax, minimize
from ipm.nonlinear.kkt import newton_kkt
from ipm.nonlinear.root import root

__all__ = ["minimax", "minimize", "newton_kkt", "root"]
