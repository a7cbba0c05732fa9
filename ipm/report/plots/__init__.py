"""Pictures of solves. Each function takes matplotlib axes, or makes some, and returns them."""

from ipm.report.plots.contours import plot_newton_steps
from ipm.report.plots.convergence import plot_convergence
from ipm.report.plots.polytope import plot_central_path

__all__ = ["plot_central_path", "plot_convergence", "plot_newton_steps"]
